"""Runs one benchmark by name."""

import argparse
import importlib
import os
import tempfile
from pathlib import Path

SUITES = [
    "paper",
    "sizes",
    "large",
    "frontier",
    "complete",
    "zoo",
    "crowded",
    "cities",
    "ablation",
    "reductions",
    "published",
    "hotspots",
    "replanning",
    "keep_on",
    "learning",
    "peers",
    "readers",
    "binding",
    "extremes",
    "certificates",
]
NEED_DATA = ["published", "hotspots", "peers", "cities", "replanning", "keep_on"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--data", type=Path, help="the folder of public graphs and positions; see docs/benchmarks.md")
    arguments = parser.parse_args()
    if arguments.suite in NEED_DATA and not (arguments.data and arguments.data.is_dir()):
        parser.error(f"{arguments.suite} needs --data FOLDER")
    inputs = [arguments.data.resolve()] if arguments.suite in NEED_DATA else []
    suite = importlib.import_module(arguments.suite)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        suite.run(*inputs)


if __name__ == "__main__":
    main()
