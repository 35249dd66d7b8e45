"""`replan` beside CP-SAT and HiGHS, from random current channels."""

import json
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Run, Table, generate, measure, qosgame, require

SECONDS = 20
SEEDS = [101, 102, 103]


def with_random_channels(game: Path, seed: int) -> Path:
    """The same game with a current plan, and with its edges listed for the peers."""
    channels = qosgame("export --to graphml -o game.graphml", game).result["channels"]
    ends = re.findall(r'<edge source="\D*(\d+)" target="\D*(\d+)"', Path("game.graphml").read_text())
    file, draw = json.loads(game.read_text()), random.Random(seed)
    file["graph"] = {"edges": [[int(a), int(b)] for a, b in ends]}
    file["current"] = [draw.randint(1, channels) for _ in file.get("thresholds") or file["demands"]]
    planned = Path(f"{game.stem}-{seed}.json")
    planned.write_text(json.dumps(file))
    return planned


def tasks(data: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each game with its peers. On many small components, one worker may beat eight."""
    qosgame("import --range 100 --threshold 2,2,2 -o new-york.json", data / "positions" / "nyc_wifi_hotspots.csv")
    peers = ["cp-sat-8-strong", "highs-strong"]
    for seed in SEEDS:
        yield with_random_channels(Path("new-york.json"), seed), ["cp-sat-1-strong", *peers]
    yield with_random_channels(generate("dense", f"--users 50 --seed {SEEDS[0]}"), SEEDS[0]), peers
    yield with_random_channels(generate("large", f"--users 10000 --keep-density --seed {SEEDS[0]}"), SEEDS[0]), peers


def add_plan(table: Table, game: Path, solver: str, answer: Run, ours: Run, forbidden: str, **facts: object) -> None:
    """Recounts a plan, in which no user may be in the `forbidden` state, and holds it against our bounds."""
    Path("plan.json").write_text(json.dumps(answer.result["profile"]))
    verdict, plan = qosgame("check", game, "plan.json").result, answer.result
    require(verdict[forbidden] == 0, f"{solver} fails the checker on {game}")
    best = ours.result["bound"], -ours.result["changes_bound"]
    require((verdict["welfare"], -plan["changes"]) <= best, f"{solver} beats our bounds on {game}")
    table.add(
        game=game.stem,
        **facts,
        solver=solver,
        value=verdict["welfare"],
        **{name: plan[name] for name in ["bound", "changes", "changes_bound"]},
        proved=(verdict["welfare"], plan["changes"]) == (plan["bound"], plan["changes_bound"]),
        solving_seconds=round(plan["seconds"], 3),
        seconds=answer.seconds,
        megabytes=answer.megabytes,
    )


def run(data: Path) -> None:
    table, script = Table("replanning"), ROOT / "benchmarks" / "replanning_peer.py"
    for game, peers in tasks(data):
        ours = qosgame(f"replan --time-limit {SECONDS}", game)
        for solver in ["auto", *peers]:
            answer = ours if solver == "auto" else measure(sys.executable, script, solver, game, SECONDS)
            add_plan(table, game, solver, answer, ours, "suffering")
    table.save()
