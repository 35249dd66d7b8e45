"""Crowded games of 200 to 3,000 users, on which few values are proved and the width of the interval counts."""

from pathlib import Path
from statistics import mean
from typing import Any

from contest import Contest, Task
from harness import Table, generate, qosgame
from shapes import draw

# Not used while tuning.
FIRST_SEED = 5000
GAMES_PER_SIZE = 30
# The limit of `gap`, by the number of users.
ZOO_SECONDS = {200: 5, 1000: 10}
PEERS = ["cp-sat-8-strong", "highs-strong"]
# Users, and the seed of a zoo game: dense random, plane and hotspots. At 1,000 users, the peers overrun by minutes.
CONTESTED = [(200, FIRST_SEED + 2), (200, FIRST_SEED + 4), (200, FIRST_SEED + 5)]
CONTEST_SECONDS = 5
# Two each of the dense random, plane, hotspots and bipartite graphs.
DENSE_PLACES = [2, 12, 4, 14, 5, 15, 9, 19]
LEARNING_SECONDS = 2
SEARCHES = [
    "--method local-search",
    "--method cross-entropy",
    "--method cross-entropy --smoothing 0",
    "--techniques annealing",
    "--techniques weighting-search",
]


def width(answer: dict[str, Any]) -> float:
    """The interval over its upper end."""
    low, high = sorted([answer["value"], answer["bound"]])
    return float((high - low) / max(high, 1))


def measure_widths() -> None:
    table = Table("crowded-zoo")
    for users, seconds in ZOO_SECONDS.items():
        for game in (draw(users, FIRST_SEED + place) for place in range(GAMES_PER_SIZE)):
            gap = qosgame(f"gap --time-limit {seconds}", game)
            cells: dict[str, object] = {}
            for objective in ["optimum", "worst_nash"]:
                answer = gap.result[objective]
                cells |= {f"{objective}_{end}": answer[end] for end in ["value", "bound"]}
                cells[f"{objective}_width"] = round(width(answer), 4)
            table.add(users=users, game=game.stem, **cells, seconds=gap.seconds, megabytes=gap.megabytes)
    table.save()
    for users in ZOO_SECONDS:
        for column in ["optimum_width", "worst_nash_width"]:
            widths = [row[column] for row in table.rows if row["users"] == users]
            print(f"{users} users, mean {column}: {mean(widths):.4f}")


def default_game(users: int) -> Path:
    return generate(f"default-{users}", f"--users {users} --seed {FIRST_SEED}")


def compare_searches() -> None:
    table = Table("crowded-searches")
    for users in [1000, 3000]:
        game = default_game(users)
        gap = qosgame("gap --time-limit 20", game)
        for objective in ["optimum", "worst_nash"]:
            ends = {end: gap.result[objective][end] for end in ["value", "bound"]}
            table.add(users=users, task=f"gap: {objective}", **ends, seconds=gap.seconds, megabytes=gap.megabytes)
        for flags in ["--method auto", *SEARCHES]:
            table.add(users=users, task=flags, **qosgame(f"solve --time-limit 10 {flags}", game).cells())
    table.save()


def compare_learning() -> None:
    """Cross-entropy with and without learning, on dense zoo games."""
    table = Table("crowded-learning")
    for game in (draw(1000, FIRST_SEED + place) for place in DENSE_PLACES):
        command = f"solve --method cross-entropy --time-limit {LEARNING_SECONDS}"
        learned, unlearned = (qosgame(command + flag, game).result["value"] for flag in ["", " --smoothing 0"])
        table.add(game=game.stem, with_learning=learned, without_learning=unlearned)
    table.save()


def meet_peers() -> None:
    contest = Contest("crowded-peers")
    for game in (draw(users, seed) for users, seed in CONTESTED):
        for objective in ["optimum", "worst-nash"]:
            for solver in ["auto", *PEERS]:
                contest.enter(Task("crowded", game.stem, game, objective, CONTEST_SECONDS), solver)
    contest.save()


def run() -> None:
    measure_widths()
    compare_searches()
    compare_learning()
    meet_peers()
