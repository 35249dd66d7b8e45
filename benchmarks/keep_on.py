"""`replan --keep-on` beside CP-SAT, on real sites with random current channels."""

import sys
from pathlib import Path

from harness import ROOT, Table, measure, qosgame
from replanning import SEEDS, add_plan, with_random_channels

SECONDS = 10
# The file, the range in metres and the thresholds.
SITES = [("florence_wifi", 200, "1,1,1"), ("boston_wifi", 100, "2,2,2"), ("nyc_wifi_hotspots", 100, "2,2,2")]
# CP-SAT's seconds, by the limit on the changes.
PEER_SECONDS = {None: 30, 10: 20}


def run(data: Path) -> None:
    table, script = Table("keep_on"), ROOT / "benchmarks" / "keep_on_peer.py"
    for name, reach, thresholds in SITES:
        source = data / "positions" / f"{name}.csv"
        qosgame(f"import --skip-missing --range {reach} --threshold {thresholds} -o {name}.json", source)
        game = with_random_channels(Path(f"{name}.json"), SEEDS[0])
        for max_changes, seconds in PEER_SECONDS.items():
            limit = [] if max_changes is None else [max_changes]
            ours = qosgame(f"replan --keep-on --time-limit {SECONDS}", game, *(f"--max-changes={own}" for own in limit))
            peer = measure(sys.executable, script, game, seconds, *limit)
            for solver, answer in [("auto", ours), ("cp-sat-8", peer)]:
                add_plan(table, game, solver, answer, ours, "dormant", max_changes=max_changes)
    table.save()
