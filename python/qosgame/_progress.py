"""Reports from a running command."""

import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """A solver's `objective`, `value` and `bound`, or else how many tasks are `done` of their `total`."""

    seconds: float
    objective: str | None = None
    value: int | None = None
    bound: int | None = None
    done: int | None = None
    total: int | None = None

    def __str__(self) -> str:
        if self.objective is None:
            return f"{self.seconds:.1f} s  {self.done} of {self.total}"
        return f"{self.seconds:.1f} s  {self.objective}: incumbent {self.value}, bound {self.bound}"


class StatusLine:
    """Rewrites one line of standard error, which works in terminals and in notebooks."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        self.width = max(self.width, len(str(progress)))
        print(f"\r{progress!s:{self.width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.width:
            print(file=sys.stderr)
