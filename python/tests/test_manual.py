import doctest
import re
import runpy
from pathlib import Path


def test_the_examples_in_the_manual(root):
    page = root / "docs/python.md"
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(sessions, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted > 0 and failed == 0


def test_the_example_plots_the_loss(root, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    runpy.run_path(str(root / "python/examples/loss_by_channels.py"), run_name="__main__")
    assert "Worst equilibrium" in Path("loss.svg").read_text()
