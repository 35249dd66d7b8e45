"""Games from files and tables."""

from __future__ import annotations

import csv
import os
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._arrays import numbers
from ._call import Call, Common, Outcome
from ._flags import documented
from ._game import FilePath, Game, InputWarning
from ._geometry import active_geometry, as_proj_string, as_text, from_pyproj
from ._labels import BY_POSITION, channel_list, for_channels, is_labelled, is_pandas, rows_of

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

Column = str | int | None

# What a table of thresholds may call the column of its users.
NAME_TITLES = ("user", "name", "label", "site", "ap", "node", "vertex", "id")


class ImportedGame(Game):
    """A game with the `format` that was read, `notes` on what was dropped or assumed, and the `warnings` among them."""

    format: str
    notes: list[str]
    warnings: list[str]


@documented
def import_(
    file: pd.DataFrame | pd.Series[Any] | IO[str] | IO[bytes] | FilePath,
    *,
    format: str | None = None,
    complement: bool = False,
    channels: int | None = None,
    channel_names: Iterable[str | float] | str | None = None,
    keep_unlisted: bool = False,
    threshold: ArrayLike | None = None,
    thresholds: pd.DataFrame | ArrayLike | FilePath | None = None,
    rates: ArrayLike | None = None,
    demand: float | None = None,
    range: float | None = None,
    crs: object = None,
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
    allowed_column: Column = None,
    group_column: Column | Iterable[str | int] = None,
    range_column: Column = None,
    z_column: Column = None,
    source_column: Column = None,
    target_column: Column = None,
    weight_column: Column = None,
    decimal: str | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> ImportedGame:
    """Makes a game from a graph or from positions, in a file, a DataFrame, a GeoDataFrame or a GeoSeries."""
    call = Call("import", locals(), "file")
    call.output_to_memory()
    for key, value in {"threshold": threshold, "demand": demand}.items():
        if is_labelled(value) or (key == "demand" and is_pandas(value)):
            raise ValueError(f"{key}: is the same for every user; give their own in `thresholds` or in a column")
    if is_labelled(rates) and channel_names is not None:
        call.keywords["rates"] = for_channels("rates", rates, channel_list(channel_names))
    call.keywords["crs"] = _crs_flag(crs, is_ordered=x_column is not None or active_geometry("file", file) is not None)
    if isinstance(file, str | os.PathLike):
        call.operands.append(os.fspath(file))
    elif is_pandas(file):
        call.operands.append(call.hold("DataFrame", _table_as_csv(file, call.keywords)))
    elif callable(read := getattr(file, "read", None)):
        call.operands.append(call.hold("file", read()))
    else:
        raise TypeError(f"file: must be a path, an open file or a DataFrame, not a {type(file).__name__}")

    def build(outcome: Outcome) -> ImportedGame:
        game = ImportedGame._around(outcome.made_game())
        game.format, game.notes, game.warnings = (outcome.fields[key] for key in ["format", "notes", "warnings"])
        return game

    if thresholds is None or isinstance(thresholds, str | os.PathLike):
        return call.run(build)
    sites = file if is_pandas(file) and (range is not None or range_column is not None) else None
    # The library opens this table by its path.
    with tempfile.TemporaryDirectory() as folder:
        call.keywords["thresholds"] = table = Path(folder, "thresholds.csv")
        table.write_text(_thresholds_as_csv(thresholds, sites, name_column), encoding="utf-8")
        return call.run(build)


def _crs_flag(crs: Any, is_ordered: bool) -> Any:
    """The library has fewer EPSG codes than pyproj, which gives a PROJ string for the others.

    Such a string takes x for the easting. `is_ordered` says that the table is known to do so too.
    """
    is_object = hasattr(crs, "to_epsg") and hasattr(crs, "to_proj4")
    code = crs.to_epsg() if is_object else crs
    if crs is None or (code is not None and _is_known(code)):
        return code
    system = crs if is_object else from_pyproj(crs)
    if system is None:
        return crs
    if not is_ordered and system.is_projected and system.axis_info[0].direction in ("north", "south"):
        doubt = f"crs: took x for the easting, but {system.name} has the northing first"
        warnings.warn(f"{doubt}; give the easting as `x_column` and the northing as `y_column`", InputWarning, 3)
    return as_proj_string(system)


def _is_known(crs: object) -> bool:
    """Whether the library takes `crs`. It looks at the flag before it misses the range."""
    call = Call("import", {"crs": crs, "threshold": 1})
    call.operands.append(call.hold("point", "x,y\n0,0\n"))
    try:
        return call.run(lambda _: True)
    except ValueError as error:
        return "coordinate system" not in str(error)


def _table_as_csv(table: Any, keywords: dict[str, Any]) -> str:
    """Also sets the `keywords` for what a frame declares: its header, and its geometry."""
    geometry = active_geometry("file", table)
    table = _with_plain_header(table)
    if geometry is not None:
        title = "geometry" if geometry.name is None else str(geometry.name)
        text = as_text("file", geometry, keywords["crs"] is not None)
        table = table.drop(columns=[0] if geometry.name is None else []).assign(**{title: text.to_numpy()})
        if all(keywords[f"{role}_column"] is None for role in ["x", "y", "lat", "lon", "point"]):
            keywords["point_column"] = title
    keywords["first_row"] = keywords["first_row"] or "header"
    # An index that is more than row numbers is a column too. Without a title, it holds the names.
    titles, labels = table.index.names, list(table.index)
    is_matrix = is_labelled(table) and rows_of(labels, list(table.columns)) is not None
    if is_matrix or len(titles) > 1 or any(title is not None and title not in table.columns for title in titles):
        return _as_csv(table)
    has_names = any(str(title).lower() == "name" for title in table.columns)
    return _as_csv(table, index=table.index.inferred_type == "string" and not has_names, index_label="name")


def _as_csv(table: Any, **options: Any) -> str:
    """In quotes, a name such as `#1` or `NA` is no comment and no gap."""
    return str(table.to_csv(quoting=csv.QUOTE_NONNUMERIC, **options))


def _with_plain_header(table: Any) -> Any:
    import pandas as pd

    frame = pd.DataFrame(table)
    if frame.columns.nlevels == 1:
        return frame
    return frame.set_axis([" ".join(map(str, levels)).strip() for levels in frame.columns], axis="columns")


def _thresholds_as_csv(thresholds: Any, sites: Any, name_column: Column) -> str:
    """`sites` is the frame of positions, if there is one."""
    if not is_pandas(thresholds):
        array = numbers("thresholds", thresholds, (2,))
        return "\n".join(",".join(map(str, row)) for row in [["channel"] * array.shape[1], *array.tolist()])
    table = _with_plain_header(thresholds)
    # Titles that are numbers could be taken for a row.
    table = table.rename(columns=lambda title: f"channel {title}" if str(title).isdigit() else title)
    if any(str(title).lower() in NAME_TITLES for title in table.columns):
        return _as_csv(table, index=False)
    rows = None if sites is None else rows_of(list(table.index), list(sites.index))
    if rows is not None and (is_labelled(table) or is_labelled(sites)):
        titles = getattr(sites, "columns", [])
        for title in (own for own in titles if own == name_column or str(own).lower() in NAME_TITLES):
            if is_labelled(table) and rows_of(list(table.index), list(sites[title])) not in (None, rows):
                raise ValueError(
                    f"thresholds: its index fits both the sites' index and their column `{title}`; "
                    f"give the users in a column `user`, {BY_POSITION}"
                )
        return _as_csv(table.iloc[rows], index=False)
    return _as_csv(table, index=is_labelled(table), index_label="user")
