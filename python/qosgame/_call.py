"""One call of a command: its inputs in memory, the wait, Ctrl-C, and what comes back."""

from __future__ import annotations

import atexit
import json
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from . import _native
from ._flags import as_arguments, in_terms_of_keywords
from ._functions import Function
from ._game import FilePath, Game, InputWarning, read
from ._progress import Progress, StatusLine

T = TypeVar("T")

# Output to this path, or below it, stays in memory.
MEMORY = "<memory>"
POLL_MILLISECONDS = 50
# How long Ctrl-C waits for the command to wind up.
GRACE_MILLISECONDS = 700


class Common(TypedDict, total=False):
    """The keywords that every command takes."""

    seed: int
    threads: int | None
    time_limit: float | None
    iterations: int | None
    encoding: str | None
    progress: bool | Callable[[Progress], object]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a command."""

    def __init__(self, collect: Callable[[], Any] = lambda: None) -> None:
        super().__init__("the best result so far is this exception's `result`")
        self._collect = collect

    @cached_property
    def result(self) -> Any:
        """What the call would have returned at a time limit. On a huge game, this waits for its last check."""
        return self._collect()

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupted, (), {"result": self.result}


@dataclass
class Outcome:
    """What a command left: its JSON, its text for a person, the game that it made, and output in memory."""

    fields: dict[str, Any]
    text: str
    game: _native.Game | None
    outputs: dict[str, bytes]

    def content(self, path: str) -> str:
        """The text that the command wrote to `path`, in memory or on disk."""
        return (self.outputs[path] if path in self.outputs else Path(path).read_bytes()).decode()

    def made_game(self) -> _native.Game:
        if self.game is None:
            raise RuntimeError("the command made no game")
        return self.game


class Call:
    """Made from a function's `locals()`: its `operands` are for the function to place, and the rest are flags."""

    def __init__(self, command: str, arguments: Mapping[str, Any], *operands: str) -> None:
        self.command = command
        self.keywords = {name: value for name, value in arguments.items() if name not in (*operands, "common")}
        self.keywords.update(arguments.get("common", {}))
        self.operands: list[str] = []
        self.inputs: dict[str, _native.Game | str | bytes] = {}
        self.reduction: Callable[..., object] | None = None
        self.functions: Mapping[str, Function] = {}

    def hold(self, name: str, content: _native.Game | str | bytes) -> str:
        """Keeps an input in memory, and returns the path under which the command finds it."""
        self.inputs[f"<{name}>"] = content
        return f"<{name}>"

    def add_game(self, game: Game | FilePath) -> Game:
        if isinstance(game, str | os.PathLike):
            path, game = os.fspath(game), read(game, encoding=self.keywords.get("encoding"))
            # Under its own path, the command knows not to write over it.
            self.inputs[path] = game._core
            self.operands.append(path)
        elif isinstance(game, Game):
            self.operands.append(self.hold("game", game._core))
        else:
            raise TypeError(f"game: must be a Game or the path of a game file, not a {type(game).__name__}")
        return game

    def output_to_memory(self) -> bool:
        """Keeps the output in memory unless the caller named a file. Returns whether it does."""
        if self.keywords.get("output") is None:
            self.keywords["output"] = MEMORY
        return self.keywords["output"] is MEMORY

    def run(self, build: Callable[[Outcome], T]) -> T:
        progress = self.keywords.pop("progress", None)
        arguments = ["qosgame", self.command, *as_arguments(self.command, self.keywords), "--", *self.operands]
        encoding = self.keywords.get("encoding")
        try:
            job = _native.Job(arguments, self.inputs, encoding, MEMORY, self.reduction, self.functions)
        except ValueError as error:
            raise ValueError(in_terms_of_keywords(str(error))) from None

        def collect() -> T:
            _wait(job, None)
            return build(self._finish(job))

        try:
            _wait(job, progress)
        except BaseException as cause:
            job.interrupt()
            for function in self.functions.values():
                function.stop()
            if not job.wait(GRACE_MILLISECONDS) and self.functions:
                # The interpreter would abort if it ended under a call that is still in compiled code.
                atexit.register(_wait, job, None)
            if isinstance(cause, KeyboardInterrupt):
                raise Interrupted(collect) from None
            raise
        return build(self._finish(job))

    def _reword(self, message: str) -> str:
        """The library names the file of an error. An input in memory has none, and a spec from a dict no lines."""
        message = re.sub(r"^<spec>: line \d+[,:] ", "", message)
        for path in self.inputs:
            message = message.removeprefix(f"{path}: ") if path.startswith("<") else message
        return in_terms_of_keywords(message)

    def _finish(self, job: _native.Job) -> Outcome:
        try:
            left = job.finish()
        except ValueError as error:
            # One with a traceback of its own comes from the caller's reduction.
            if error.__traceback__ and error.__traceback__.tb_next:
                raise
            raise ValueError(self._reword(str(error))) from None
        for kind, message in left["remarks"]:
            if kind == "warning":
                warnings.warn(in_terms_of_keywords(message), InputWarning, stacklevel=4)
        return Outcome(json.loads(left["json"] or "{}"), left["text"], left["game"], left["outputs"])


def _wait(job: _native.Job, progress: bool | Callable[[Progress], object] | None) -> None:
    started, line = time.monotonic(), StatusLine()
    show = progress if callable(progress) else line
    try:
        has_ended = False
        while not has_ended:
            has_ended = job.wait(POLL_MILLISECONDS)
            if log := job.log():
                sys.stderr.write(log)
            if progress and (report := job.progress()):
                show(Progress(time.monotonic() - started, **json.loads(report)))
    finally:
        line.close()
