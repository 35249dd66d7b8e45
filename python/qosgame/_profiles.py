"""A caller's profile, in a form that the commands read."""

from __future__ import annotations

import csv
import json
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _native
from ._arrays import plain
from ._call import Call
from ._game import FilePath
from ._labels import Labels, in_order, is_pandas, rows_of
from ._record import Record

# A record is an answer, a run, a gap report or a simulation. A Series or a frame is matched with the users by name.
Profile: TypeAlias = ArrayLike | Record | FilePath


def place_profile(call: Call, name: str, profile: Profile | None) -> str | None:
    """The path under which `call` finds a profile. The call must have its game already."""
    if profile is None or isinstance(profile, str | os.PathLike):
        return profile if profile is None else os.fspath(profile)
    if is_pandas(profile):
        return call.hold(name, _from_pandas(name, profile, call))
    content: object = _with_names(profile) if isinstance(profile, Record) else profile
    if isinstance(content, Iterable) and not isinstance(content, dict) and not hasattr(content, "tolist"):
        content = list(content)
    return call.hold(name, _as_json(name, content))


def _with_names(result: Record) -> dict[str, Any]:
    """The command matches the result's users and channels with those of its own game."""
    holder, game = getattr(result, "optimum", result), result._game
    profiles = {key: getattr(holder, key) for key in ["profile", "current"] if hasattr(holder, key)}
    return (profiles or result._fields) | (
        {} if game is None else {"names": game.names, "channel_names": game.channel_names}
    )


def _as_json(name: str, content: object) -> str:
    try:
        return json.dumps(content, default=plain)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _from_pandas(name: str, profile: Any, call: Call) -> str:
    game = next((held for held in call.inputs.values() if isinstance(held, _native.Game)), None)
    names = None if game is None else game.names()
    # Python knows users without names by their rows from 0, and files by their numbers from 1.
    users: Labels = list(names or range(len(profile) if game is None else game.sizes()[0]))
    orders: list[Labels] = [users] if names else [users, list(range(1, len(users) + 1))]
    if profile.ndim == 1 and profile.name != "channel_name":
        return _as_json(name, in_order(name, profile, orders).tolist())
    table = profile.to_frame() if profile.ndim == 1 else profile
    if not {"channel", "channel_name"} & set(table.columns):
        raise ValueError(f"{name}: a frame needs a column `channel` or `channel_name`")
    if "user" not in table.columns and names and "name" in table.columns:
        table = table.rename(columns={"name": "user"})
    elif "user" not in table.columns:
        table = in_order(name, table, orders)
        if len(table) != len(users):
            raise ValueError(f"{name}: covers {len(table)} users, but the game has {len(users)}")
        table = table.assign(user=users)
    if not names and rows_of(list(table["user"]), users) is not None:
        table = table.assign(user=table["user"].astype(int) + 1)
    return str(table.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC))
