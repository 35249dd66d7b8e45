import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import qosgame

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def six():
    """Its optimum is 6 and its worst equilibrium 4."""
    return qosgame.Game([[2, 2]] * 2 + [[4, 4]] * 4, graph="complete")


@pytest.fixture
def command():
    """Runs a command line, and returns its JSON."""

    def run(*words):
        line = [sys.executable, "-m", "qosgame", *map(str, words), "--json"]
        return json.loads(subprocess.run(line, capture_output=True, check=True, timeout=120).stdout)

    return run


@pytest.fixture
def script():
    """Runs Python code in a new interpreter, which must end well, and returns what it printed."""

    def run(code):
        process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
        assert process.returncode == 0, process.stderr
        return process.stdout.strip()

    return run


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A shell starts background jobs with Ctrl-C ignored, and the tests that send it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
