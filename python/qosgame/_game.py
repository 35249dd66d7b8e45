"""Games in memory."""

from __future__ import annotations

import builtins
import json
import warnings
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import numbers, reals, unlabelled, wholes
from ._labels import Labels, align, by_columns, channel_labels, channel_list, for_channels, is_pandas
from ._links import read_links

if TYPE_CHECKING:
    import networkx as nx
    from typing_extensions import Self

FilePath: TypeAlias = str | PathLike[str]

LARGEST_THRESHOLD = 2**32 - 1
# The library has its own, lower limit. Up to this one, a float holds a whole number exactly.
LARGEST_EXACT = 2**53


class InputWarning(UserWarning):
    """What the command line prints after `warning:`."""


class Game:
    """A spectrum-sharing game, which never changes once it is made.

    Give `thresholds`, a row per user with a whole number per channel, or the physical form: `demands` and `rates`,
    and perhaps `available` and `contention`. All mean what they do in a game file.

    `graph` is "complete" (the default), a networkx graph, or pairs of row numbers from 0. Row i belongs to the
    graph's i-th node, and edges have no direction. In its place, `positions` or `lat_lon` link the users within
    `range`; either may be a mapping from nodes to points. `names` replace the nodes' own.

    The index of a Series or a frame is matched with the users, and names them if nothing else does. Points may be a
    GeoSeries or a GeoDataFrame. Labels of channels are matched with `channel_names`, and with each other.
    """

    _core: _native.Game
    _nodes: list[Hashable] | None

    def __init__(
        self,
        thresholds: ArrayLike | None = None,
        graph: Literal["complete"] | nx.Graph[Any] | ArrayLike | Iterable[tuple[int, int]] | None = None,
        *,
        positions: ArrayLike | Mapping[Any, ArrayLike] | None = None,
        lat_lon: ArrayLike | Mapping[Any, ArrayLike] | None = None,
        range: float | None = None,
        demands: ArrayLike | None = None,
        rates: ArrayLike | Mapping[str, Any] | None = None,
        available: ArrayLike | None = None,
        contention: Literal["tdma"] | ArrayLike | None = None,
        utilities: ArrayLike | None = None,
        names: Iterable[Hashable] | None = None,
        channel_names: Iterable[Hashable] | None = None,
        current: ArrayLike | None = None,
    ) -> None:
        if isinstance(names, str) or not isinstance(names, Iterable | None):
            raise ValueError(f"names: must be a list with one name per user, not one {type(names).__name__}")
        if names is not None and not is_pandas(names):
            names = list(names)
        links = read_links(graph, {"positions": positions, "lat_lon": lat_lon})
        per_user = {links.key: links.points, "thresholds": thresholds, "demands": demands, "available": available}
        per_user |= {"utilities": utilities, "current": current, **_rates_per_user(rates)}
        has_pairs = links.pairs is not None and len(links.pairs) > 0
        aligned, self._nodes = align(per_user, links.nodes, names, has_pairs)
        links.points = aligned.get(links.key)
        physical = {
            "demands": aligned.get("demands"),
            "rates": _with_rows(rates, aligned),
            "available": aligned.get("available"),
            "contention": contention,
        }
        channels = None if channel_names is None else channel_list(channel_names)
        tables = _in_channel_order(physical | {"thresholds": aligned.get("thresholds")}, channels)
        thresholds = tables.pop("thresholds")
        needs = _physical_form(**tables) if thresholds is None else _threshold_form(thresholds, tables)
        native_links = links.for_native(len(needs["demands" if thresholds is None else "thresholds"]), range)
        rows = None
        if utilities is not None:
            rows = by_columns(aligned["utilities"], {"satisfied"}, {"dormant"}, {"suffering"})
            rows = wholes(
                "utilities", numbers("utilities", rows, (2,), width=3), np.int64, -LARGEST_EXACT, LARGEST_EXACT
            )
        labels = None if self._nodes is None else list(map(str, self._nodes))
        self._core = _native.Game(needs, native_links, rows, labels)
        deployment: dict[str, Any] = {} if channels is None else {"channel_names": list(map(str, channels))}
        if current is not None:
            deployment["current"] = numbers("current", aligned["current"], (1,))
        if deployment:
            self._core = Game.from_dict(self.to_dict() | deployment)._core
        if links.has_heights:
            advice = "`import_` reads them with `z_column`"
            warnings.warn(f"{links.key}: the points' heights are not used; {advice}", InputWarning, stacklevel=2)

    @classmethod
    def _around(cls, core: _native.Game) -> Self:
        game = cls.__new__(cls)
        game._core, game._nodes = core, None
        return game

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Self:
        """The game with the content of a game file, whose edges count users from 1."""
        return cls._around(_native.Game.parse(json.dumps(content, default=unlabelled)))

    def to_dict(self) -> dict[str, Any]:
        """The content of the game file."""
        return dict(json.loads(self._core.text()))

    def save(self, path: FilePath) -> None:
        """Writes the game file, whole or not at all."""
        self._core.save(path)

    def to_networkx(self) -> nx.Graph[Any]:
        """The interference graph, on `nodes` if they all differ and on the row numbers otherwise."""
        import networkx as nx

        nodes = self.nodes if len(set(self.nodes)) == self.users else list(builtins.range(self.users))
        graph: nx.Graph[Any] = nx.empty_graph(nodes)
        graph.add_edges_from((nodes[a], nodes[b]) for a, b in self.pairs.tolist())
        return graph

    @property
    def users(self) -> int:
        return self._core.sizes()[0]

    @property
    def channels(self) -> int:
        return self._core.sizes()[1]

    @property
    def edges(self) -> int:
        """The number of edges; `pairs` lists them."""
        return self._core.sizes()[2]

    @property
    def pairs(self) -> NDArray[np.int64]:
        """The edges, as pairs of row numbers from 0."""
        return self._core.pairs()

    @property
    def names(self) -> list[str] | None:
        """The users' names as text, as files and results carry them."""
        return self._core.names()

    @property
    def channel_names(self) -> list[str] | None:
        """The channels' own names. Profiles count channels from 1 all the same."""
        return self._core.channel_names()

    @property
    def current(self) -> NDArray[np.int64] | None:
        """The profile that is deployed today, if the game keeps one."""
        return self._core.current()

    @property
    def nodes(self) -> list[Hashable]:
        """The users as they were given: a graph's own nodes, or else the names, or else the row numbers."""
        return list(self._nodes or self.names or builtins.range(self.users))

    @property
    def thresholds(self) -> NDArray[np.int64]:
        """A row per user, less the fixed transmitters that it hears. A game in physical form caps them at N + 1."""
        return self._core.thresholds(raw=False)

    @property
    def raw_thresholds(self) -> NDArray[np.int64]:
        """`thresholds` without the cap, for algorithms that rank channels. A demand of 0 gives 2**32 - 1."""
        return self._core.thresholds(raw=True)

    @property
    def utilities(self) -> NDArray[np.int64]:
        """A row per user: satisfied, dormant, suffering."""
        return self._core.utilities()

    @property
    def demands(self) -> NDArray[np.float64] | None:
        return self._core.demands()

    @property
    def positions(self) -> NDArray[np.float64] | None:
        layout = self._core.layout()
        return layout[0] if layout and not layout[2] else None

    @property
    def lat_lon(self) -> NDArray[np.float64] | None:
        layout = self._core.layout()
        return layout[0] if layout and layout[2] else None

    @property
    def range(self) -> float | None:
        layout = self._core.layout()
        return layout[1] if layout else None

    def __eq__(self, other: object) -> bool:
        return self._core.equals(other._core) if isinstance(other, Game) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._core.sizes())

    def __repr__(self) -> str:
        return f"{type(self).__name__}(users={self.users}, channels={self.channels}, edges={self.edges})"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_core": self._core.text()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _core=_native.Game.parse(state["_core"]))


