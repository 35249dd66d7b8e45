"""From today's channels to a plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from ._call import Call, Common
from ._flags import documented
from ._game import FilePath, Game
from ._profiles import Profile, place_profile
from ._results import Allocation, Effort, Tally

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack


class Plan(Allocation):
    """A profile, and proved limits on the welfare and the changes of a best plan."""

    value: int
    bound: int
    changes: int
    changes_bound: int
    score: float | None
    score_bound: float | None
    status: Literal["optimal", "feasible"]
    current: NDArray[np.int64]
    changed: list[int]
    before: Tally
    after: Tally
    worst_excess: int
    worst_excess_before: int
    satisfied_if_kept_on: int | None
    method: str
    seconds: float
    techniques: list[Effort]
    names: list[str] | None
    channel_names: list[str] | None

    @property
    def is_optimal(self) -> bool:
        return self.status == "optimal"

    def changes_to_dataframe(self) -> pd.DataFrame:
        """The rows of the allocation whose channel changes."""
        return self.to_dataframe().iloc[[number - 1 for number in self.changed]]


@documented
def replan(
    game: Game | FilePath,
    *,
    current: Profile | None = None,
    change_cost: float | None = None,
    allow_suffering: bool = False,
    keep_on: bool = False,
    max_changes: int | None = None,
    method: str = "auto",
    verbose: bool = False,
    techniques: str | Sequence[str] | None = None,
    allocation: FilePath | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Plan:
    """The highest welfare by the fewest changes to today's plan. The default time limit is 60 s."""
    call = Call("replan", locals(), "game")
    game = call.add_game(game)
    call.keywords["current"] = place_profile(call, "current", current)
    return call.run(lambda outcome: Plan(outcome.fields, game, outcome.text))
