"""A sweep's spec that is given as a dict, which may hold games and functions."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._arrays import plain
from ._call import Call
from ._functions import split_off_functions
from ._game import Game

LARGEST_WHOLE = 2**63 - 1


def place_spec(call: Call, spec: Mapping[str, Any]) -> str:
    """The path under which `call` finds this spec."""
    text, call.functions = split_off_functions(spec)
    if text.get("games") is not None:
        text["games"] = _place_games(call, text["games"])
    return call.hold("spec", _native.spec_as_toml(json.dumps(_as_toml_value(text, ()))))


def _place_games(call: Call, games: Any) -> list[Any]:
    """Paths stay as they are. A game in memory is called by its key in a mapping, or else by its number."""
    if isinstance(games, str | os.PathLike) or not isinstance(games, Iterable):
        games = [games]
    if isinstance(games, Mapping):
        entries = [(str(name), game) for name, game in games.items()]
    else:
        entries = [(f"game {number}", game) for number, game in enumerate(games, 1)]
    for name, game in entries:
        if isinstance(game, Game):
            call.inputs[name] = game._core
        elif isinstance(games, Mapping):
            raise ValueError(f"games, {name}: must be a Game, not a {type(game).__name__}")
    return [name if isinstance(game, Game) else game for name, game in entries]


def _as_toml_value(value: Any, place: tuple[str, ...]) -> Any:
    """`value` with only what TOML can hold. As among keywords, None leaves a key out."""
    if isinstance(value, Mapping):
        given = ((str(key), entry) for key, entry in value.items() if entry is not None)
        return {key: _as_toml_value(entry, (*place, key)) for key, entry in given}
    if isinstance(value, list | tuple):
        return [_as_toml_value(entry, (*place, f"entry {number}")) for number, entry in enumerate(value, 1)]
    if isinstance(value, int | float):
        if math.isfinite(value) if isinstance(value, float) else abs(value) <= LARGEST_WHOLE:
            return value
        raise ValueError(f"{', '.join(place)}: must be a finite number within 64 bits, not {value}")
    if isinstance(value, str):
        return value
    try:
        converted = plain(value)
    except ValueError as error:
        raise ValueError(f"{', '.join(place)}: {error}") from None
    return _as_toml_value(converted, place)
