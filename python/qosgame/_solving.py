"""The commands that report on one game."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from ._call import MEMORY, Call, Common
from ._flags import documented
from ._game import FilePath, Game
from ._profiles import Profile, place_profile
from ._results import Answer, Census, Gap, Info, Verdict, add_profiles

if TYPE_CHECKING:
    from typing_extensions import Unpack

Objective = Literal["optimum", "best-nash", "worst-nash"]


@documented
def gap(
    game: Game | FilePath,
    *,
    runs: int = 20,
    verbose: bool = False,
    techniques: str | Sequence[str] | None = None,
    proof: FilePath | None = None,
    allocation: FilePath | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Gap:
    """How far the equilibria fall short of the optimum. The default time limit is 20 s."""
    call = Call("gap", locals(), "game")
    game = call.add_game(game)
    return call.run(lambda outcome: Gap(outcome.fields, game, outcome.text))


@documented
def solve(
    game: Game | FilePath,
    *,
    objective: Objective = "optimum",
    method: str = "auto",
    start: Profile | None = None,
    verbose: bool = False,
    techniques: str | Sequence[str] | None = None,
    proof: FilePath | None = None,
    trace: bool = False,
    samples: int | None = None,
    elite: float | None = None,
    smoothing: float | None = None,
    patience: int | None = None,
    restarts: int | None = None,
    allocation: FilePath | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Answer:
    """The optimum, or the best or worst equilibrium. The default time limit is 60 s, and 10 s for heuristics."""
    call = Call("solve", locals(), "game")
    game = call.add_game(game)
    call.keywords["start"] = place_profile(call, "start", start)
    return call.run(lambda outcome: Answer(outcome.fields, game, outcome.text))


@documented
def check(
    game: Game | FilePath,
    profile: Profile | None = None,
    *,
    current: Profile | None = None,
    allocation: FilePath | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Verdict:
    """Recounts a profile, or else today's plan: its welfare, and whether it is an equilibrium."""
    call = Call("check", locals(), "game", "profile")
    game = call.add_game(game)
    add_profiles(call, profile, current)
    return call.run(lambda outcome: Verdict(outcome, game, call))


@documented
def info(game: Game | FilePath, *, output: FilePath | None = None, **common: Unpack[Common]) -> Info:
    """A game's size, and the theorems that apply to it."""
    call = Call("info", locals(), "game")
    call.add_game(game)
    return call.run(lambda outcome: Info(outcome.fields, text=outcome.text))


@documented
def enumerate(
    game: Game | FilePath,
    *,
    limit: int | None = None,
    stream: bool | FilePath = False,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Census:
    """Counts all pure equilibria by welfare. With `stream=True`, the result's `equilibria` lists them."""
    call = Call("enumerate", locals(), "game")
    game = call.add_game(game)
    call.keywords["stream"] = MEMORY if stream is True else stream or None
    return call.run(lambda outcome: Census(outcome, game))
