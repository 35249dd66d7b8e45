"""The labels of pandas say whose a row is. They are matched with the users, or refused, but never ignored."""

from __future__ import annotations

import re
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

Labels = list[Hashable]

BY_POSITION = "or pass `.to_numpy()` to take the rows in their order"
MOST_CHANNELS = 100_000
LATITUDE = {"lat", "latitude"}
LONGITUDE = {"lon", "long", "lng", "longitude"}


def is_pandas(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def is_labelled(value: Any) -> bool:
    """Whether it is a Series or a frame whose index is more than the row numbers in their order."""
    return is_pandas(value) and not _counts_rows(list(value.index))


def _counts_rows(labels: Labels) -> bool:
    return all(isinstance(label, int) and label == row for row, label in enumerate(labels))


def rows_of(labels: Labels, users: Labels) -> list[int] | None:
    """The row of each user among `labels`, if those are the users and no others. Files keep names as text."""
    if labels == users:
        return list(range(len(users)))
    rows = {str(label): row for row, label in enumerate(labels)}
    found = [rows.get(str(user), -1) for user in users]
    return found if sorted(found) == list(range(len(labels))) else None


def in_order(key: str, value: Any, names: Sequence[Labels], indexes: Sequence[Labels] = ()) -> Any:
    """`value` with its rows in the users' order, which is that of their `names` and of other arguments' `indexes`."""
    if not is_pandas(value) or not (names or indexes):
        return value
    labels = list(value.index)
    by_name, by_index = (
        next((rows for users in orders if (rows := rows_of(labels, users)) is not None), None)
        for orders in [names, indexes]
    )
    rows = by_name or by_index
    if _counts_rows(labels):
        if rows is None or rows == labels:
            return value
        # pandas gives this index to rows that have none, but here it is also a list of the users.
        if by_name and isinstance(value.index, sys.modules["pandas"].RangeIndex):
            raise ValueError(
                f"{key}: its index 0, 1, ... may be row numbers, or the users, which stand in another order; "
                f"put it into their order with `.loc[nodes]`, {BY_POSITION}"
            )
    if rows is None:
        raise ValueError(f"{key}: {_mismatch(labels, [*names, *indexes][0])}; index it by the users, {BY_POSITION}")
    return value.iloc[rows]


def for_channels(key: str, value: Any, channels: Labels) -> Any:
    """A Series with its entries, or a frame with its columns, in the order of `channels`."""
    labels = list(value.axes[-1])
    places = rows_of(labels, channels)
    if places is None:
        raise ValueError(f"{key}: its labels {labels} are not the channels {channels}; label it by them, {BY_POSITION}")
    return value.take(places, axis=value.ndim - 1)


def channel_list(names: Iterable[Hashable] | str) -> Labels:
    """The channels' names, with text such as `"1,6,11"` or `"0..503"` spelled out as the command line does."""
    channels: Labels = []
    for entry in [names] if isinstance(names, str) else names:
        for name in [part.strip() for part in entry.split(",")] if isinstance(entry, str) else [entry]:
            ends = re.fullmatch(r"(-?\d{1,9})\s*\.\.\s*(-?\d{1,9})", str(name))
            span = range(int(ends[1]), int(ends[2]) + 1) if ends else range(0)
            channels += span if 0 < len(span) <= MOST_CHANNELS else [name]
    return channels


def channel_labels(value: Any) -> Labels | None:
    """The index of a Series or the columns of a frame, if they are more than a count."""
    labels = list(value.axes[-1]) if is_pandas(value) else []
    return None if _counts_rows(labels) else labels


def _mismatch(labels: Labels, users: Labels) -> str:
    own, theirs = set(map(str, labels)), set(map(str, users))
    for label in labels:
        if str(label) not in theirs:
            return f"its index has {label!r}, which is no user"
    for user in users:
        if str(user) not in own:
            return f"its index lacks the user {user!r}"
    return "a label stands twice, so its rows cannot be matched with the users"


def indexed_by_user(value: Any) -> Any:
    """A frame's column `user` or `name` says whose each row is, as an index does."""
    titles = [title for title in getattr(value, "columns", []) if str(title).lower() in ("user", "name")]
    return value.set_index(titles[0]) if titles and is_pandas(value) else value


def align(
    per_user: Mapping[str, Any], nodes: Labels | None, names: Any, has_pairs: bool
) -> tuple[dict[str, Any], Labels | None]:
    """The arguments that have a row per user in one order, and the users' names if anything gives them.

    The `nodes` of a graph or a mapping set the order; or else the `names`; or else the first index.
    """
    orders = [] if nodes is None else [nodes]
    indexes: list[Labels] = []
    if names is not None:
        names = in_order("names", names, orders)
        nodes = list(names)
        orders.append(nodes)
        indexes += [list(names.index)] if is_pandas(names) else []
    given = {key: indexed_by_user(value) for key, value in per_user.items() if value is not None}
    labelled = [key for key, value in given.items() if is_labelled(value)]
    if labelled and not orders:
        unlabelled = ["graph"] * has_pairs + [key for key, value in given.items() if not is_pandas(value)]
        if unlabelled:
            raise ValueError(
                f"{labelled[0]}: its index cannot be matched with `{unlabelled[0]}`, which knows users by their row; "
                f"give `names` in that order, {BY_POSITION}"
            )
        first = next(iter(given.values()))
        indexes, nodes = [list(first.index)], list(first.index) if is_labelled(first) else None
    return {key: in_order(key, value, orders, indexes) for key, value in given.items()}, nodes


def by_columns(value: Any, *titles: set[str]) -> Any:
    """A frame with its columns in the order of these `titles`, if it has just those."""
    places = [_places(value, words) for words in titles]
    is_match = all(len(found) == 1 for found in places) and len({found[0] for found in places}) == len(value.columns)
    return value.iloc[:, [found[0] for found in places]] if is_match else value


def has_column(value: Any, words: set[str]) -> bool:
    return bool(_places(value, words))


def _places(value: Any, words: set[str]) -> list[int]:
    """The columns with one of these `words` in their title, as `device_lat` and `SiteLatitude` have."""
    titles = getattr(value, "columns", []) if is_pandas(value) else []
    parted = (re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(title)) for title in titles)
    return [place for place, own in enumerate(parted) if words & {word.lower() for word in own}]
