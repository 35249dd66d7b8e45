"""The commands that make a game, or a file from one."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from . import _native
from ._call import MEMORY, Call, Common, Outcome
from ._flags import documented
from ._game import FilePath, Game
from ._instances import Instance
from ._profiles import Profile
from ._results import Map, Written, draw
from ._solving import Objective

if TYPE_CHECKING:
    from typing_extensions import Unpack


@documented
def generate(
    *,
    users: int | None = None,
    graph: Literal["geometric", "complete", "random"] | None = None,
    side: float | None = None,
    keep_density: bool = False,
    range: float | None = None,
    edge_probability: float | None = None,
    rates: ArrayLike | None = None,
    channels: int | None = None,
    high_share: float | None = None,
    low_demand: float | None = None,
    high_demand: float | None = None,
    demands: ArrayLike | None = None,
    fading: float | None = None,
    spread_demands: bool = False,
    max_priority: int | None = None,
    availability: float | None = None,
    contention: ArrayLike | None = None,
    max_threshold: int | None = None,
    min_threshold: int | None = None,
    homogeneous: Literal["users", "channels", "both"] | None = None,
    matching: str | None = None,
    size: int | None = None,
    triples: int | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Any:
    """Draws a Game, by default in the paper's set-up, or with `matching` an Instance."""
    call = Call("generate", locals())
    call.output_to_memory()

    def build(outcome: Outcome) -> Game | Instance:
        if outcome.game:
            return Game._around(outcome.game)
        return Instance._of(_native.parse_triples(outcome.content(outcome.fields["output"])))

    return call.run(build)


@overload
def export(
    game: Game | FilePath,
    to: str,
    *,
    objective: Objective = ...,
    numbered_variables: bool = ...,
    price_rows: bool = ...,
    output: None = None,
    **common: Unpack[Common],
) -> str: ...
@overload
def export(
    game: Game | FilePath,
    to: str,
    *,
    objective: Objective = ...,
    numbered_variables: bool = ...,
    price_rows: bool = ...,
    output: FilePath,
    **common: Unpack[Common],
) -> Written: ...
@documented
def export(
    game: Game | FilePath,
    to: str,
    *,
    objective: Objective = "optimum",
    numbered_variables: bool = False,
    price_rows: bool = False,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> str | Written:
    """Writes a game for another tool. Without `output`, it returns the text."""
    call = Call("export", locals(), "game")
    call.add_game(game)
    if call.output_to_memory():
        return call.run(lambda outcome: outcome.content(MEMORY))
    return call.run(lambda outcome: Written(outcome.fields, text=outcome.text))


@documented
def plot(
    game: Game | FilePath,
    profile: Profile | None = None,
    *,
    current: Profile | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Map:
    """Draws a game, with its users coloured by `profile`, or else by today's plan. Changes get a ring."""
    return draw(Call("plot", locals(), "game", "profile"), game, profile)


def schema() -> dict[str, Any]:
    """The JSON Schema of the game file."""
    return dict(json.loads(_native.GAME_SCHEMA))
