"""A caller's functions as the methods of a sweep."""

from __future__ import annotations

import ctypes
import functools
import os
import threading
import traceback
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._arrays import numbers, wholes
from ._game import Game
from ._record import Record
from ._revision import is_plain, revision

# A profile with the function's own numbers, or why there is none.
Attempt: TypeAlias = tuple[list[int], dict[str, float]] | str


class Function:
    """A caller's function, in the form that the native module calls from its own threads."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._threads: set[int] = set()
        self._is_stopped = False

    def __call__(self, core: _native.Game, seed: int) -> Attempt:
        self._threads.add(threading.get_ident())
        try:
            return "it was interrupted" if self._is_stopped else _attempt(self._function, core, seed)
        finally:
            self._threads.discard(threading.get_ident())

    def stop(self) -> None:
        """Passes Ctrl-C on to the calls under way, since only the main thread gets signals."""
        self._is_stopped = True
        for thread in self._threads.copy():
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt))


def split_off_functions(spec: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Function]]:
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
        return {"revision": revision(function)} | settings | {"method": "function", "name": name}

    text = dict(spec)
    if isinstance(text.get("methods"), list | tuple):
        text["methods"] = [as_text(entry) for entry in text["methods"]]
    if callable(yardstick := text.get("yardstick")):
        names = (name for name, function in functions.items() if function == yardstick)
        text["yardstick"] = next(names, _name(yardstick))
    return text, {name: Function(function) for name, function in functions.items()}


def _attempt(function: Callable[..., Any], core: _native.Game, seed: int) -> Attempt:
    try:
        result = function(Game._around(core), np.random.default_rng(seed))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        place = f" ({os.path.basename(frames[0].filename)}, line {frames[0].lineno})" if frames else ""
        return f"{type(error).__name__}: {error}{place}"
    counts: Mapping[Any, Any] = {}
    if isinstance(result, tuple | list) and len(result) == 2 and isinstance(result[1], Mapping):
        result, counts = result
    if result is None:
        return "it returned None, not a profile"
    try:
        profile = numbers("profile", getattr(result, "profile", None) if isinstance(result, Record) else result, (1,))
        return wholes("profile", profile, np.uint32, 0, core.sizes()[1]).tolist(), _as_floats(counts)
    except (ValueError, OverflowError) as error:
        return str(error)


def _as_floats(counts: Mapping[Any, Any]) -> dict[str, float]:
    for name, count in counts.items():
        if not isinstance(name, str):
            raise ValueError(f"number {name!r}: its name must be text")
        if not isinstance(count.item() if getattr(count, "shape", None) == () else count, Real):
            raise ValueError(f"number `{name}`: must be one number, not a {type(count).__name__}")
    return {name: float(count) for name, count in counts.items()}


def _name(function: Callable[..., Any]) -> str:
    if isinstance(function, functools.partial):
        settings = ", ".join(f"{key}={value}" for key, value in function.keywords.items() if is_plain(value))
        return _name(function.func) + (f"({settings})" if settings else "")
    return str(getattr(function, "__name__", type(function).__name__))
