"""Tells when a function has changed, so that a sweep does not resume with the rows of an older version."""

import dis
import functools
import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np


def revision(function: Callable[..., Any]) -> str:
    """A digest of its code, of its module's functions that it calls, and of the plain values that they use."""
    return hashlib.sha256(repr(_describe(function, set())).encode()).hexdigest()


def is_plain(value: Any) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(is_plain, value))
    return isinstance(value, int | float | complex | str | bytes | np.generic | None)


def _describe(value: Any, seen: set[FunctionType]) -> Any:
    """The same in every process, so without addresses and the order of sets."""
    if isinstance(value, frozenset):
        return sorted(repr(_describe(member, seen)) for member in value)
    if isinstance(value, tuple):
        return [_describe(member, seen) for member in value]
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _describe(value.co_consts, seen)
    if isinstance(value, functools.partial):
        return _describe((value.func, value.args, *sorted(value.keywords.items())), seen)
    if inspect.ismethod(value):
        settings = getattr(value.__self__, "__dict__", {})
        return _describe((value.__func__, *sorted(entry for entry in settings.items() if is_plain(entry))), seen)
    if isinstance(value, FunctionType) and value not in seen:
        seen.add(value)
        parts = value.__code__, value.__defaults__, getattr(value, "__wrapped__", None)
        return _describe((*parts, *sorted(_variables(value).items())), seen)
    if callable(value) and inspect.ismethod(value.__call__):
        return _describe(value.__call__, seen)
    return value if is_plain(value) else None


def _variables(function: FunctionType) -> Mapping[str, Any]:
    """What it reads from outside. A variable that it assigns, such as a counter, is no setting."""
    steps = list(_steps(function.__code__))
    read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    variables = {name: function.__globals__.get(name) for name in read} | (function.__kwdefaults__ or {})
    variables |= {name: cell.cell_contents for name, cell in cells if cell != CellType()}

    def is_own(value: Any) -> bool:
        return is_plain(value) or (isinstance(value, FunctionType) and value.__module__ == function.__module__)

    return {name: value for name, value in variables.items() if name not in assigned and is_own(value)}


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _steps(constant)
