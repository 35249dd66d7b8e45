"""The grid search that sets Q-learning's defaults, on layouts that `reproduce` does not use by default."""

from statistics import mean

from harness import Table, generate, qosgame

TEMPERATURES = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
STEPS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]


def run() -> None:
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
