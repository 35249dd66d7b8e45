"""`extremal`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from ._call import Call, Common, Outcome
from ._flags import documented
from ._game import FilePath, Game
from ._record import Record
from ._results import Answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Extreme(Record):
    """The `game` with the largest price that a search found. No game of its kind exceeds `bound`."""

    price: float
    bound: float
    optimum: Answer
    equilibrium: Answer
    tried: int
    users: int
    channels: int
    edges: int
    output: str | None

    def __init__(self, outcome: Outcome, is_in_memory: bool) -> None:
        self.game = Game._around(outcome.made_game())
        if is_in_memory:
            outcome.text = outcome.text.removeprefix(f"Wrote {outcome.fields.pop('output')}: ")
        super().__init__(outcome.fields, self.game, outcome.text)


@documented
def extremal(
    *,
    users: int,
    channels: int,
    max_threshold: int,
    min_threshold: int = 1,
    graph: Literal["any", "geometric", "complete"] = "any",
    price: Literal["anarchy", "stability"] = "anarchy",
    max_alpha: int | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Extreme:
    """Searches small games for the largest price of anarchy or of stability. The default time limit is 10 s."""
    call = Call("extremal", locals())
    is_in_memory = call.output_to_memory()
    return call.run(lambda outcome: Extreme(outcome, is_in_memory))
