"""Runs the examples in the manual, and follows its links.

In the README and the tutorial, the `sh` and `python` blocks run in order, in one folder that holds `instances`.

- A `text` block is an excerpt of what the block before it prints. Its lines must follow each other there, however they
  are spaced. A line `...` stands for any lines, and `...` within a line for any text, such as a time.
- `scripts/run` stands for `qosgame`. Lines that install or test the project are left out.
- A command must succeed, unless a comment on its line says `status 1`.
- A full reproduction takes over a minute, so it is stopped at once, and the percentages shown are looked up in the
  stored report. With QOSGAME_FULL_MANUAL=1, it runs and is compared like any other.
"""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
SET_UP = re.compile(r"(scripts/(?!run\b)|cargo |pip |git |cd )")
FULL_REPRODUCTION = re.compile(r"qosgame reproduce(?!.*--(quick|layouts))")
PERCENTAGE = re.compile(r"\d+(?:\.\d+)?%")


def examples(page):
    """The language and the code of each block that runs, and the output shown for it."""
    blocks = BLOCK.findall(page)
    for (before, _), (language, text) in zip([("", ""), *blocks], blocks, strict=False):
        assert language != "text" or before in ("sh", "python"), f"no command prints this:\n{text}"
    for (language, code), (after, text) in zip(blocks, [*blocks[1:], ("", "")], strict=True):
        if language in ("sh", "python"):
            yield language, code, text if after == "text" else ""


def is_excerpt(shown, printed):
    def lines(text):
        return [" ".join(line.split()) for line in text.splitlines()]

    def pattern(line):
        return r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"

    whole = "".join(line + "\n" for line in lines(printed))
    return re.search("^" + "".join(map(pattern, lines(shown))), whole, re.MULTILINE) is not None


def run(words, status=0):
    ran = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=900)
    assert ran.returncode == status, f"{words[-1]}\n{ran.stdout}"
    return ran.stdout


def run_shell(code):
    prelude = f'set -eo pipefail; qosgame() {{ {shlex.quote(sys.executable)} -m qosgame "$@"; }}\n'
    lines = [line for line in code.replace("\\\n", "").splitlines() if not SET_UP.match(line)]
    return "".join(run(["bash", "-c", prelude + line], int(bool(re.search(r"#.*status 1\b", line)))) for line in lines)


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_a_page_runs_as_printed(root, name):
    shutil.copytree(root / "instances", "instances")
    found = list(examples((root / name).read_text()))
    assert any(shown for _, _, shown in found)
    for language, code, shown in found:
        code = code.replace("scripts/run ", "qosgame ")
        if FULL_REPRODUCTION.search(code) and not os.environ.get("QOSGAME_FULL_MANUAL"):
            run_shell(FULL_REPRODUCTION.sub("qosgame reproduce --time-limit 0", code))
            stored = (root / "results/reproduction/report.html").read_text()
            assert set(PERCENTAGE.findall(shown)) <= set(PERCENTAGE.findall(re.sub(r"<[^>]*>", "", stored)))
        else:
            printed = run_shell(code) if language == "sh" else run([sys.executable, "-c", code])
            assert is_excerpt(shown, printed), f"{code}\nprints\n{printed}\nbut {name} shows\n{shown}"


def test_an_excerpt_leaves_out_only_what_it_marks():
    printed = "Value   46\nBound   46\nTime    0.04 s\n"
    assert all(is_excerpt(shown, printed) for shown in ["Bound 46", "Value 46\n...\nTime ... s"])
    assert not any(
        is_excerpt(shown, printed) for shown in ["Value 4", "46", "Value 46\nTime ...", "Bound ...\nValue 46"]
    )


def test_every_link_leads_somewhere(root):
    def prose(page):
        return BLOCK.sub("", page.read_text())

    def anchors(page):
        headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

    broken = []
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert not broken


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
