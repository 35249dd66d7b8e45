"""The 33 games of the paper's set-up: every objective, beside the compact model and the reference brackets."""

from statistics import median

from harness import GAMES, Run, Table, qosgame, read_table, require


def require_within(run: Run, reference: dict[str, str], name: str) -> None:
    low, high = sorted([run.result["value"], run.result["bound"]])
    overlaps = low <= int(reference[f"{name}_at_most"]) and high >= int(reference[f"{name}_at_least"])
    require(overlaps, f"{reference['game']}: {name} leaves the reference bracket with {run.result}")


def run() -> None:
    table = Table("paper")
    for reference in read_table(GAMES / "reference.csv"):
        if not reference["game"].startswith("paper/"):
            continue
        game = GAMES / reference["game"]
        optimum = qosgame("solve --time-limit 10", game)
        compact = qosgame("solve --method milp --time-limit 3", game)
        best = qosgame("solve --objective best-nash --time-limit 10", game)
        worst = qosgame("solve --objective worst-nash --time-limit 20", game)
        searched = qosgame("solve --method cross-entropy --time-limit 1", game)
        require_within(optimum, reference, "optimum")
        require_within(compact, reference, "optimum")
        require_within(worst, reference, "worst_nash")
        table.add(
            game=game.stem,
            **optimum.cells(),
            **compact.cells("milp_"),
            **best.cells("best_"),
            **worst.cells("worst_"),
            reference_worst_width=int(reference["worst_nash_at_most"]) - int(reference["worst_nash_at_least"]),
            cross_entropy_value=searched.result["value"],
        )
    table.save()
    for name, prefix in [("optimum", ""), ("compact model", "milp_"), ("best", "best_"), ("worst", "worst_")]:
        proved = sum(row[f"{prefix}value"] == row[f"{prefix}bound"] for row in table.rows)
        times = [row[f"{prefix}seconds"] for row in table.rows if row["value"] < 50]
        memory = max(row[f"{prefix}megabytes"] for row in table.rows)
        print(f"{name}: {proved} of {len(table.rows)} proved, at most {memory} MB;", end=" ")
        print(f"on the {len(times)} with an optimum below 50, median {median(times):.3f} s, at most {max(times):.2f} s")
    reached = sum(row["cross_entropy_value"] == row["bound"] for row in table.rows)
    print(f"cross-entropy reaches the optimum in 1 s on {reached}")
