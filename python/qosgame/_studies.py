"""`reproduce`, `sweep` and `merge`."""

from __future__ import annotations

import io
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._arrays import plain
from ._call import Call, Common, Outcome
from ._flags import documented
from ._functions import split_off_functions
from ._game import FilePath
from ._record import Record

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

# The apostrophe that keeps a spreadsheet from running a text as a formula.
GUARD = r"^'(?=[' \n]*[-=+@\t\r])"


class Claim(Record):
    """One of the paper's claims beside one way of measuring it."""

    claim: str
    paper: str
    against: str
    measured: float
    measured_high: float
    interval_low: float
    interval_high: float
    unit: str
    at: str
    verdict: str
    share_holding: float | None
    share_holding_throughout: float | None


class Reproduction(Record):
    """What a reproduction found. `report` is the page's path, or None if a limit came first."""

    report: str | None
    layouts: int
    claims: list[Claim]
    findings: list[str]
    optima: int
    unproved_optima: int
    unproved_worst: int

    def to_dataframe(self) -> pd.DataFrame:
        """A row per claim and yardstick."""
        import pandas as pd

        return pd.DataFrame(self._fields["claims"])


class MeanLoss(Record):
    """One method at one point of a study's grid: a row of summary.csv."""

    point: dict[str, str]
    method: str
    loss_percent: float | None
    loss_low: float | None
    loss_high: float | None
    loss_at_bound: float | None
    games: int
    unproved: int
    failed: int
    without_yardstick: int


@dataclass(frozen=True)
class Figure:
    """A chart as SVG, which shows itself in a notebook."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


class Sweep(Record):
    """The state of a study. `table`, `summary` and `figure` are its files, or None if it was given no folder."""

    table: str | None
    tasks: int
    done: int
    resumed: int
    failed: int
    complete: bool
    yardstick: str | None
    summary: str | None
    figure: str | None
    losses: list[MeanLoss]

    def __init__(self, outcome: Outcome, is_kept: bool = True) -> None:
        paths = {name: outcome.fields[name] for name in ["table", "summary", "figure"]}
        self._files = {name: outcome.content(path) for name, path in paths.items() if path}
        if is_kept:
            super().__init__(outcome.fields, text=outcome.text)
        else:
            # The last paragraph names the files.
            super().__init__(outcome.fields | dict.fromkeys(paths), text=outcome.text.rpartition("\n\n")[0])

    def to_dataframe(self) -> pd.DataFrame:
        """A row per task."""
        return _read_sheet(self._files["table"])

    def summary_dataframe(self) -> pd.DataFrame:
        """A row per method and point of the grid, with its mean loss against the yardstick."""
        return _read_sheet(self._of_losses("summary"))

    def plot(self) -> Figure:
        """The mean losses, with their intervals."""
        return Figure(self._of_losses("figure"))

    def _of_losses(self, name: str) -> str:
        if name not in self._files:
            raise ValueError("there are no losses; they need a `yardstick` in the spec, and the rows of all tasks")
        return self._files[name]


def _read_sheet(sheet: str) -> pd.DataFrame:
    import pandas as pd

    texts = dict.fromkeys(["game", "method", "name", "yardstick", "error", "version"], "string")
    table = pd.read_csv(io.StringIO(sheet), dtype=texts, keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(texts)):
        table[column] = table[column].str.replace(GUARD, "", regex=True)
    return table


@documented
def reproduce(
    output: FilePath, *, quick: bool = False, layouts: int | None = None, proof: bool = False, **common: Unpack[Common]
) -> Reproduction:
    """Reproduces the paper's experiments as tables, figures and a page in the folder `output`."""
    return Call("reproduce", locals()).run(lambda outcome: Reproduction(outcome.fields, text=outcome.text))


@documented
def sweep(
    spec: Mapping[str, Any] | FilePath,
    output: FilePath | None = None,
    *,
    shard: str | None = None,
    **common: Unpack[Common],
) -> Sweep:
    """Runs a grid of games, methods and seeds. `spec` is a TOML file, or its content as a dict.

    With a folder as `output`, the rows are kept there and a rerun resumes. With a `yardstick` in the spec, the
    result has each method's mean loss against it.

    In a dict, a method may be a function `f(game, rng) -> profile`, or `{"method": f, "name": ..., "runs": ...}`.
    `rng` is a seeded numpy generator. Calls come from several threads, and an exception fails that one task.
    """
    call = Call("sweep", locals(), "spec")
    if isinstance(spec, Mapping):
        text, call.functions = split_off_functions(spec)
        call.operands.append(call.hold("spec", _native.spec_as_toml(json.dumps(text, default=plain))))
    else:
        call.operands.append(os.fspath(spec))
    if output is not None:
        return call.run(Sweep)
    # The folder lives as long as `build`, which Ctrl-C hands on.
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    call.keywords["output"] = scratch.name

    def build(outcome: Outcome) -> Sweep:
        with scratch:
            return Sweep(outcome, is_kept=False)

    try:
        return call.run(build)
    except Exception:
        scratch.cleanup()
        raise


@documented
def merge(sources: FilePath | Iterable[FilePath], output: FilePath | None = None, **common: Unpack[Common]) -> Sweep:
    """Joins the shards of a sweep into one table."""
    call = Call("merge", locals(), "sources")
    call.operands += [os.fspath(path) for path in ([sources] if isinstance(sources, str | os.PathLike) else sources)]
    return call.run(Sweep)
