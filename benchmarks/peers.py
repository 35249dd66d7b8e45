"""qosgame beside HiGHS and CP-SAT on the textbook model: the same games, limits and machine."""

import json
import sys
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from families import games
from harness import RESULTS, ROOT, Run, Table, measure, qosgame, require

SOLVERS = ["auto", "milp", "highs", "cp-sat-2", "cp-sat-8"]
# Each contender, and the runs of which it takes the better one on each game.
CONTENDERS = {
    "qosgame": ["auto"],
    "qosgame --method milp": ["milp"],
    "HiGHS": ["highs"],
    "CP-SAT": ["cp-sat-2", "cp-sat-8"],
}

Rows = list[dict[str, Any]]


def solve(solver: str, game: Path, limit: int) -> Run:
    if solver in ("auto", "milp"):
        return qosgame(f"solve --method {solver} --time-limit {limit}", game)
    answer = measure(sys.executable, ROOT / "benchmarks" / "textbook.py", solver, game, limit)
    Path("answer.json").write_text(json.dumps(answer.result))
    require(
        qosgame("check", game, "answer.json").result["welfare"] == answer.result["value"],
        f"{solver} fails the checker on {game}",
    )
    return answer


def best_per_game(rows: Rows, solvers: list[str]) -> Rows:
    """A time-out counts at its limit."""
    best: dict[str, dict[str, Any]] = {}
    for row in sorted(rows, key=lambda row: (not row["proved"], row["seconds"] if row["proved"] else -row["value"])):
        if row["solver"] in solvers:
            best.setdefault(row["game"], row | {"seconds": row["seconds"] if row["proved"] else row["limit"]})
    return list(best.values())


def summarise(rows: Rows) -> None:
    summary = Table("peers-summary")
    for family in dict.fromkeys(row["family"] for row in rows):
        for contender, solvers in (CONTENDERS | {"the better peer": SOLVERS[2:]}).items():
            best = best_per_game([row for row in rows if row["family"] == family], solvers)
            totals = {name: sum(row[name] for row in best) for name in ["proved", "value", "bound"]}
            seconds = round(geometric_mean(row["seconds"] for row in best), 3)
            megabytes = max(row["megabytes"] for row in best)
            summary.add(
                family=family,
                contender=contender,
                games=len(best),
                **totals,
                geometric_mean_seconds=seconds,
                megabytes=megabytes,
            )
    summary.save()


def draw_cactus(rows: Rows) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (contender, solvers), colour, marker in zip(
        CONTENDERS.items(), ["#0072b2", "#56b4e9", "#e69f00", "#d55e00"], "os^D", strict=True
    ):
        times = sorted(row["seconds"] for row in best_per_game(rows, solvers) if row["proved"])
        axes.plot(range(1, len(times) + 1), times, color=colour, marker=marker, markersize=4, label=contender)
    axes.set(
        xlabel=f"Games proved, of {len(rows) // len(SOLVERS)}", ylabel="Seconds per game, whole process", yscale="log"
    )
    axes.set_title(f"Proofs of the optimum (highspy {version('highspy')}, OR-Tools {version('ortools')})")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(RESULTS / "cactus.svg", metadata={"Date": None})


def run(data: Path) -> None:
    table = Table("peers")
    for family, name, game in games(data):
        limit = 30 if family == "paper" else 10
        answers = {solver: solve(solver, game, limit) for solver in SOLVERS}
        for solver, answer in answers.items():
            table.add(family=family, game=name, solver=solver, limit=limit, proved=answer.proved, **answer.cells())
        found = max(answer.result["value"] for answer in answers.values())
        require(
            all(answer.result["bound"] >= found for answer in answers.values()),
            f"a bound on {name} is below a checked profile",
        )
    table.save()
    summarise(table.rows)
    draw_cactus(table.rows)
