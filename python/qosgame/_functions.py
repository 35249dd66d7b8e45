"""A caller's functions as the methods of a sweep."""

from __future__ import annotations

import dis
import functools
import hashlib
import inspect
import os
import traceback
from collections.abc import Callable, Mapping
from types import CodeType
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._arrays import numbers, wholes
from ._game import Game
from ._record import Record

# From a game and a seed to a profile, or to why there is none.
Attempt: TypeAlias = Callable[[_native.Game, int], list[int] | str]


def split_off_functions(spec: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Attempt]]:
    """The spec with an entry of text for each function, and the functions by name."""
    functions: dict[str, Callable[..., Any]] = {}

    def as_text(entry: Any) -> Any:
        settings = dict(entry) if isinstance(entry, Mapping) else {"method": entry}
        function = settings.get("method")
        if not callable(function):
            return entry
        name = str(settings.get("name") or _name(function))
        if functions.setdefault(name, function) != function:
            raise ValueError(f'methods: two functions are called `{name}`; give each as {{"method": f, "name": ...}}')
        revision = hashlib.sha256(repr(_identity(function)).encode()).hexdigest()
        return {"revision": revision} | settings | {"method": "function", "name": name}

    text = dict(spec)
    if isinstance(text.get("methods"), list | tuple):
        text["methods"] = [as_text(entry) for entry in text["methods"]]
    if callable(yardstick := text.get("yardstick")):
        names = (name for name, function in functions.items() if function == yardstick)
        text["yardstick"] = next(names, _name(yardstick))
    return text, {name: functools.partial(_attempt, function) for name, function in functions.items()}


def _attempt(function: Callable[..., Any], core: _native.Game, seed: int) -> list[int] | str:
    try:
        result = function(Game._around(core), np.random.default_rng(seed))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        place = f" ({os.path.basename(frames[0].filename)}, line {frames[0].lineno})" if frames else ""
        return f"{type(error).__name__}: {error}{place}"
    if result is None:
        return "it returned None, not a profile"
    try:
        profile = numbers("profile", getattr(result, "profile", None) if isinstance(result, Record) else result, (1,))
        return list(wholes("profile", profile, np.uint32, 0, core.sizes()[1]).tolist())
    except ValueError as error:
        return str(error)


def _name(function: Callable[..., Any]) -> str:
    if isinstance(function, functools.partial):
        settings = ", ".join(f"{key}={value}" for key, value in function.keywords.items() if _is_plain(value))
        return _name(function.func) + (f"({settings})" if settings else "")
    return str(getattr(function, "__name__", type(function).__name__))


def _is_plain(value: Any) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(_is_plain, value))
    return isinstance(value, int | float | complex | str | bytes | np.generic | None)


def _identity(value: Any) -> Any:
    """A function's own code and the plain values bound to it, in a form that is the same in every process."""
    if isinstance(value, frozenset):
        return sorted(repr(_identity(member)) for member in value)
    if isinstance(value, tuple):
        return [_identity(member) for member in value]
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _identity(value.co_consts)
    if isinstance(value, functools.partial):
        return _identity((value.func, value.args, *sorted(value.keywords.items())))
    if inspect.ismethod(value):
        return _identity(value.__func__), _plain_entries(getattr(value.__self__, "__dict__", {}))
    if callable(value) and inspect.isfunction(function := inspect.unwrap(value)):
        # A variable that the function assigns, such as a counter, is no setting.
        assigned = {step.argval for step in dis.get_instructions(function) if step.opname.startswith("STORE_")}
        outer = inspect.getclosurevars(function)
        bound = {**outer.globals, **outer.nonlocals, **(function.__kwdefaults__ or {})}
        bound = {name: entry for name, entry in bound.items() if name not in assigned}
        return _identity(function.__code__), _plain_entries(bound | dict(enumerate(function.__defaults__ or ())))
    if callable(value) and inspect.ismethod(value.__call__):
        return _identity(value.__call__)
    return value if _is_plain(value) else None


def _plain_entries(entries: Mapping[Any, Any]) -> list[str]:
    return sorted(f"{name}={_identity(value)!r}" for name, value in entries.items() if _is_plain(value))
