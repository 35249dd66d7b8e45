"""The base of all results: JSON fields as typed attributes."""

from __future__ import annotations

import json
import types
import typing
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._game import Game

Converter = Callable[[Any, Game | None], Any]

# The entries of a list that `repr` shows.
SHOWN = 8


class Record:
    """A result. `print` gives the command's own report, and `to_dict` its JSON."""

    _converters: dict[str, Converter]

    def __init_subclass__(cls) -> None:
        hints = typing.get_type_hints(cls)
        cls._converters = {name: _converter(hint) for name, hint in hints.items() if not name.startswith("_")}

    def __init__(self, fields: dict[str, Any], game: Game | None = None, text: str = "") -> None:
        self._fields, self._game, self._text = fields, game, text
        for name, convert in self._converters.items():
            setattr(self, name, convert(fields.get(name.rstrip("_")), game))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return dict(json.loads(json.dumps(self._fields)))

    def __eq__(self, other: object) -> bool:
        return self._fields == other._fields if isinstance(other, type(self)) else NotImplemented

    def __str__(self) -> str:
        return self._text or repr(self)

    def __repr__(self) -> str:
        given = (name for name in self._converters if name.rstrip("_") in self._fields and name != "names")
        return f"{type(self).__name__}({', '.join(f'{name}={_brief(getattr(self, name))}' for name in given)})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Notebooks show the command's report."""
        printer.text(str(self))


def _brief(value: Any) -> str:
    if isinstance(value, list | np.ndarray):
        shown = value[:SHOWN].tolist() if isinstance(value, np.ndarray) else value[:SHOWN]
        more = [f"... {len(value) - SHOWN} more"] if len(value) > SHOWN else []
        return f"[{', '.join([*map(_brief, shown), *more])}]"
    return repr(round(value, 4) if isinstance(value, float) else value)


def _converter(hint: Any) -> Converter:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        present = _converter(parts[0])
        return lambda value, game: None if value is None else present(value, game)
    if origin is list and isinstance(parts[0], type) and issubclass(parts[0], Record):
        return lambda value, game: [parts[0](entry, game) for entry in value or []]
    if origin is list:
        return lambda value, _: list(value or [])
    if origin is dict:
        return lambda value, _: {parts[0](key): entry for key, entry in value.items()}
    if origin is None and isinstance(hint, type) and issubclass(hint, Record):
        return hint
    if hint == NDArray[np.int64]:
        return lambda value, _: np.array(value, dtype=np.int64)
    if hint == NDArray[np.float64]:
        return lambda value, _: np.array(value, dtype=np.float64)
    return lambda value, _: value
