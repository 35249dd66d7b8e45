"""The dynamics, and what their runs return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from ._call import Call, Common
from ._charts import Charts, Figure
from ._drawing import Canvas, Given, present
from ._flags import documented
from ._game import FilePath, Game
from ._maps import draw_profile, draw_served
from ._profiles import Profile, place_profile
from ._record import Record
from ._results import Allocation, Map, draw

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack


class Step(Record):
    """The state after an update. `user` counts from 1; the start and Q-learning have none."""

    user: int | None
    from_: int | None
    to: int | None
    welfare: int
    potential: float


class Run(Allocation):
    """The end of one run of the dynamics."""

    value: int
    satisfied: int
    updates: int
    is_nash: bool
    trace: list[Step]


class UserClass(Record):
    """The users with one demand, or else the same thresholds, and the mean share of the runs that serve one."""

    demand: float | None
    thresholds: list[int] | None
    users: int
    served: float


class Summary(Record):
    """The welfare over all runs. `served` has, for each user, the share of the runs that leave it satisfied."""

    mean: float
    mean_low: float | None
    mean_high: float | None
    by_welfare: dict[int, int]
    served: NDArray[np.float64]
    classes: list[UserClass]
    jain_index: float | None


class Simulation(Record):
    """Independent runs of the dynamics."""

    runs: list[Run]
    summary: Summary
    names: list[str] | None
    channel_names: list[str] | None

    def __init__(
        self, fields: dict[str, Any], game: Game | None = None, text: str = "", charts: Charts | None = None
    ) -> None:
        super().__init__(fields, game, text)
        self._charts = charts or Charts({})

    @overload
    def plot(self, output: FilePath | None = None, *, ax: None = None, measure: None = None) -> Map: ...
    @overload
    def plot(self, output: FilePath | None = None, *, ax: None = None, measure: str) -> Figure: ...
    @overload
    def plot(self, output: FilePath | None = None, *, ax: Given, measure: str | None = None) -> Given: ...
    def plot(self, output: FilePath | None = None, *, ax: Canvas | None = None, measure: str | None = None) -> Any:
        """The map of the game, with each user's share of the runs. One run shows its channels.

        After `trace=True`, `measure="welfare"` or `"potential"` shows that against the updates instead.
        The figure goes to the file `output`, or onto matplotlib's `ax`.
        """
        if measure is not None:
            if not self._charts.names:
                raise ValueError("measure: only a simulation with `trace=True` records its updates")
            return self._charts.plot("welfare" if measure == "value" else measure, output, ax)
        if (game := self._game) is None:
            raise ValueError("this result does not hold its game; give both to `plot`")
        return present(
            output,
            ax,
            lambda path: draw(Call("plot", {"output": path}), game, self),
            lambda axes: (
                draw_served(axes[0], game, self.summary.served)
                if len(self.runs) > 1
                else draw_profile(axes[0], game, self.runs[0].profile, game.current)
            ),
        )

    def to_dataframe(self) -> pd.DataFrame:
        """A row per run."""
        import pandas as pd

        return pd.DataFrame(self._fields["runs"], columns=["value", "satisfied", "updates", "is_nash"])


@documented
def simulate(
    game: Game | FilePath,
    *,
    runs: int = 1,
    dynamics: Literal["best-response", "better-response", "q-learning", "log-linear"] = "best-response",
    choice: Literal["random", "tightest"] = "random",
    start: Profile | None = None,
    from_current: bool = False,
    trace: bool = False,
    temperature: float | None = None,
    step: float | None = None,
    slots: int | None = None,
    wakes: int | None = None,
    first_temperature: float | None = None,
    last_temperature: float | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Simulation:
    """Lets users update by themselves, and sums up who is served."""
    call = Call("simulate", locals(), "game")
    game = call.add_game(game)
    call.keywords["start"] = place_profile(call, "start", start)
    return call.run(lambda outcome: Simulation(outcome.fields, game, outcome.text, Charts(outcome.outputs)))
