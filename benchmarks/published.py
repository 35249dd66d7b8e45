"""Published values of graph problems that are special cases of the game."""

from pathlib import Path

from harness import Table, qosgame, read_table, require

SECONDS = 3
LARGEST_K = 3


def as_game(data: Path, graph: str, flags: str) -> Path:
    [source] = [*data.glob(f"col/{graph}.col"), *data.glob(f"clq/{graph}.clq")]
    game = Path(f"{graph}{flags.replace(' ', '')}.json")
    qosgame(f"import {flags} -o {game}", source)
    return game


def count(data: Path, entry: dict[str, str]) -> dict[str, object]:
    census = qosgame("enumerate", as_game(data, entry["graph"], "--threshold 1"))
    by_welfare = [number for _, number in sorted(census.result["by_welfare"].items(), key=lambda pair: int(pair[0]))]
    counts = {
        "count_maximum_independent_sets": by_welfare[-1],
        "count_minimum_independent_dominating_sets": by_welfare[0],
    }
    found = counts.get(entry["problem"], census.result["count"])
    require(census.result["complete"] and found == int(entry["value"]), f"counted {found} against {entry}")
    return {"value": found, "seconds": census.seconds, "reached": True, "proved": True}


def solve(data: Path, entry: dict[str, str]) -> dict[str, object]:
    problem, published = entry["problem"], int(entry["value"])
    flags = f"--threshold {entry['k'] or 1}" + (" --complement" if problem in ("clique", "kplex") else "")
    if problem == "chromatic":
        flags = f"--threshold 1 --channels {published}"
    objective = "worst-nash" if problem == "independent_domination" else "optimum"
    answer = qosgame(f"solve --objective {objective} --time-limit {SECONDS}", as_game(data, entry["graph"], flags))
    truth = len(answer.result["profile"]) if problem == "chromatic" else published
    low, high = sorted([answer.result["value"], answer.result["bound"]])
    require(truth <= high and (low <= truth or entry["proved"] == "no"), f"{low} to {high} contradicts {entry}")
    reached = answer.result["value"] == truth or (objective == "optimum" and answer.result["value"] > truth)
    return answer.cells() | {"reached": reached, "proved": answer.proved}


def run(data: Path) -> None:
    table = Table("published")
    for entry in read_table(data / "published.csv"):
        outcome = (count if entry["problem"].startswith("count") else solve)(data, entry)
        facts = {name: entry[name] for name in ["graph", "problem", "k", "source"]}
        table.add(**facts, published=entry["value"], **outcome)
    table.save()
    groups: dict[str, list[dict[str, bool]]] = {}
    for row in table.rows:
        groups.setdefault(row["problem"] + (f", k > {LARGEST_K}" if int(row["k"] or 1) > LARGEST_K else ""), []).append(
            row
        )
    for problem, rows in groups.items():
        reached, proved = (sum(row[outcome] for row in rows) for outcome in ["reached", "proved"])
        print(f"{problem}: of {len(rows)}, {reached} reached, {proved} proved")
