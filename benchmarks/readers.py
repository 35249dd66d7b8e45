"""Tries qosgame's files on the programs that they are meant for."""

import json
import re
import subprocess
from collections import Counter
from pathlib import Path

import highspy
import jsonschema
import networkx
import pandas
import pygambit

from harness import ROOT, Table, generate, qosgame, require


def games() -> list[Path]:
    weighted = generate(
        "weighted", "--users 5 --graph random --channels 2 --max-threshold 2 --min-threshold 0 --seed 4"
    )
    utilities = [[5, 2, 0], [1, -1, -4], [3, 0, -1], [1, 0, -1], [9, 3, 2]]
    weighted.write_text(json.dumps(json.loads(weighted.read_text()) | {"utilities": utilities}))
    spatial = generate("spatial", "--users 7 --high-share 1 --rates 6,9 --range 60 --seed 2")
    return [*sorted((ROOT / "instances").glob("six-*.json")), weighted, spatial]


def by_highs(target: str) -> int:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    require(solver.readModel(f"model.{target}") == highspy.HighsStatus.kOk, f"HiGHS objects to the {target}")
    solver.run()
    return int(round(solver.getObjectiveValue()))


def reported(command: str, pattern: str) -> int:
    """The objective value in the report of a solver that says it is optimal."""
    subprocess.run(command.split(), capture_output=True, check=True)
    found = re.search(pattern, Path("solution.txt").read_text())
    require(found is not None, f"`{command}` found no optimum")
    return round(float(found[1])) if found else 0


def by_cbc(target: str) -> int:
    return reported(f"cbc model.{target} solve solution solution.txt", r"Optimal - objective value (\S+)")


def by_glpk(target: str) -> int:
    flag = "--freemps" if target == "mps" else "--lp"
    return reported(f"glpsol {flag} model.{target} -o solution.txt", r"INTEGER OPTIMAL\nObjective: .* = (\S+)")


def by_clasp(game: Path, objective: str) -> int:
    """The welfare. The model leaves out that of the dormant users."""
    qosgame(f"export --to opb --numbered-variables --objective {objective} -o model.opb", game)
    report = subprocess.run(["clasp", "model.opb"], capture_output=True, text=True, check=False).stdout
    require("s OPTIMUM FOUND" in report, f"clasp found no optimum: {report}")
    least = int(re.findall(r"^o (\S+)", report, re.MULTILINE)[-1])
    dormant = sum(row[1] for row in json.loads(game.read_text()).get("utilities", []))
    return int(dormant + (least if objective == "worst-nash" else -least))


def by_gambit(game: Path, target: str) -> list[list[int]]:
    qosgame(f"export --to {target} -o game.{target}", game)
    loaded = (pygambit.read_nfg if target == "nfg" else pygambit.read_agg)(f"game.{target}")
    equilibria = pygambit.nash.enumpure_solve(loaded).equilibria
    return sorted(
        [[share for _, share in profile[player]].index(1) for player in loaded.players] for profile in equilibria
    )


def imported_sites() -> Path:
    qosgame("import --range 60 --threshold 2,2 -o sites.json", ROOT / "instances" / "access-points.csv")
    return Path("sites.json")


def by_gdal(file: str) -> int:
    return subprocess.run(["ogrinfo", "-al", file], capture_output=True, text=True, check=True).stdout.count("POINT (")


def run() -> None:
    table = Table("readers")

    def compare(game: Path, reader: str, what: str, theirs: object, ours: object) -> None:
        require(theirs == ours, f"{reader} on {game}, {what}: {theirs} against {ours}")
        table.add(game=game.stem, reader=reader, compared=what, agreed=len(ours) if isinstance(ours, list) else ours)

    schema = qosgame("schema").result
    for game in games():
        jsonschema.validate(json.loads(game.read_text()), schema)
        for objective in ["optimum", "best-nash", "worst-nash"]:
            value = qosgame(f"solve --objective {objective}", game).result["value"]
            for target in ["mps", "lp"]:
                qosgame(f"export --to {target} --objective {objective} -o model.{target}", game)
                sign = -1 if target == "mps" and objective != "worst-nash" else 1
                for reader, solve in [("highspy", by_highs), ("CBC", by_cbc), ("GLPK", by_glpk)]:
                    compare(game, reader, f"{objective} in {target}", sign * solve(target), value)
            compare(game, "clasp", f"{objective} in opb", by_clasp(game, objective), value)
        qosgame("enumerate --stream all.jsonl", game)
        equilibria = sorted(json.loads(line)["profile"] for line in Path("all.jsonl").read_text().splitlines())
        for target in ["nfg", "agg"]:
            compare(game, "pygambit", f"equilibria in {target}", by_gambit(game, target), equilibria)
        edges = qosgame("export --to graphml -o game.graphml", game).result["edges"]
        compare(game, "networkx", "edges", networkx.read_graphml("game.graphml").number_of_edges(), edges)
    for game in [generate("plane", "--users 12"), imported_sites()]:
        users = qosgame("solve --allocation allocation.geojson", game).result["profile"]
        compare(game, "GDAL", "points in geojson", by_gdal("allocation.geojson"), len(users))
    spec = ROOT / "instances" / "sweep.toml"
    tasks = qosgame("sweep -o study", spec).result["tasks"]
    frame = pandas.read_csv("study/results.csv")
    compare(spec, "pandas", "rows with a numeric value", Counter(frame["value"] > 0)[True], tasks)
    table.save()
