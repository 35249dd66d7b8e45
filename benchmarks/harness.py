"""Runs processes with a clock and a memory gauge, and writes tables. The current folder is scratch."""

import csv
import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
GAMES = ROOT / "benchmarks" / "games"
RESULTS = ROOT / "results" / "benchmarks"
# GNU time exits with this plus the signal.
KILLED_BY_SIGNAL = 128


@dataclass
class Run:
    """One whole process: its JSON output, wall-clock time and peak memory."""

    result: dict[str, Any]
    seconds: float
    megabytes: int

    @property
    def proved(self) -> bool:
        return self.result["value"] is not None and bool(self.result["value"] == self.result["bound"])

    def cells(self, prefix: str = "") -> dict[str, object]:
        cells = {"value": self.result["value"], "bound": self.result["bound"], "seconds": self.seconds}
        return {prefix + name: cell for name, cell in (cells | {"megabytes": self.megabytes}).items()}


def measure(*command: object, may_crash: bool = False) -> Run:
    # A child of this process would inherit its peak memory, so GNU time stands between.
    words = ["/usr/bin/time", "--format=%M", "--output=peak", *map(str, command)]
    started = time.perf_counter()
    process = subprocess.run(words, capture_output=True, check=False)
    seconds = time.perf_counter() - started
    megabytes = round(int(Path("peak").read_text().split()[-1]) / 1024)
    if may_crash and process.returncode > KILLED_BY_SIGNAL:
        return Run({"value": None, "bound": None}, round(seconds, 4), megabytes)
    require(process.returncode == 0, f"{command} failed: {process.stderr.decode()}{process.stdout[:2000].decode()}")
    return Run(json.loads(process.stdout), round(seconds, 4), megabytes)


def qosgame(command: str, *arguments: object, threads: int = 2) -> Run:
    """`command` is split at spaces; `arguments`, such as paths, are not."""
    return measure(os.environ["QOSGAME"], *command.split(), *arguments, "--threads", threads, "--json")


def generate(name: str, flags: str) -> Path:
    qosgame(f"generate {flags} -o {name}.json")
    return Path(f"{name}.json")


def require(holds: bool, message: str) -> None:
    """A wrong result ends the benchmark. A missed speed target does not."""
    if not holds:
        raise SystemExit(f"error: {message}")


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


class Table:
    """Prints rows as they come, and saves them to results/benchmarks/NAME.csv."""

    def __init__(self, name: str) -> None:
        self.path = RESULTS / f"{name}.csv"
        self.rows: list[dict[str, Any]] = []

    def add(self, **row: object) -> None:
        self.rows.append(row)
        print("  ".join(f"{name}={cell}" for name, cell in row.items()), flush=True)

    def save(self) -> None:
        RESULTS.mkdir(parents=True, exist_ok=True)
        partial = self.path.with_suffix(".partial")
        with partial.open("w", newline="") as file:
            columns = list(dict.fromkeys(name for row in self.rows for name in row))
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(self.rows)
        partial.replace(self.path)
