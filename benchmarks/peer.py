"""One task, solved by a peer: peer.py SOLVER GAME OBJECTIVE SECONDS.

It prints the profile found and the bound as JSON. Each peer needs its own process, since several embed HiGHS.
"""

import json
import math
import sys
from pathlib import Path

from models import Problem, read_game, strengthening_rows, strongest_rows, textbook_rows

# The seats taken, and a limit from above on the signed gain.
Outcome = tuple[list[float], float]


def by_highs(problem: Problem, model: str) -> Outcome:
    import highspy

    rows = strongest_rows(problem) if model == "strong" else list(textbook_rows(problem))
    solver, count = highspy.Highs(), len(problem.costs)
    options = [("output_flag", False), ("time_limit", problem.seconds), ("mip_rel_gap", 0.0), ("threads", 2)]
    for option, value in options:
        solver.setOptionValue(option, value)
    everything = list(range(count))
    solver.addVars(count, [0] * count, [1] * count)
    # Once the loads are whole the rest is a matching, whose corners are whole too.
    whole = everything[problem.users * problem.channels :] if model == "strong" and problem.is_complete else everything
    solver.changeColsIntegrality(len(whole), whole, [highspy.HighsVarType.kInteger] * len(whole))
    solver.changeColsCost(count, everything, problem.costs)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for row in rows:
        solver.addRow(-highspy.kHighsInf, row.most, len(row.terms), list(row.terms), list(row.terms.values()))
    solver.run()
    solution, bound = solver.getSolution(), solver.getInfo().mip_dual_bound
    values = list(solution.col_value) if solution.value_valid else []
    if any(1e-6 < value < 1 - 1e-6 for value in values):
        loads = [round(values[variable]) for variable in whole]
        solver.changeColsBounds(len(whole), whole, loads, loads)
        solver.changeColsIntegrality(count, everything, [highspy.HighsVarType.kInteger] * count)
        solver.setOptionValue("time_limit", math.inf)
        solver.run()
        values = list(solver.getSolution().col_value)
    return values, bound


def by_cp_sat(problem: Problem, workers: int, form: str) -> Outcome:
    from ortools.sat.python import cp_model

    is_conditional = form == "conditional" or (form == "strong" and not problem.is_complete)
    if form == "strong":
        rows = strengthening_rows(problem) if is_conditional else strongest_rows(problem)
    else:
        rows = [] if is_conditional else list(textbook_rows(problem))
    model, total = cp_model.CpModel(), cp_model.LinearExpr
    seats = [model.new_bool_var("") for _ in problem.costs]
    for row in rows:
        model.add(total.weighted_sum([seats[seat] for seat in row.terms], list(row.terms.values())) <= row.most)
    for user in range(problem.users if is_conditional else 0):
        dormant, own = model.new_bool_var(""), [seats[seat] for seat in problem.seats(user)]
        model.add_exactly_one([dormant, *own])
        for channel, threshold in enumerate(problem.thresholds[user]):
            crowd = total.sum([seats[seat] for seat in problem.crowd(user, channel)])
            model.add(crowd < threshold).only_enforce_if(own[channel])
            if problem.is_nash:
                model.add(crowd >= threshold).only_enforce_if(dormant)
    model.maximize(total.weighted_sum(seats, problem.costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = problem.seconds
    solver.parameters.num_workers = workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [], math.inf
    return [solver.value(seat) for seat in seats], solver.best_objective_bound


def by_gcg(problem: Problem) -> Outcome:
    """Generic branch and price, with one block for each channel."""
    from pygcgopt import Model, quicksum

    model = Model()
    model.hideOutput()
    seats = [model.addVar(f"x{seat}", vtype="B", obj=-cost) for seat, cost in enumerate(problem.costs)]
    groups: dict[int | None, list[object]] = {}
    for number, row in enumerate(textbook_rows(problem)):
        total = quicksum(factor * seats[seat] for seat, factor in row.terms.items())
        groups.setdefault(row.channel, []).append(model.addCons(total <= row.most, name=f"r{number}"))
    model.addDecompositionFromConss(groups.pop(None), *groups.values())
    model.setParam("limits/time", problem.seconds)
    model.optimize()
    best = model.getBestSol() if model.getNSols() else None
    return [best[seat] for seat in seats] if best else [], -model.getDualbound()


def by_peer(solver: str, problem: Problem) -> Outcome:
    words = solver.split("-")
    if solver.startswith("cp-sat"):
        return by_cp_sat(problem, int(words[2]), words[-1])
    return by_highs(problem, words[-1]) if words[0] == "highs" else by_gcg(problem)


def main(solver: str, game: str, objective: str, seconds: str) -> None:
    problem = Problem(*read_game(Path(game)), objective, float(seconds))
    seats, bound = by_peer(solver, problem)
    profile = problem.profile(seats)
    value = sum(gain for gain, strategy in zip(problem.gains, profile, strict=True) if strategy)
    bound = problem.sign * math.floor(min(bound, max(problem.sign, 0) * sum(problem.gains)) + 1e-6)
    is_found = bool(seats) or not problem.is_nash
    print(json.dumps({"value": value if is_found else None, "bound": bound, "profile": profile}))


if __name__ == "__main__":
    main(*sys.argv[1:])
