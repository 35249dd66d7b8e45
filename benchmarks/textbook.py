"""The textbook model of the optimum, solved by a peer: textbook.py SOLVER GAME SECONDS.

It prints the profile found and the bound as JSON. Each peer needs its own process, since both embed HiGHS.
"""

import itertools
import json
import math
import sys
from pathlib import Path

# The variable of user n and channel c is n * channels + c. A row is its terms and its upper limit.
Row = tuple[dict[int, int], int]


def read_game(path: Path) -> tuple[list[list[int]], list[list[int]]]:
    """Thresholds and neighbour lists, for the forms that the benchmark's games have."""
    game = json.loads(path.read_text())
    thresholds = game.get("thresholds") or [
        [int(rate / demand + 1e-9) for rate in game["rates"]] for demand in game["demands"]
    ]
    graph, pairs = game["graph"], itertools.combinations(range(len(thresholds)), 2)
    if graph == "complete":
        edges = list(pairs)
    elif "edges" in graph:
        edges = [(a - 1, b - 1) for a, b in graph["edges"]]
    else:
        points = graph["positions"]
        edges = [(a, b) for a, b in pairs if math.dist(points[a], points[b]) <= graph["range"]]
    neighbours: list[list[int]] = [[] for _ in thresholds]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    return thresholds, neighbours


def build(thresholds: list[list[int]], neighbours: list[list[int]]) -> list[Row]:
    channels = len(thresholds[0])
    rows: list[Row] = []
    for user, near in enumerate(neighbours):
        rows.append(({user * channels + channel: 1 for channel in range(channels)}, 1))
        for channel, threshold in enumerate(thresholds[user]):
            if threshold <= len(near):
                crowd = {other * channels + channel: 1 for other in near}
                rows.append((crowd | {user * channels + channel: len(near) - threshold + 1}, len(near)))
    return rows


def by_highs(variables: int, rows: list[Row], seconds: float) -> tuple[list[float], float]:
    import highspy

    solver = highspy.Highs()
    for option, value in [("output_flag", False), ("time_limit", seconds), ("mip_rel_gap", 0.0), ("threads", 2)]:
        solver.setOptionValue(option, value)
    everything = list(range(variables))
    solver.addVars(variables, [0] * variables, [1] * variables)
    solver.changeColsIntegrality(variables, everything, [highspy.HighsVarType.kInteger] * variables)
    solver.changeColsCost(variables, everything, [1] * variables)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for terms, most in rows:
        solver.addRow(-highspy.kHighsInf, most, len(terms), list(terms), list(terms.values()))
    solver.run()
    solution = solver.getSolution()
    return list(solution.col_value) if solution.value_valid else [], solver.getInfo().mip_dual_bound


def by_cp_sat(variables: int, rows: list[Row], seconds: float, workers: int) -> tuple[list[float], float]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    seats = [model.new_bool_var("") for _ in range(variables)]
    for terms, most in rows:
        model.add(cp_model.LinearExpr.weighted_sum([seats[seat] for seat in terms], list(terms.values())) <= most)
    model.maximize(cp_model.LinearExpr.sum(seats))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [], math.inf
    return [solver.value(seat) for seat in seats], solver.best_objective_bound


def main(solver: str, game: str, seconds: str) -> None:
    thresholds, neighbours = read_game(Path(game))
    users, channels = len(thresholds), len(thresholds[0])
    problem = (users * channels, build(thresholds, neighbours), float(seconds))
    seats, bound = by_highs(*problem) if solver == "highs" else by_cp_sat(*problem, int(solver.removeprefix("cp-sat-")))
    profile = [0] * users
    for seat, taken in enumerate(seats):
        if taken > 0.5:
            profile[seat // channels] = seat % channels + 1
    print(
        json.dumps(
            {"value": users - profile.count(0), "bound": math.floor(min(bound, users) + 1e-6), "profile": profile}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
