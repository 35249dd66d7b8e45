"""One plan that switches nobody off, by CP-SAT: keep_on_peer.py GAME SECONDS [MAX_CHANGES].

Everyone must be active today, with the utilities 1, 0 and -1. Without a limit on the changes it goes a component at a
time. It prints the plan, its bounds and its own time as JSON.
"""

import json
import math
import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model

from models import Problem, read_game
from replanning_peer import components, is_content

WORKERS = 8
# A component gets at most one part in so many of the time left, so that a hard one does not starve the rest.
SHARES = 8


def replan(
    whole: Problem, current: list[int], members: list[int], max_changes: int, seconds: float
) -> tuple[list[int], int, int]:
    """The members' strategies, and limits on how many of them are satisfied and on their changes."""
    model, channels = cp_model.CpModel(), range(whole.channels)
    seats = {(user, channel): model.new_bool_var("") for user in members for channel in channels}
    satisfied = {seat: model.new_bool_var("") for seat in seats}
    for user in members:
        model.add_exactly_one(seats[user, channel] for channel in channels)
    for (user, channel), seat in seats.items():
        crowd = cp_model.LinearExpr.sum([seats[other, channel] for other in whole.neighbours[user]])
        model.add_implication(satisfied[user, channel], seat)
        model.add(crowd < whole.thresholds[user][channel]).only_enforce_if(satisfied[user, channel])
    changes = len(members) - cp_model.LinearExpr.sum([seats[user, current[user] - 1] for user in members])
    model.add(changes <= max_changes)
    weight = max_changes + 1
    model.maximize(weight * cp_model.LinearExpr.sum(list(satisfied.values())) - changes)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [current[user] for user in members], len(members), 0
    profile = [1 + channel for user in members for channel in channels if solver.value(seats[user, channel])]
    score = math.floor(solver.best_objective_bound + 1e-6)
    served = sum(solver.value(literal) for literal in satisfied.values())
    return profile, min((score + max_changes) // weight, len(members)), max(weight * served - score, 0)


def main(game: str, seconds: str, max_changes: str | None = None) -> None:
    whole = Problem(*read_game(Path(game)), "optimum", float(seconds))
    current: list[int] = json.loads(Path(game).read_text())["current"]
    started, profile, changes_bound = time.perf_counter(), list(current), 0
    parts = [own for own in components(whole.neighbours) if not all(is_content(whole, current, user) for user in own)]
    parts = [[user for own in parts for user in own]] if max_changes else sorted(parts, key=len)
    served = whole.users - sum(map(len, parts))
    for place, members in enumerate(parts):
        share = max(whole.seconds - (time.perf_counter() - started), 0.01) / min(len(parts) - place, SHARES)
        own, most, fewest = replan(whole, current, members, int(max_changes or len(members)), share)
        served, changes_bound = served + most, changes_bound + fewest
        for user, strategy in zip(members, own, strict=True):
            profile[user] = strategy
    changes = sum(before != after for before, after in zip(current, profile, strict=True))
    limits = {"bound": 2 * served - whole.users, "changes_bound": changes_bound}
    print(json.dumps({"profile": profile, "changes": changes, "seconds": time.perf_counter() - started} | limits))


if __name__ == "__main__":
    main(*sys.argv[1:])
