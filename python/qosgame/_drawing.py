"""What all figures share on matplotlib, which is imported only when one is drawn."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from . import _native
from ._game import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# One of matplotlib's axes, or one for each panel.
Canvas: TypeAlias = "Axes | Iterable[Axes]"
Given = TypeVar("Given", bound=Canvas)
Shown = TypeVar("Shown")

PANEL_INCHES = (6.4, 4.4)


def present(
    output: FilePath | None,
    ax: Given | None,
    as_svg: Callable[[FilePath | None], Shown],
    draw: Callable[[list[Axes]], None],
    panels: int = 1,
    notes: Iterable[str] = (),
) -> Given | Shown:
    """Draws on `ax` and returns it, or else returns our own SVG. `output` gets the figure in its ending's format."""
    if output is not None and not isinstance(output, str | PathLike):
        raise TypeError(f"output: must be a path, not a {type(output).__name__}; give matplotlib's axes as `ax`")
    ending = "" if output is None else Path(output).suffix.lower().lstrip(".")
    if ax is None and (ending in ("", "svg") or str(output).lower().endswith(".svg.gz")):
        return as_svg(output)
    axes = _new_axes(panels, notes) if ax is None else _listed(ax, panels)
    draw(axes)
    if output is not None:
        page: Any = axes[0].figure.figure
        if (ending or "svg") not in page.canvas.get_supported_filetypes():
            raise ValueError(f"output: a figure cannot be a .{ending} file; use .svg, .pdf or .png")
        content = io.BytesIO()
        page.savefig(content, format=ending or "svg")
        _native.write(output, content.getvalue())
    return as_svg(None) if ax is None else ax


def literal(text: str) -> str:
    """Text that matplotlib will neither set as a formula nor hide from a legend."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def _new_axes(panels: int, notes: Iterable[str]) -> list[Axes]:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError("a figure in any format but SVG needs matplotlib: pip install matplotlib") from error
    page = Figure(figsize=(PANEL_INCHES[0], PANEL_INCHES[1] * panels), layout="constrained", dpi=200)
    page.supxlabel("\n".join(notes), fontsize="x-small")
    return list(page.subplots(panels, squeeze=False, sharey=True)[:, 0])


def _listed(ax: Canvas, panels: int) -> list[Axes]:
    axes: list[Any] = list(np.ravel(np.array(list(ax) if isinstance(ax, Iterable) else [ax], dtype=object)))
    if not all(hasattr(own, "set_xlabel") for own in axes):
        raise TypeError(f"ax: must be matplotlib's axes, as from plt.subplots(), not a {type(ax).__name__}")
    if len(axes) not in (1, panels):
        raise ValueError(f"ax: must be one of matplotlib's axes or one for each panel ({panels}), not {len(axes)}")
    return axes
