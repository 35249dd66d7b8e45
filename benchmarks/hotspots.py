"""New York's Wi-Fi hotspots, from the city's table to a gap report and a map."""

from pathlib import Path

from harness import Table, qosgame


def run(data: Path) -> None:
    source = data / "positions" / "nyc_wifi_hotspots.csv"
    imported = qosgame("import --range 100 --rates 6,9,12,18 --demand 3.5 -o nyc.json", source)
    gap = qosgame("gap nyc.json -o gap.json")
    seconds = round(imported.seconds + gap.seconds + qosgame("plot nyc.json gap.json -o map.svg").seconds, 2)
    table = Table("hotspots")
    for objective in ["optimum", "best_nash", "worst_nash"]:
        answer = gap.result[objective]
        table.add(
            users=imported.result["users"],
            objective=objective,
            value=answer["value"],
            bound=answer["bound"],
            total_seconds=seconds,
        )
    table.add(
        users=imported.result["users"], objective="mean run", value=gap.result["sampled"]["mean"], total_seconds=seconds
    )
    table.save()
