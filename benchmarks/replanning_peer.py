"""One replanning, solved by a peer, a component at a time: replanning_peer.py SOLVER GAME SECONDS.

One unit of welfare outweighs all changes in a component. It prints the plan, its bounds and its own time as JSON.
"""

import importlib
import json
import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from models import Problem, read_game
from peer import by_peer


def components(neighbours: list[list[int]]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for root in (user for user in range(len(neighbours)) if user not in seen):
        members = [root]
        seen.add(root)
        for user in members:
            members += [other for other in neighbours[user] if other not in seen]
            seen.update(neighbours[user])
        yield members


def is_content(whole: Problem, current: list[int], user: int) -> bool:
    crowd = sum(current[other] == current[user] for other in whole.neighbours[user])
    return current[user] > 0 and crowd < whole.thresholds[user][current[user] - 1]


def replan(
    solver: str, whole: Problem, members: list[int], homes: list[int], seconds: float
) -> tuple[list[int], int, int]:
    """The members' strategies, and limits on their gain and on their changes."""
    places, weight = {user: place for place, user in enumerate(members)}, len(members) + 1
    edges = [(places[a], places[b]) for a in members for b in whole.neighbours[a] if a < b]
    gains = [whole.gains[user] for user in members]
    problem = Problem([whole.thresholds[user] for user in members], gains, edges, "optimum", seconds)
    for place, home in enumerate(homes):
        for strategy, seat in enumerate(problem.seats(place), 1):
            problem.costs[seat] = weight * gains[place] + (strategy == home) - (home == 0)
    seats, bound = by_peer(solver, problem)
    profile, active = problem.profile(seats), sum(home > 0 for home in homes)
    score = math.floor(min(bound, weight * sum(gains) + active) + 1e-6) - active
    gain = sum(gain for gain, strategy in zip(gains, profile, strict=True) if strategy)
    return profile, min((score + len(members)) // weight, sum(gains)), max(weight * gain - score, 0)


def main(solver: str, game: str, seconds: str) -> None:
    importlib.import_module("ortools.sat.python.cp_model" if solver.startswith("cp-sat") else "highspy")
    whole = Problem(*read_game(Path(game)), "optimum", float(seconds))
    current: list[int] = json.loads(Path(game).read_text())["current"]
    started, profile, bound, changes_bound = time.perf_counter(), list(current), 0, 0
    for members in sorted(components(whole.neighbours), key=len):
        if all(is_content(whole, current, user) for user in members):
            bound += sum(whole.gains[user] for user in members)
            continue
        left = max(whole.seconds - (time.perf_counter() - started), 0.01)
        own, most, fewest = replan(solver, whole, members, [current[user] for user in members], left)
        bound, changes_bound = bound + most, changes_bound + fewest
        for user, strategy in zip(members, own, strict=True):
            profile[user] = strategy
    changes = sum(before != after for before, after in zip(current, profile, strict=True))
    limits = {"bound": bound, "changes_bound": changes_bound, "seconds": time.perf_counter() - started}
    print(json.dumps({"profile": profile, "changes": changes} | limits))


if __name__ == "__main__":
    main(*sys.argv[1:])
