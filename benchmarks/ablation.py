"""What each technique solves alone, what is lost without it, and how far `auto` is from the best single one."""

import os
import subprocess
from collections.abc import Iterator
from statistics import geometric_mean

from contest import Row, Rows, Task
from families import CLIQUE150, GENERATED, OBJECTIVES, PRIORITIES, SEED, WIFI, layouts, reduction
from harness import GAMES, Table, generate, qosgame
from shapes import GRAPHS, draw

SECONDS = 1
# Games that nothing proves get longer, and no prover runs alone on them.
LARGE_SECONDS = 2
LARGE_FAMILIES = ("large", "crowded")
# A search alone runs to its limit, since it proves nothing.
SEARCH_SECONDS = 0.2
SEARCHES = ("annealing", "search", "entropy")
# Added to each time, so that the start of the process and a few first slices do not decide a mean.
SHIFT = 0.05


def tasks() -> Iterator[Task]:
    for users in [40, 80]:
        for place in range(len(GRAPHS) * len(OBJECTIVES) if users == 40 else len(GRAPHS)):
            game = draw(users, 3000 + place)
            yield Task("zoo", game.stem, game, OBJECTIVES[place % len(OBJECTIVES)])
    recipes = {
        "paper": "--high-share 0.8",
        "wifi": WIFI,
        "priorities": PRIORITIES,
        "complete": CLIQUE150,
        "sparse": GENERATED["sparse"][0],
        "identical": GENERATED["identical"][1],
    }
    for family, recipe in recipes.items():
        [layout] = layouts(family, recipe, 1)
        yield from (Task(family, *layout, objective) for objective in OBJECTIVES)
    yield reduction("planted", 30, SEED)
    yield from (Task("large", name, GAMES / "large" / f"{name}.json") for name in ["n200", "n1000", "n10000"])
    yield Task("crowded", "--users 1000", generate("crowded", f"--users 1000 --seed {SEED}"))
    for users, first_seed in [(200, 3100), (1000, 3200)]:
        for place, shape in enumerate(GRAPHS):
            if shape not in ("complete", "road"):
                game = draw(users, first_seed + place)
                yield Task("crowded", game.stem, game, "worst-nash" if (place + users // 200) % 3 == 0 else "optimum")
    for game in sorted((GAMES / "trouble").glob("wide-*.json")):
        yield Task("trouble", game.stem, game, "worst-nash")


def technique_names() -> list[str]:
    """The error for an unknown name lists them."""
    game = GAMES / "large" / "n200.json"
    command = [os.environ["QOSGAME"], "solve", str(game), "--techniques", "?"]
    return (
        subprocess.run(command, capture_output=True, text=True, check=False).stderr.split("has ")[1].strip().split(", ")
    )


def attempt(table: Table, task: Task, variant: str, technique: str, names: list[str]) -> list[str]:
    """Adds a row unless the technique does not apply, and returns the techniques that ran."""
    seconds: float = LARGE_SECONDS if task.family in LARGE_FAMILIES else SECONDS
    if variant == "alone" and technique.endswith(SEARCHES):
        seconds = SECONDS if task.family in LARGE_FAMILIES else SEARCH_SECONDS
    flags = f"--objective {task.objective} --time-limit {seconds} --verbose --techniques {','.join(names)}"
    answer = qosgame(f"solve {flags}", task.game)
    ran = [effort["name"] for effort in answer.result["techniques"]]
    if ran or variant != "alone":
        facts = {"family": task.family, "game": task.name, "objective": task.objective}
        table.add(**facts, variant=variant, technique=technique, proved=answer.proved, **answer.cells())
    return ran


def mean_time(rows: Rows) -> float:
    """The shifted geometric mean. A time-out counts at the limit."""
    return geometric_mean((row["seconds"] if row["proved"] else SECONDS) + SHIFT for row in rows) - SHIFT


def summarise(rows: Rows, names: list[str]) -> None:
    def key(row: Row) -> tuple[str, str]:
        return row["game"], row["objective"]

    def width(row: Row) -> int:
        return int(abs(row["bound"] - row["value"]))

    def lead(row: Row) -> int:
        """By how much its profile beats that of `auto`."""
        return int((row["value"] - auto[key(row)]["value"]) * (-1 if row["objective"] == "worst-nash" else 1))

    summary, auto = Table("ablation-summary"), {key(row): row for row in rows if row["variant"] == "auto"}
    singles = sorted((row for row in rows if row["variant"] == "alone"), key=lambda row: -mean_time([row]))
    fastest = auto | {key(row): row for row in singles}
    for name in names:
        alone, without = (
            [row for row in rows if (row["variant"], row["technique"]) == (variant, name)]
            for variant in ["alone", "without"]
        )
        others = auto | {key(row): row for row in without}
        summary.add(
            technique=name,
            applies=len(alone),
            proves_alone=sum(row["proved"] for row in alone),
            reaches_alone=sum(lead(row) >= 0 for row in alone),
            fastest=sum(row["technique"] == name and row["proved"] for row in fastest.values()),
            removed_on=len(without),
            worse_without=sum(lead(row) < 0 for row in without),
            better_without=sum(lead(row) > 0 for row in without),
            unproved_without=sum(auto[key(row)]["proved"] and not row["proved"] for row in without),
            wider_without=sum(width(row) > width(auto[key(row)]) for row in without),
            seconds=round(mean_time(list(others.values())), 4),
        )
    for name, best in [("auto", auto), ("best single", fastest)]:
        proved = sum(row["proved"] for row in best.values())
        summary.add(
            technique=name, applies=len(best), proves_alone=proved, seconds=round(mean_time(list(best.values())), 4)
        )
    summary.save()


def run() -> None:
    table, names = Table("ablation"), technique_names()
    for task in tasks():
        for name in attempt(table, task, "auto", "", names):
            attempt(table, task, "without", name, [other for other in names if other != name])
        for name in names:
            if task.family not in LARGE_FAMILIES or name.endswith(SEARCHES):
                attempt(table, task, "alone", name, [name])
    table.save()
    summarise(table.rows, names)
