"""`reproduce`, `sweep` and `merge`."""

from __future__ import annotations

import io
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

from ._call import Call, Common, Outcome
from ._charts import Charts, Figure
from ._drawing import Canvas, Given
from ._flags import documented
from ._game import FilePath
from ._record import Record
from ._specs import place_spec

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


class Illustrated(Record):
    """A result with figures, of which the losses come first."""

    _charts: Charts

    @overload
    def plot(self, output: FilePath | None = None, *, ax: None = None, measure: str | None = None) -> Figure: ...
    @overload
    def plot(self, output: FilePath | None = None, *, ax: Given, measure: str | None = None) -> Given: ...
    def plot(self, output: FilePath | None = None, *, ax: Canvas | None = None, measure: str | None = None) -> Any:
        """The mean losses with their intervals, or the figure that `measure` names.

        It goes to the file `output`, or onto matplotlib's `ax`, which may be a list with one for each panel.
        """
        names = self._charts.names
        if not names:
            raise ValueError("there is no figure; it needs a `yardstick` or `measures`, and the rows of all tasks")
        if measure is None and len(names) == 1:
            measure = names[0]
        return self._charts.plot("losses" if measure in (None, "loss") else str(measure), output, ax)


class Reproduction(Illustrated):
    """What a reproduction found. `report` is the page's path, or None if a limit came first."""

    report: str | None
    layouts: int
    headline: str
    claims: list[Claim]
    findings: list[str]
    optima: int
    unproved_optima: int
    unproved_worst: int

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.fields, text=outcome.text)
        self._charts = Charts(outcome.outputs)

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


class MeanMeasure(Record):
    """One measure of one method at one point of a study's grid, with its 95% interval."""

    measure: str
    point: dict[str, str]
    method: str
    mean: float | None
    low: float | None
    high: float | None
    games: int
    unproved: int
    failed: int
    missing: int


class Sweep(Illustrated):
    """The state of a study. `table`, `summary`, `figure` and `figures` name its files, if it was given a folder."""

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
    measures: list[MeanMeasure]
    figures: dict[str, str]

    def __init__(self, outcome: Outcome, is_kept: bool = True) -> None:
        paths = {name: outcome.fields[name] for name in ["table", "summary"]}
        self._files = {name: outcome.content(path) for name, path in paths.items() if path}
        self._charts = Charts(outcome.outputs)
        if is_kept:
            super().__init__(outcome.fields, text=outcome.text)
        else:
            fields: dict[str, Any] = outcome.fields | dict.fromkeys([*paths, "figure"]) | {"figures": {}}
            # The last paragraph names the files.
            super().__init__(fields, text=outcome.text.rpartition("\n\n")[0])

    def to_dataframe(self) -> pd.DataFrame:
        """A row per task."""
        return _read_sheet(self._files["table"])

    def summary_dataframe(self) -> pd.DataFrame:
        """A row per method and point of the grid, with its mean loss and its measures."""
        if "summary" not in self._files:
            raise ValueError("there is no summary; it needs a `yardstick` or `measures`, and the rows of all tasks")
        return _read_sheet(self._files["summary"])


def _read_sheet(sheet: str) -> pd.DataFrame:
    import pandas as pd

    texts = dict.fromkeys(["game", "method", "yardstick", "error", "version"], "string")
    table = pd.read_csv(io.StringIO(sheet), dtype=texts, keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(texts)):
        table[column] = table[column].str.replace(GUARD, "", regex=True)
    return table.rename(columns=lambda name: re.sub(GUARD, "", name))


@documented
def reproduce(
    output: FilePath, *, quick: bool = False, layouts: int | None = None, proof: bool = False, **common: Unpack[Common]
) -> Reproduction:
    """Reproduces the paper's experiments as tables, figures and a page in the folder `output`."""
    return Call("reproduce", locals()).run(Reproduction)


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
    result has each method's mean loss against it, and with `measures` their means too.

    In a dict, `games` may hold Game objects, and a method may be a function `f(game, rng)`, or
    `{"method": f, "name": ..., "runs": ...}`. It returns a profile, or `(profile, {"messages": 120, ...})`.
    `rng` is a seeded numpy generator. Calls come from several threads, and an exception fails that one task.
    """
    call = Call("sweep", locals(), "spec")
    if isinstance(spec, Mapping):
        call.operands.append(place_spec(call, spec))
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
