"""The searches for extreme games. Their work limit gives the same witnesses in `instances/` on every run."""

from harness import ROOT, Table, qosgame, require

WALKS = 64
# The witness's name, the price, the graphs, users, channels, the largest threshold, and further flags.
SEARCHES = [
    ("star", "anarchy", "any", 16, 1, 1, ""),
    ("plane", "anarchy", "geometric", 8, 1, 1, ""),
    ("plane-two-channels", "anarchy", "geometric", 14, 2, 1, ""),
    ("alpha-two", "anarchy", "any", 14, 3, 1, "--max-alpha 2"),
    ("complete", "anarchy", "complete", 10, 3, 4, ""),
    ("star", "stability", "any", 12, 1, 8, ""),
    ("two-channels", "stability", "any", 14, 2, 4, ""),
    ("plane", "stability", "geometric", 16, 1, 10, ""),
]


def run() -> None:
    table = Table("extremes")
    for name, price, graph, users, channels, threshold, further in SEARCHES:
        flags = f"--price {price} --graph {graph} --users {users} --channels {channels} --max-threshold {threshold}"
        flags = f"{flags} {further}".strip()
        witness = ROOT / "instances" / f"{price}-{name}.json"
        found = qosgame(f"extremal {flags} --iterations {WALKS} -o", witness).result
        proved = qosgame("gap", witness).result[f"price_of_{price}"]
        require(proved["low"] == proved["high"] == found["price"] <= found["bound"], f"{witness} has another price")
        ends = {end: found[end]["value"] for end in ["optimum", "equilibrium"]}
        counts = {key: found[key] for key in ["bound", "users", "tried"]}
        table.add(witness=witness.name, flags=flags, **ends, **counts)
    table.save()
