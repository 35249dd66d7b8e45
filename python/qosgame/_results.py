"""What the commands on one game return. Attributes are named for the JSON fields."""

from __future__ import annotations

import io
import json
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from ._call import MEMORY, Call, Outcome
from ._drawing import Canvas, Given, present
from ._game import FilePath, Game
from ._maps import draw_profile
from ._profiles import Profile, place_profile
from ._record import Record

if TYPE_CHECKING:
    import pandas as pd


# The apostrophe that keeps a spreadsheet from running a cell.
GUARD = r"^'(?=[' \n]*[=+\-@\t\r])"


class Written(Record):
    """A file that a command wrote, and the sizes of its game."""

    output: str
    users: int
    channels: int
    edges: int


class Map(Record):
    """A game as SVG, which shows itself in a notebook."""

    users: int
    channels: int
    edges: int
    output: str | None

    @property
    def svg(self) -> str:
        return self._text

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


class Allocation(Record):
    """A result with a profile: 0 for a dormant user, and channels from 1."""

    profile: NDArray[np.int64]

    def to_dataframe(self) -> pd.DataFrame:
        """A row per user, with the columns of `--allocation`."""
        call = Call("check", {})
        game = call.add_game(self._own_game())
        add_profiles(call, self, None)
        return allocation_table(call, game)

    @overload
    def plot(self, output: FilePath | None = None, *, ax: None = None) -> Map: ...
    @overload
    def plot(self, output: FilePath | None = None, *, ax: Given) -> Given: ...
    def plot(self, output: FilePath | None = None, *, ax: Canvas | None = None) -> Any:
        """The map of the game, coloured by this profile. It goes to the file `output`, or onto matplotlib's `ax`."""
        game = self._own_game()
        current = getattr(self, "current", game.current)
        return present(
            output,
            ax,
            lambda path: draw(Call("plot", {"output": path}), game, self),
            lambda axes: draw_profile(axes[0], game, self.profile, current),
        )

    def _own_game(self) -> Game:
        if self._game is None:
            raise ValueError("this result does not hold its game; give both to `check` or `plot`")
        return self._game


class Generation(Record):
    """A line of a cross-entropy method's trace."""

    run: int
    samples: int
    current: int
    best: int
    certainty: float


class Certificate(Record):
    """A proof on disk, its model, and the shell command that checks one against the other."""

    objective: str
    model: str
    proof: str
    check: str


class Effort(Record):
    """What one technique cost, and how many of its slices improved the profile and the bound."""

    name: str
    seconds: float
    slices: int
    profiles: int
    bounds: int


class Answer(Allocation):
    """A checked profile, its welfare, and a proved bound on the true value."""

    value: int
    bound: int
    status: Literal["optimal", "feasible"]
    method: str
    seconds: float
    trace: list[Generation]
    techniques: list[Effort]
    certificates: list[Certificate]
    names: list[str] | None
    channel_names: list[str] | None

    @property
    def is_optimal(self) -> bool:
        """Whether the value is proved."""
        return self.status == "optimal"


class Interval(Record):
    """The range of a ratio; the ends meet when it is proved. An undefined end is None."""

    low: float | None
    high: float | None


class Sampled(Record):
    """The welfare that runs of Algorithm 2 reached."""

    runs: int
    best: int
    worst: int
    mean: float


class Losses(Record):
    """Shortfalls from the optimum, in percent of it."""

    best_nash: Interval
    worst_nash: Interval
    sampled_best: Interval
    sampled_mean: Interval
    sampled_worst: Interval


class Gap(Record):
    """The optimum, the extreme equilibria, and what selfish users reach."""

    optimum: Answer
    best_nash: Answer
    worst_nash: Answer
    sampled: Sampled
    loss_percent: Losses
    techniques: list[Effort]
    price_of_anarchy: Interval
    price_of_stability: Interval
    certificates: list[Certificate]
    names: list[str] | None
    channel_names: list[str] | None

    def to_dataframe(self) -> pd.DataFrame:
        """The allocation of the optimum."""
        return self.optimum.to_dataframe()


class Tally(Record):
    """What a profile achieves, as `check` counts it."""

    welfare: int
    is_nash: bool
    satisfied: int
    dormant: int
    suffering: int
    can_improve: list[int]


class Verdict(Tally):
    """What a profile achieves. `can_improve` counts users from 1."""

    names: list[str] | None
    channel_names: list[str] | None

    def __init__(self, outcome: Outcome, game: Game, call: Call) -> None:
        super().__init__(outcome.fields, game, outcome.text)
        # The caller may change its arrays before asking for the table, so the verdict keeps their text.
        texts = {path: held for path, held in call.inputs.items() if isinstance(held, str | bytes)}
        self._checked = game, texts, call.operands[1:], call.keywords["current"]

    def to_dataframe(self) -> pd.DataFrame:
        """The allocation that was checked."""
        game, texts, profiles, current = self._checked
        call = Call("check", {"current": current})
        call.add_game(game)
        call.inputs.update(texts)
        call.operands += profiles
        return allocation_table(call, game)


class Info(Record):
    """A game's size, and the theorems that apply to it."""

    users: int
    channels: int
    edges: int
    complete_graph: bool
    theorems: list[int]
    homogeneous_users: bool
    homogeneous_channels: bool
    update_bound: int
    price_of_anarchy_bound: float | None
    alpha_bound: int
    spatial_anarchy_bound: float | None


class Equilibrium(Allocation):
    """One equilibrium of an enumeration."""

    value: int


class Census(Record):
    """The pure equilibria, counted by welfare."""

    count: int
    complete: bool
    by_welfare: dict[int, int]

    def __init__(self, outcome: Outcome, game: Game) -> None:
        super().__init__(outcome.fields, game, outcome.text)
        lines = outcome.outputs.get(MEMORY)
        self.equilibria: list[Equilibrium] | None = (
            None if lines is None else [Equilibrium(json.loads(line), game) for line in lines.splitlines()]
        )


def add_profiles(call: Call, profile: Profile | None, current: Profile | None) -> None:
    call.operands += filter(None, [place_profile(call, "profile", profile)])
    call.keywords["current"] = place_profile(call, "current", current)


def draw(call: Call, game: Game | FilePath, profile: Profile | None) -> Map:
    call.add_game(game)
    add_profiles(call, profile, call.keywords.get("current"))
    is_in_memory = call.output_to_memory()

    def build(outcome: Outcome) -> Map:
        svg = outcome.content(outcome.fields["output"])
        return Map(outcome.fields | ({"output": None} if is_in_memory else {}), text=svg)

    return call.run(build)


def allocation_table(check: Call, game: Game) -> pd.DataFrame:
    """The allocation of a call of `check` that has its inputs."""
    import pandas as pd

    check.keywords["allocation"] = MEMORY
    sheet = io.BytesIO(check.run(lambda outcome: outcome.outputs[MEMORY]))
    texts, counts = (
        ["user", "channel_name", "previous_channel_name", "reason"],
        ["threshold", "previous_channel", "source_row"],
    )
    kinds = dict.fromkeys(texts, "string") | dict.fromkeys(counts, "Int64")
    table = pd.read_csv(sheet, dtype=kinds, keep_default_na=False, na_values=[""])
    # The sheet has guarded text, where the game has the nodes themselves.
    for column in ["channel_name", "previous_channel_name"]:
        table[column] = table[column].str.replace(GUARD, "", regex=True)
    table["user"] = pd.Series(game.nodes)
    return table