def read(path: FilePath, *, encoding: str | None = None) -> Game:
    """Reads a game file, which may be gzipped."""
    core, doubt = _native.Game.read(path, encoding)
    if doubt:
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=2)
    return Game._around(core)


def _in_channel_order(tables: dict[str, Any], channels: Labels | None) -> dict[str, Any]:
    """The channels' names set the order of labelled channels. Without names, labels that are alike are matched."""
    first = None
    for key in ["thresholds", "rates", "available"]:
        labels = channel_labels(tables[key])
        first = first or labels
        if labels and first and (channels or set(labels) == set(first)):
            tables[key] = for_channels(key, tables[key], channels or first)
    return tables


def _rates_per_user(rates: Any) -> dict[str, Any]:
    """Those of the rates, or of the terms of their formula, that have a row for each user."""
    if not isinstance(rates, Mapping):
        return {"rates": rates} if _dimensions(rates) == 2 and len(rates) > 1 else {}
    terms = rates["shannon"].items() if isinstance(rates.get("shannon"), Mapping) else []
    return {name: term for name, term in terms if _dimensions(term) + (name == "power") > 1}


def _dimensions(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + (_dimensions(value[0]) if value else 0)
    return int(getattr(value, "ndim", 0))


def _with_rows(rates: Any, aligned: Mapping[str, Any]) -> Any:
    """`rates` with those rows in the users' order."""
    if not isinstance(rates, Mapping) or not isinstance(rates.get("shannon"), Mapping):
        return aligned.get("rates", rates)
    terms = {name: aligned.get(name, term) for name, term in rates["shannon"].items()}
    return {**rates, "shannon": {name: term.to_numpy() if is_pandas(term) else term for name, term in terms.items()}}


def _threshold_form(thresholds: Any, physical: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in physical.items():
        if value is not None:
            raise ValueError(f"{key}: belongs to the physical form; give either that or `thresholds`")
    return {
        "thresholds": wholes("thresholds", numbers("thresholds", thresholds, (2,)), np.uint32, 0, LARGEST_THRESHOLD)
    }


def _physical_form(demands: Any, rates: Any, available: Any, contention: Any) -> dict[str, Any]:
    if demands is None or rates is None:
        raise ValueError("thresholds: are missing; give them, or `demands` and `rates`")
    demands = reals("demands", demands, (1,))
    if isinstance(rates, Mapping):
        # Only the reader of game files knows the formulas.
        file = {"format": "qosgame/1", "demands": demands, "rates": rates, "graph": "complete"}
        rates = Game.from_dict(file)._core.rates()
    if available is not None:
        available = wholes("available", numbers("available", available, (2,)), np.uint32, 0, 1).astype(bool)
    if isinstance(contention, str):
        if contention != "tdma":
            raise ValueError(f'contention: must be "tdma" or a table, not `{contention}`')
        contention = None
    return {
        "demands": demands,
        "rates": np.atleast_2d(reals("rates", rates, (1, 2))),
        "available": available,
        "contention": None if contention is None else reals("contention", contention, (1,)).tolist(),
    }
