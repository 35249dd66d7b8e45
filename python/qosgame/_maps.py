"""The map of a game on matplotlib axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._drawing import literal
from ._game import Game

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Those of the map in SVG: the colours of Okabe and Ito, and shapes that tell their repeats apart.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"]
MARKERS = "os^D"
MOST_EDGES = 30_000
LISTED_CHANNELS = 20


def draw_served(axes: Axes, game: Game, served: NDArray[np.float64]) -> None:
    """Colours each user by the share of the runs that satisfy it."""
    points = _draw_graph(axes, game)
    style: dict[str, Any] = {"cmap": "viridis_r", "vmin": 0, "vmax": 100, "edgecolors": "#555555", "linewidths": 0.5}
    marks = axes.scatter(points[:, 0], points[:, 1], _area(game), 100 * served, **style)
    axes.figure.colorbar(marks, ax=axes, label="Runs that satisfy the user (%)")


def draw_profile(axes: Axes, game: Game, profile: NDArray[np.int64], current: NDArray[np.int64] | None) -> None:
    """Colours each user by its channel, and rings those whose channel is not the `current` one."""
    points = _draw_graph(axes, game)
    suffers = np.array(game._core.suffering(profile.tolist()))

    def mark(users: NDArray[np.bool_], label: str | None, scale: float = 1, **style: Any) -> None:
        if users.any():
            legend = label and f"{literal(label)} ({users.sum()})"
            axes.scatter(points[users, 0], points[users, 1], scale * _area(game), label=legend, **style)

    names = game.channel_names or range(1, game.channels + 1)
    for rank, channel in enumerate(np.unique(profile[profile > 0]) - 1):
        label = f"Channel {names[channel]}" if rank < LISTED_CHANNELS else None
        shape = MARKERS[channel % len(MARKERS)]
        mark((profile == channel + 1) & ~suffers, label, color=_colour(channel + 1), marker=shape)
    mark(suffers, "Suffering", c=[_colour(strategy) for strategy in profile[suffers]], marker="x")
    mark(profile == 0, "Dormant", facecolors="white", edgecolors="#555555")
    if current is not None:
        mark(profile != current, "Changed", 3.5, facecolors="none", edgecolors="black")
    axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))


def _colour(strategy: int) -> str:
    return COLOURS[(strategy - 1) % len(COLOURS)]


def _area(game: Game) -> float:
    return float(np.clip(3000 / game.users, 2, 36))


def _draw_graph(axes: Axes, game: Game) -> NDArray[np.float64]:
    """Draws the frame, the edges and the fixed transmitters, and returns the users' places."""
    from matplotlib.collections import LineCollection

    places = game._core.places()
    points = np.array(places["users"], dtype=np.float64)
    if game.edges <= MOST_EDGES:
        axes.add_collection(LineCollection(list(points[game.pairs]), colors="#d0d0d0", linewidths=0.4, zorder=0))
    if places["fixed"]:
        x, y = np.array([point for _, point in places["fixed"]]).T
        colours = [_colour(strategy) for strategy, _ in places["fixed"]]
        axes.scatter(x, y, 2 * _area(game), colours, marker="*", label=f"Fixed ({len(x)})")
    axes.set_aspect(places["aspect"], adjustable="datalim")
    if places["axes"]:
        axes.set(xlabel=places["axes"][0], ylabel=places["axes"][1])
    else:
        axes.set(xticks=[], yticks=[])
    return points
