"""Instances of 3-dimensional matching, and reductions of them to games."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import numbers, wholes
from ._call import Call
from ._game import LARGEST_THRESHOLD, FilePath, Game


class Instance:
    """Three `sets` of names, and `triples` of indices into them. It is made from triples of names."""

    sets: list[list[str]]
    triples: list[tuple[int, ...]]

    def __init__(self, triples: Iterable[Iterable[object]]) -> None:
        named = [[str(name) for name in triple] for triple in triples]
        for index, triple in enumerate(named):
            if len(triple) != 3:
                raise ValueError(f"triples[{index}]: a triple has 3 names, not {len(triple)}")
        self._fill(*_native.index_triples(named))

    def _fill(self, sets: list[list[str]], triples: list[list[int]]) -> Instance:
        self.sets, self.triples = sets, [tuple(triple) for triple in triples]
        return self

    @classmethod
    def _of(cls, parts: tuple[list[list[str]], list[list[int]]]) -> Instance:
        return cls.__new__(cls)._fill(*parts)

    @property
    def size(self) -> int:
        """The size of the largest set, which is the number of triples in a perfect matching."""
        return max(map(len, self.sets))

    @property
    def named(self) -> list[tuple[str, ...]]:
        """The triples, by the names of their elements."""
        return [tuple(map(operator.getitem, self.sets, triple)) for triple in self.triples]

    def to_dict(self) -> dict[str, Any]:
        return {"size": self.size, "triples": [list(triple) for triple in self.named]}

    def __eq__(self, other: object) -> bool:
        return self.named == other.named if isinstance(other, Instance) else NotImplemented

    def __repr__(self) -> str:
        return f"Instance(size={self.size}, triples={len(self.triples)})"

    def __str__(self) -> str:
        """The text of a file of triples."""
        return _native.write_triples(self.named)


class Reduction(Protocol):
    """Turns instances into games whose optimum reaches a target exactly when there is a perfect matching.

    A matching is a list of indices into `instance.triples`. The methods are called from several threads.
    """

    def game(self, instance: Instance, /) -> Game:
        """The game."""

    def target(self, instance: Instance, /) -> int:
        """The welfare that means "yes"."""

    def profile(self, instance: Instance, matching: list[int], /) -> ArrayLike:
        """A profile that reaches the target, from a perfect matching."""

    def matching(self, instance: Instance, profile: NDArray[np.int64], /) -> Sequence[int]:
        """A perfect matching, from a profile that reaches the target."""


Triples: TypeAlias = Instance | Iterable[Iterable[object]] | FilePath


def place_triples(call: Call, name: str, triples: Triples) -> str:
    """The path under which `call` finds these triples."""
    if isinstance(triples, str | os.PathLike):
        return os.fspath(triples)
    return call.hold(name, str(triples if isinstance(triples, Instance) else Instance(triples)))


def dispatcher(reduction: Reduction | None) -> Callable[..., object] | None:
    """The one function through which the native module calls a reduction."""
    if reduction is None:
        return None

    def dispatch(method: str, parts: tuple[list[list[str]], list[list[int]]], given: list[int]) -> object:
        instance = Instance._of(parts)
        if method == "target":
            return operator.index(reduction.target(instance))
        if method == "game":
            game = reduction.game(instance)
            if not isinstance(game, Game):
                raise TypeError(f"reduction.game must return a Game, not a {type(game).__name__}")
            return game._core
        if method == "profile":
            entries = reduction.profile(instance, given)
        else:
            entries = list(reduction.matching(instance, np.array(given, dtype=np.int64)))
        key = f"reduction.{method}"
        return wholes(key, numbers(key, entries, (1,)), np.uint32, 0, LARGEST_THRESHOLD).tolist()

    return dispatch
