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


def test_the_example_goes_from_an_algorithm_to_the_figure(root):
    study = runpy.run_path(str(root / "python/examples/own_algorithm.py"), run_name="__main__")["study"]
    losses = study.summary_dataframe().groupby("method")["loss_percent"].mean()
    assert study.failed == 0 and 0 < losses["polite"] < losses["Algorithm 2"]
    assert "polite" in Path("losses.svg").read_text()
