"""Games from files and tables."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._arrays import numbers
from ._call import Call, Common, Outcome
from ._flags import documented
from ._game import FilePath, Game

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

Column = str | int | None


class ImportedGame(Game):
    """A game with the `format` that was read, `notes` on what was dropped or assumed, and the `warnings` among them."""

    format: str
    notes: list[str]
    warnings: list[str]


@documented
def import_(
    file: pd.DataFrame | IO[str] | IO[bytes] | FilePath,
    *,
    format: str | None = None,
    complement: bool = False,
    channels: int | None = None,
    channel_names: Iterable[str | float] | str | None = None,
    threshold: ArrayLike | None = None,
    thresholds: pd.DataFrame | ArrayLike | FilePath | None = None,
    rates: ArrayLike | None = None,
    demand: float | None = None,
    range: float | None = None,
    min_weight: float | None = None,
    sheet: str | int | None = None,
    first_row: str | None = None,
    skip_missing: bool = False,
    drop_repeats: bool = False,
    drop_zeros: bool = False,
    x_column: Column = None,
    y_column: Column = None,
    lat_column: Column = None,
    lon_column: Column = None,
    point_column: Column = None,
    point_order: str | None = None,
    name_column: Column = None,
    demand_column: Column = None,
    priority_column: Column = None,
    current_column: Column = None,
    fixed_column: Column = None,
    range_column: Column = None,
    z_column: Column = None,
    source_column: Column = None,
    target_column: Column = None,
    weight_column: Column = None,
    decimal: str | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> ImportedGame:
    """Makes a game from a graph or from positions, in a file or a DataFrame."""
    call = Call("import", locals(), "file")
    call.output_to_memory()
    if isinstance(file, str | os.PathLike):
        call.operands.append(os.fspath(file))
    elif hasattr(file, "to_csv"):
        call.operands.append(call.hold("DataFrame", _as_csv(file)))
    elif hasattr(file, "read"):
        call.operands.append(call.hold("file", file.read()))
    else:
        raise TypeError(f"file: must be a path, an open file or a DataFrame, not a {type(file).__name__}")

    def build(outcome: Outcome) -> ImportedGame:
        game = ImportedGame._around(outcome.made_game())
        game.format, game.notes, game.warnings = (outcome.fields[key] for key in ["format", "notes", "warnings"])
        return game

    if thresholds is None or isinstance(thresholds, str | os.PathLike):
        return call.run(build)
    # The library opens this table by its path.
    with tempfile.TemporaryDirectory() as folder:
        call.keywords["thresholds"] = table = Path(folder, "thresholds.csv")
        table.write_text(_as_csv(thresholds), encoding="utf-8")
        return call.run(build)


def _as_csv(table: Any) -> str:
    if not hasattr(table, "to_csv"):
        return "\n".join(",".join(map(str, row)) for row in numbers("thresholds", table, (2,)).tolist())
    # An index that is more than row numbers is a column too. Without a title, it holds the names.
    if any(title is not None and title not in table.columns for title in table.index.names):
        return str(table.to_csv())
    has_names = any(str(title).lower() == "name" for title in table.columns)
    return str(table.to_csv(index=table.index.inferred_type == "string" and not has_names, index_label="name"))
