"""qosgame beside CP-SAT, HiGHS and GCG: the same games, limits and machine."""

import json
import os
import sys
from dataclasses import replace
from importlib.metadata import version
from math import ceil
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from families import Task, tasks
from harness import RESULTS, ROOT, Run, Table, measure, qosgame, read_table, require

CP_SAT = ["cp-sat-8-conditional", "cp-sat-8", "cp-sat-2"]
# Each contender, and the runs of which it takes the best one on each task.
CONTENDERS = {"qosgame": ["auto"], "CP-SAT": CP_SAT, "HiGHS": ["highs"], "GCG": ["gcg"]}

Rows = list[dict[str, Any]]


def solvers_for(task: Task) -> list[str]:
    """CP-SAT meets every task; the others meet the families that they are made for."""
    if task.objective != "optimum" or task.family == "wifi":
        return ["auto", *CP_SAT[:2]]
    return ["auto", *CP_SAT, "highs", *["gcg"] * (task.family == "paper")]


def solve(solver: str, task: Task) -> Run:
    if solver == "auto":
        return qosgame(f"solve --objective {task.objective} --time-limit {task.seconds}", task.game)
    script = ROOT / "benchmarks" / "textbook.py"
    answer = measure(sys.executable, script, solver, task.game, task.objective, task.seconds, may_crash=True)
    if answer.result["value"] is not None:
        Path("answer.json").write_text(json.dumps(answer.result))
        verdict = qosgame("check", task.game, "answer.json").result
        is_fit = verdict["welfare"] == answer.result["value"] and (verdict["is_nash"] or task.objective == "optimum")
        require(is_fit, f"{solver} fails the checker on {task}")
    return answer


def cut_short(task: Task, solver: str, earlier: Rows) -> Task:
    """Only CP-SAT's best run counts, so none needs longer than one that has proved the task."""
    rivals = [row for row in earlier if solver in CP_SAT and row["solver"] in CP_SAT and row["proved"]]
    return replace(task, seconds=min([task.seconds, *(ceil(row["seconds"]) for row in rivals)]))


def width(row: dict[str, Any]) -> float:
    return float("inf") if row["value"] is None else float(abs(row["bound"] - row["value"]))


def rank(row: dict[str, Any]) -> tuple[float, float]:
    """The narrower interval is ahead, and then the faster run."""
    return width(row), row["seconds"]


def best_per_task(rows: Rows, solvers: list[str]) -> Rows:
    """A time-out counts at its limit."""
    best: dict[tuple[str, str], dict[str, Any]] = {}
    for row in sorted(rows, key=rank):
        if row["solver"] in solvers:
            seconds = row["seconds"] if row["proved"] else row["limit"]
            best.setdefault((row["game"], row["objective"]), row | {"seconds": seconds})
    return list(best.values())


def summarise(rows: Rows) -> None:
    summary = Table("peers-summary")
    standing = {(row["game"], row["objective"]): rank(row) for row in best_per_task(rows, CONTENDERS["qosgame"])}
    for group in dict.fromkeys((row["family"], row["objective"]) for row in rows):
        for contender, solvers in CONTENDERS.items():
            if best := best_per_task([row for row in rows if (row["family"], row["objective"]) == group], solvers):
                summary.add(
                    family=group[0],
                    objective=group[1],
                    contender=contender,
                    games=len(best),
                    proved=sum(row["proved"] for row in best),
                    unanswered=sum(row["value"] is None for row in best),
                    left_open=sum(width(row) for row in best if row["value"] is not None),
                    ahead_of_qosgame=sum(rank(row) < standing[row["game"], row["objective"]] for row in best),
                    geometric_mean_seconds=round(geometric_mean(row["seconds"] for row in best), 3),
                    megabytes=max(row["megabytes"] for row in best),
                )
    summary.save()


def draw_cactus(rows: Rows) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for contender, colour, marker in [("qosgame", "#0072b2", "o"), ("CP-SAT", "#d55e00", "D")]:
        best = best_per_task(rows, CONTENDERS[contender])
        times = sorted(row["seconds"] for row in best if row["proved"])
        axes.plot(range(1, len(times) + 1), times, color=colour, marker=marker, markersize=4, label=contender)
    axes.set(xlabel=f"Tasks proved, of {len(best)}", ylabel="Seconds per task, whole process", yscale="log")
    axes.set_title(f"Proofs of optima and equilibria (OR-Tools {version('ortools')})")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(RESULTS / "cactus.svg", metadata={"Date": None})


def stored_rows() -> dict[tuple[str, ...], dict[str, Any]]:
    """The peers' rows of the last table, which a change to qosgame does not outdate."""
    rows = [row for row in read_table(RESULTS / "peers.csv") if row["solver"] != "auto"]
    numbers = ["limit", "value", "bound", "seconds", "megabytes"]
    return {
        (row["game"], row["objective"], row["solver"], row["limit"]): row
        | {name: json.loads(row[name] or "null") for name in numbers}
        | {"proved": row["proved"] == "True"}
        for row in rows
    }


def run(data: Path) -> None:
    table, stored = Table("peers"), stored_rows() if os.environ.get("KEEP_PEERS") else {}
    for task in tasks(data):
        first = len(table.rows)
        for solver in solvers_for(task):
            own = cut_short(task, solver, table.rows[first:])
            row = stored.get((task.name, task.objective, solver, str(own.seconds)))
            if row is None:
                answer = solve(solver, own)
                facts = {"family": task.family, "game": task.name, "objective": task.objective, "solver": solver}
                row = facts | {"limit": own.seconds, "proved": answer.proved} | answer.cells()
            table.add(**row)
        sign, rows = -1 if task.objective == "worst-nash" else 1, table.rows[first:]
        found = max(sign * row["value"] for row in rows if row["value"] is not None)
        bounds = [sign * row["bound"] for row in rows if row["bound"] is not None]
        require(min(bounds) >= found, f"a checked profile beats a bound on {task}")
    table.save()
    summarise(table.rows)
    draw_cactus(table.rows)
