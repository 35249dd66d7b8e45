"""The grid searches that set the learners' defaults, and log-linear learning's loss on layouts outside its search.

`reproduce` uses none of these layouts by default.
"""

import json
from pathlib import Path
from statistics import mean

from harness import Table, generate, qosgame, read_table, require

TEMPERATURES = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
STEPS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]

FIRST_TEMPERATURES = [0.2, 0.25, 0.3, 0.4]
LAST_TEMPERATURES = [0.05, 0.08, 0.12]
TUNING_SEEDS = range(9001, 9013)
TEST_SEEDS = range(9101, 9131)
TARGET_PERCENT = 5
PAPER = "users = 50, high_share = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]"
OTHER_FAMILIES = {
    "priorities": "users = 50, high_share = 0.8, max_priority = 100",
    "complete-150": 'users = 150, graph = "complete", channels = 8, max_threshold = 20',
    "complete-300": 'users = 300, graph = "complete", channels = 12, max_threshold = 25',
}


def tune_q_learning() -> None:
    games = [
        generate(f"{users}-{seed}", f"--users {users} --seed {seed}")
        for users in [50, 55, 60]
        for seed in range(9001, 9005)
    ]
    table = Table("learning")
    for temperature in TEMPERATURES:
        for step in STEPS:
            command = f"simulate --dynamics q-learning --temperature {temperature} --step {step} --runs 10"
            runs = [end for game in games for end in qosgame(command, game).result["runs"]]
            means = {name: round(mean(end[name] for end in runs), 2) for name in ["satisfied", "value"]}
            table.add(temperature=temperature, step=step, **means)
    table.save()
    print("best:", max(table.rows, key=lambda row: row["satisfied"]))


def compare(table: Table, name: str, grid: str, seeds: range, methods: dict[str, str]) -> None:
    """Adds each method's loss where not all can be satisfied. An unproved optimum counts as its bound."""
    entries = {"optimum": 'method = "auto", iterations = 50000'} | methods
    listed = ", ".join(f"{{ name = {json.dumps(label)}, {settings} }}" for label, settings in entries.items())
    Path(f"{name}.toml").write_text(f"seeds = {list(seeds)}\nmethods = [{listed}]\ngenerate = {{ {grid} }}\n")
    require(qosgame(f"sweep {name}.toml -o {name}").result["failed"] == 0, f"a task of {name} failed")
    rows = read_table(Path(name, "results.csv"))
    games = [rows[start : start + len(entries)] for start in range(0, len(rows), len(entries))]
    crowded = [game for game in games if int(game[0]["satisfied"]) < int(game[0]["users"])]
    for place, method in enumerate(methods, 1):
        losses = [100 * (1 - float(game[place]["value"]) / int(game[0]["bound"])) for game in crowded]
        table.add(
            layouts=name,
            method=method,
            games=len(crowded),
            proved=sum(game[0]["status"] == "optimal" for game in crowded),
            loss_percent=round(mean(losses), 2),
            updates=round(mean(float(game[place]["updates"]) for game in crowded)),
        )


def measure_log_linear() -> None:
    table = Table("log-linear")
    learner = 'method = "log-linear", runs = 5'
    coolings = {
        f"cooling {first} to {last}": f"{learner}, first_temperature = {first}, last_temperature = {last}"
        for first in FIRST_TEMPERATURES
        for last in LAST_TEMPERATURES
    }
    compare(table, "tuning", PAPER, TUNING_SEEDS, coolings)
    rivals = {choice: f'method = "best-response", runs = 20, choice = "{choice}"' for choice in ["random", "tightest"]}
    methods = rivals | {f"{wakes} wakes": f"{learner}, wakes = {wakes}" for wakes in [100, 1000]}
    compare(table, "test", PAPER, TEST_SEEDS, methods)
    loss = table.rows[-1]["loss_percent"]
    for name, grid in OTHER_FAMILIES.items():
        compare(table, name, grid, TEST_SEEDS[:10], methods)
    table.save()
    print(f"1000 wakes lose {loss}%, which {'meets' if loss <= TARGET_PERCENT else 'misses'} the target")


def run() -> None:
    tune_q_learning()
    measure_log_linear()
