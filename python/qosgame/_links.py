"""The ways to say who interferes with whom."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from ._arrays import numbers, reals, wholes
from ._geometry import active_geometry, as_columns
from ._labels import LATITUDE, LONGITUDE, Labels, by_columns, has_column

# Words in a title that rule out plain metres and degrees.
OTHER_UNITS = set("km cm mm ft feet foot usft inches yd yards mi miles px pixels rad radians epsg".split())
FORMS = '"complete", a networkx graph, or pairs of row numbers from 0; positions go in `positions` or `lat_lon`'


@dataclass
class Links:
    """Who interferes with whom, as the caller gave it. With neither a graph nor points, everyone does."""

    key: str = "graph"
    network: Any = None
    pairs: Any = None
    points: Any = None
    # The users, if the graph or the points name them.
    nodes: Labels | None = None
    has_heights: bool = False

    def for_native(self, users: int, reach: float | None) -> dict[str, Any] | None:
        """None is the complete graph."""
        if self.points is not None:
            return _from_points(users, self.key, self.points, reach)
        if reach is not None:
            raise ValueError("range: needs `positions` or `lat_lon`")
        if self.network is not None:
            return _from_networkx(users, self.network)
        return None if self.pairs is None else _from_pairs(users, self.pairs)


def read_links(graph: Any, points: Mapping[str, Any]) -> Links:
    given = [key for key, value in {"graph": graph, **points}.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"{given[1]}: give only one of `graph`, `positions` and `lat_lon`")
    if given and given[0] in points:
        return _read_points(given[0], points[given[0]])
    if graph is None or (isinstance(graph, str) and graph == "complete"):
        return Links()
    if "networkx" in sys.modules and isinstance(graph, sys.modules["networkx"].Graph):
        return Links(network=graph, nodes=list(graph.nodes))
    if isinstance(graph, str):
        raise ValueError(f"graph: must be {FORMS}")
    if isinstance(graph, dict) or not isinstance(graph, Iterable):
        raise ValueError(f"graph: a {type(graph).__name__} is not read; it must be {FORMS}")
    return Links(pairs=numbers("graph", graph if hasattr(graph, "__array__") else list(graph), (2,), width=2))


def _read_points(key: str, points: Any) -> Links:
    if isinstance(points, Mapping):
        return Links(key, points=list(points.values()), nodes=list(points))
    if (geometry := active_geometry(key, points)) is not None:
        key, columns = as_columns(key, geometry)
        return replace(_read_points(key, columns), has_heights=geometry.z.nunique() > 1)
    if has_column(points, OTHER_UNITS):
        raise ValueError(f"{key}: its columns declare a unit or a system; convert them, or use `import_`")
    if key == "lat_lon":
        return Links(key, points=by_columns(by_columns(points, {"y"}, {"x"}), LATITUDE, LONGITUDE))
    if has_column(points, LATITUDE) and has_column(points, LONGITUDE):
        raise ValueError("positions: its columns are a latitude and a longitude; give them as `lat_lon`")
    return Links(key, points=by_columns(points, {"x"}, {"y"}))


def _from_pairs(users: int, pairs: Any) -> dict[str, Any]:
    edges = wholes("graph", pairs, np.uint32, 0, users - 1)
    for index in np.flatnonzero(edges[:, 0] == edges[:, 1])[:1]:
        raise ValueError(
            f"graph[{index}]: it joins row {edges[index, 0]} to itself; congestion counts the user already"
        )
    return {"edges": edges}


def _from_points(users: int, key: str, points: Any, reach: float | None) -> dict[str, Any]:
    if reach is None:
        raise ValueError(f"range: is missing; `{key}` needs it")
    array = reals(key, points, (2,), width=2)
    if len(array) != users:
        raise ValueError(f"{key}: must be {users} rows, one per user, not {len(array)}")
    return {key: array, "range": float(numbers("range", reach, (0,)))}


def _from_networkx(users: int, graph: Any) -> dict[str, Any]:
    nodes = list(graph.nodes)
    if len(nodes) != users:
        raise ValueError(f"graph: covers {len(nodes)} users, but the game has {users}")
    rows = {node: row for row, node in enumerate(nodes)}
    edges = np.fromiter(map(rows.__getitem__, chain.from_iterable(graph.edges())), np.uint32).reshape(-1, 2)
    for row in edges[edges[:, 0] == edges[:, 1], 0][:1]:
        raise ValueError(f"graph: an edge joins {nodes[row]!r} to itself; congestion counts the user already")
    return {"edges": edges}
