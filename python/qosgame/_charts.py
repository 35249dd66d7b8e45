"""The library's charts: as SVG, and drawn anew on matplotlib axes."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._drawing import Given, literal, present
from ._game import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where a command leaves NAME.svg and NAME.json for each of its figures.
FOLDER = "<figure>/"
MARKERS = "s^Dv"
# These tell panels apart that share one pair of axes.
DASHES: list[Any] = ["-", "--", ":", "-.", *[(0, (6, 2, *[1, 2] * dots)) for dots in range(2, 10)]]
BAND_OPACITY = 0.18


@dataclass(frozen=True)
class Figure:
    """A chart as SVG, which shows itself in a notebook."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


class Charts:
    """The figures that a command left, by name."""

    def __init__(self, outputs: Mapping[str, bytes]) -> None:
        self._files = {path.removeprefix(FOLDER): content for path, content in outputs.items() if FOLDER in path}
        self.names = sorted(name.removesuffix(".svg") for name in self._files if name.endswith(".svg"))

    def plot(self, name: str, output: FilePath | None, ax: Given | None) -> Given | Figure:
        if name not in self.names:
            raise ValueError(f"measure: must be one of {', '.join(self.names)}, not `{name}`")
        svg, content = self._files[f"{name}.svg"], json.loads(self._files[f"{name}.json"])
        charts = content["charts"]

        def as_svg(path: FilePath | None) -> Figure:
            if path is not None:
                _native.write(path, svg)
            return Figure(svg.decode())

        def draw(axes: list[Axes]) -> None:
            for place, own in enumerate(axes):
                _draw_panels(own, charts if len(axes) == 1 else [charts[place]])

        return present(output, ax, as_svg, draw, len(charts), content["notes"])


def _draw_panels(axes: Axes, charts: list[dict[str, Any]]) -> None:
    from matplotlib.ticker import MaxNLocator

    first, is_shared = charts[0], len(charts) > 1
    across, up = first["scales"]
    if any(chart["scales"] != first["scales"] for chart in charts):
        raise ValueError(f"ax: the {len(charts)} panels differ in what runs across; give a list of as many axes")
    for chart, dashes in zip(charts, DASHES, strict=False):
        for place, curve in enumerate(chart["curves"]):
            label = f"{curve['label']}; {chart['title']}" if is_shared and curve["label"] else curve["label"]
            _draw_curve(axes, curve, literal(label), MARKERS[place % len(MARKERS)], dashes)
    axes.set(xlabel=literal(first["axes"][0]), ylabel=literal(first["axes"][1]))
    axes.set_title("" if is_shared else literal(first["title"]))
    places = [point[0] for chart in charts for curve in chart["curves"] for point in curve["points"]]
    if across == "logarithmic":
        axes.set_xscale("log")
    elif across != "linear":
        axes.set_xticks(range(len(across["named"])), [literal(name) for name in across["named"]])
        axes.set_xlim(-0.5, len(across["named"]) - 0.5)
    elif all(place == round(place) for place in places):
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if up == "logarithmic":
        axes.set_yscale("log")
    else:
        axes.update_datalim([(0, first["baseline"])], updatex=False)
        axes.autoscale_view()
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")


def _draw_curve(axes: Axes, curve: dict[str, Any], label: str, marker: str, dashes: Any) -> None:
    if not curve["points"] and not label:
        return
    x, y = np.array(curve["points"], dtype=float).reshape(-1, 2).T
    stroke, colour = curve["stroke"], curve["colour"]
    if curve["band"]:
        low, high = np.array(curve["band"], dtype=float).T
        if stroke == "apart":
            axes.vlines(x, low, high, colors=colour, linestyles=dashes)
        else:
            axes.fill_between(x, low, high, color=colour, alpha=BAND_OPACITY, linewidth=0)
    style: dict[str, Any] = {"linewidth": 0.8, "alpha": 0.6} if stroke == "thin" else {}
    style["linestyle"] = {"apart": "none", "dashed": "--"}.get(stroke, dashes)
    if curve["band"]:
        style |= {"marker": marker, "markersize": 5, "markerfacecolor": colour if dashes == "-" else "white"}
    axes.plot(x, y, color=colour, label=label or None, **style)
