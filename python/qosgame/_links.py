"""The ways to say who interferes with whom."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ._arrays import numbers, reals, wholes

FORMS = '"complete", a networkx graph, or pairs of row numbers from 0; positions go in `positions` or `lat_lon`'


def read_links(
    users: int, graph: Any, points: Mapping[str, Any], reach: float | None
) -> tuple[dict[str, Any] | None, list[Hashable] | None]:
    """The links for the native module, where None is the complete graph, and the nodes if they have names."""
    given = [key for key, value in {"graph": graph, **points}.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"{given[1]}: give only one of `graph`, `positions` and `lat_lon`")
    if given and given[0] in points:
        return _from_points(users, given[0], points[given[0]], reach)
    if reach is not None:
        raise ValueError("range: needs `positions` or `lat_lon`")
    if graph is None or (isinstance(graph, str) and graph == "complete"):
        return None, None
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        return _from_networkx(users, graph)
    if isinstance(graph, str | dict) or not isinstance(graph, Iterable):
        raise ValueError(f"graph: must be {FORMS}")
    pairs = numbers("graph", graph if hasattr(graph, "__array__") else list(graph), (2,), width=2)
    edges = wholes("graph", pairs, np.uint32, 0, users - 1)
    for index in np.flatnonzero(edges[:, 0] == edges[:, 1])[:1]:
        raise ValueError(
            f"graph[{index}]: it joins row {edges[index, 0]} to itself; congestion counts the user already"
        )
    return {"edges": edges}, None


def _from_points(
    users: int, key: str, points: Any, reach: float | None
) -> tuple[dict[str, Any], list[Hashable] | None]:
    if reach is None:
        raise ValueError(f"range: is missing; `{key}` needs it")
    nodes = list(points) if isinstance(points, Mapping) else None
    array = reals(key, points if nodes is None else list(points.values()), (2,), width=2)
    if len(array) != users:
        raise ValueError(f"{key}: must be {users} rows, one per user, not {len(array)}")
    return {key: array, "range": float(numbers("range", reach, (0,)))}, nodes


def _from_networkx(users: int, graph: Any) -> tuple[dict[str, Any], list[Hashable]]:
    nodes = list(graph.nodes)
    if len(nodes) != users:
        raise ValueError(f"graph: covers {len(nodes)} users, but the game has {users}")
    rows = {node: row for row, node in enumerate(nodes)}
    edges = np.fromiter(map(rows.__getitem__, chain.from_iterable(graph.edges())), np.uint32).reshape(-1, 2)
    for row in edges[edges[:, 0] == edges[:, 1], 0][:1]:
        raise ValueError(f"graph: an edge joins {nodes[row]!r} to itself; congestion counts the user already")
    return {"edges": edges}, nodes
