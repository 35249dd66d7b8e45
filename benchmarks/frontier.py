"""The families at the edge of what qosgame proves."""

from families import PRIORITIES, layouts
from harness import GAMES, Table, qosgame


def run() -> None:
    table = Table("frontier")
    for game in sorted((GAMES / "frontier").glob("*.json")):
        gap = qosgame("gap --time-limit 20", game)
        for objective in ["optimum", "best_nash", "worst_nash"]:
            ends = {end: gap.result[objective][end] for end in ["value", "bound"]}
            table.add(
                task="gap", game=game.stem, objective=objective, **ends, seconds=gap.seconds, megabytes=gap.megabytes
            )
    for name, game in layouts("priorities", PRIORITIES, 6):
        answer = qosgame("solve --objective best-nash --time-limit 20", game)
        table.add(task="solve", game=name, objective="best_nash", **answer.cells())
    table.save()
