"""Proofs for VeriPB: how long they take to write, how large they are, and how long they take to check."""

import subprocess
import time
from pathlib import Path
from statistics import median

from harness import GAMES, Table, generate, qosgame, read_table, require

OBJECTIVES = ["optimum", "best-nash", "worst-nash"]


def verify(model: Path, proof: Path, objective: str, value: int, bound: int) -> float:
    """The seconds that VeriPB takes to confirm this interval of a game with the default utilities."""
    sign = 1 if objective == "worst-nash" else -1
    started = time.perf_counter()
    checker = subprocess.run(["veripb", model, proof], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - started
    verdict = f"s VERIFIED BOUNDS {sign * bound} <= obj <= {sign * value}\n"
    is_clean = checker.returncode == 0 and "Warning" not in checker.stdout
    require(is_clean and verdict in checker.stdout, f"VeriPB rejects {proof}: {checker.stdout}{checker.stderr}")
    return round(seconds, 4)


def certify(table: Table, family: str, game: Path, objective: str, limit: int) -> None:
    model, proof = Path("model.opb"), Path("proof.pbp")
    qosgame(f"export --to opb --objective {objective} -o {model}", game)
    run = qosgame(f"solve --objective {objective} --time-limit {limit} --proof {proof}", game)
    checked = verify(model, proof, objective, run.result["value"], run.result["bound"])
    size = round(proof.stat().st_size / 1e6, 3)
    table.add(
        family=family, game=game.stem, objective=objective, **run.cells(), proof_megabytes=size, check_seconds=checked
    )


def summarise(table: Table, family: str, objective: str, users: int) -> None:
    rows = [row for row in table.rows if (row["family"], row["objective"]) == (family, objective)]
    exact = sum(row["value"] == row["bound"] for row in rows)
    hard = [row for row in rows if row["value"] < users]
    print(f"{family}, {objective}: {exact} of {len(rows)} exact; on the {len(hard)} below {users}, median and most:")
    for column in ["seconds", "proof_megabytes", "check_seconds"]:
        print(f"  {column} {median(row[column] for row in hard):.2f} {max(row[column] for row in hard):.2f}")


def paper() -> None:
    table = Table("certificates")
    for game in sorted((GAMES / "paper").glob("*.json")):
        for objective in OBJECTIVES:
            certify(table, "paper", game, objective, limit=20)
    table.save()
    for objective in OBJECTIVES:
        summarise(table, "paper", objective, users=50)


def eighty_users() -> None:
    table = Table("certificates-80")
    for share in [0.4, 0.6, 0.8, 1.0]:
        for seed in [1, 2]:
            game = generate(f"n80-high{100 * share:03.0f}-s{seed}", f"--users 80 --high-share {share} --seed {seed}")
            for objective in ["optimum", "worst-nash"]:
                certify(table, "80 users", game, objective, limit=20)
    table.save()
    for objective in ["optimum", "worst-nash"]:
        summarise(table, "80 users", objective, users=80)


def reproduction() -> None:
    table = Table("certificates-reproduction")
    for scope, flags in [("quick", " --quick"), ("full", "")]:
        run = qosgame(f"reproduce --proof -o {scope}{flags}")
        folder = Path(scope, "proofs")
        entries = read_table(folder / "index.csv")
        for entry in entries:
            files = [folder / entry[kind] for kind in ["model", "proof"]]
            verify(files[0], files[1], "optimum", int(entry["value"]), int(entry["bound"]))
        table.add(
            scope=scope,
            optima=run.result["optima"],
            verified=len(entries),
            exact=sum(entry["value"] == entry["bound"] for entry in entries),
            proof_megabytes=round(sum((folder / entry["proof"]).stat().st_size for entry in entries) / 1e6, 1),
        )
    table.save()


def run() -> None:
    paper()
    eighty_users()
    reproduction()
