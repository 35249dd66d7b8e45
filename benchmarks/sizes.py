"""Proofs of the optimum on fresh layouts of the paper's set-up, as the users grow."""

from statistics import median

from harness import GAMES, Table, generate, qosgame

# Users, time limit, shares of high demand, layouts.
GRID = [(50, 5, [40, 50, 60, 70, 80, 90, 100], 10), (60, 30, [40, 60, 80, 100], 5), (80, 60, [30, 50, 80, 100], 3)]
FIRST_SEED = 1001


def run() -> None:
    table = Table("sizes")
    for users, limit, shares, layouts in GRID:
        games = sorted(GAMES.glob(f"larger/n{users}-*.json"))
        for share in shares:
            for seed in range(FIRST_SEED, FIRST_SEED + layouts):
                flags = f"--users {users} --high-share {share / 100} --seed {seed}"
                games.append(generate(f"n{users}-high{share:03}-s{seed}", flags))
        for game in games:
            table.add(users=users, game=game.stem, limit=limit, **qosgame(f"solve --time-limit {limit}", game).cells())
    table.save()
    for users, limit, _, _ in GRID:
        rows = [row for row in table.rows if row["users"] == users and row["value"] < users]
        times = [row["seconds"] for row in rows]
        proved = sum(row["value"] == row["bound"] for row in rows)
        print(f"{users} users, not all satisfied: {proved} of {len(rows)} proved in {limit} s;", end=" ")
        print(f"median {median(times):.3f} s, at most {max(times):.2f} s")
