"""`reduce` and `stress`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._call import MEMORY, Call, Common, Outcome
from ._flags import documented
from ._game import FilePath, Game
from ._instances import Instance, Reduction, Triples, dispatcher, place_triples
from ._profiles import Profile, place_profile
from ._record import Record
from ._results import Allocation, Answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ReducedGame(Game):
    """The game of a matching instance. Its optimum reaches `target` exactly when there is a perfect matching."""

    target: int


class Decision(Record):
    """Whether an instance has a perfect matching; None when the limits ended first."""

    perfect_matching: bool | None
    matching: list[list[str]]
    target: int
    reason: str
    answer: Answer | None


class MatchedProfile(Allocation):
    """The profile that a perfect matching gives."""

    value: int
    target: int


class Matching(Record):
    """The matching that a profile gives."""

    is_perfect: bool
    matching: list[list[str]]
    target: int


@documented
def reduce(
    triples: Triples,
    *,
    decide: bool = False,
    method: str = "auto",
    matching: Triples | None = None,
    profile: Profile | None = None,
    reduction: Reduction | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Any:
    """Turns a matching instance into a ReducedGame, by Theorem 2 or by your own `reduction`.

    With `decide` it returns a Decision, with `matching` a MatchedProfile, and with `profile` a Matching.
    """
    call = Call("reduce", locals(), "triples", "reduction")
    call.operands.append(place_triples(call, "triples", triples))
    call.keywords["matching"] = None if matching is None else place_triples(call, "matching", matching)
    call.keywords["profile"] = place_profile(call, "profile", profile)
    call.reduction = dispatcher(reduction)
    if decide or matching is not None or profile is not None:
        record = Decision if decide else Matching if matching is None else MatchedProfile
        return call.run(lambda outcome: record(outcome.fields, text=outcome.text))

    def build(outcome: Outcome) -> ReducedGame:
        game = ReducedGame._around(outcome.made_game())
        game.target = outcome.fields["target"]
        return game

    call.output_to_memory()
    return call.run(build)


class SizeRow(Record):
    """How the methods fared on the matching instances of one size."""

    size: int
    cases: int
    yes: int
    planted: int
    found: dict[str, int]
    proof_seconds: dict[str, float]


class Campaign(Record):
    """The counts of one campaign."""

    campaign: str
    cases: int
    failures: int
    by_size: list[SizeRow]


class Counterexample(Record):
    """A shrunk case on which a claim fails. It has a `file` only if `stress` was given a folder."""

    campaign: str
    claim: str
    detail: str
    file: str | None

    def __init__(self, fields: dict[str, Any], game: Game | None = None) -> None:
        self._saved: str = fields.pop("saved")
        super().__init__(fields, game)

    @property
    def case(self) -> Game | Instance:
        saved = json.loads(self._saved)
        return Game.from_dict(saved["game"]) if "game" in saved else Instance(saved["triples"])


class Findings(Record):
    """The result of stress campaigns."""

    cases: int
    failures: int
    counterexamples: list[Counterexample]
    campaigns: list[Campaign]


@documented
def stress(
    campaigns: str | Iterable[str] = (),
    *,
    cases: int | None = None,
    max_size: int | None = None,
    method: str | Iterable[str] | None = None,
    replay: Counterexample | FilePath | None = None,
    reduction: Reduction | None = None,
    output: FilePath | None = None,
    **common: Unpack[Common],
) -> Findings:
    """Tries to break the reduction, the theorems or the solvers. With a `reduction` of your own, it tests that."""
    call = Call("stress", locals(), "campaigns", "reduction")
    call.operands += [campaigns] if isinstance(campaigns, str) else campaigns
    call.reduction = dispatcher(reduction)
    if reduction is not None and replay is None:
        call.operands = call.operands or ["reduction"]
        if "reduction" not in call.operands:
            raise ValueError("reduction: only the campaign `reduction` tests one")
    if isinstance(replay, Counterexample):
        call.keywords["replay"] = call.hold("replay", replay._saved)
    call.output_to_memory()

    def build(outcome: Outcome) -> Findings:
        for found in outcome.fields["counterexamples"]:
            path = found["file"]
            found["saved"] = call.inputs.get(path) or outcome.content(path)
            if path in call.inputs or path.startswith(MEMORY + os.sep):
                found["file"] = None
        lines = (line for line in outcome.text.splitlines() if "--replay <" not in line)
        return Findings(outcome.fields, text="\n".join(lines))

    return call.run(build)
