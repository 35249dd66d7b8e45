"""Searchers, bounds and dynamics on large games."""

from harness import GAMES, Run, Table, generate, qosgame, require


def samples_per_second(method: str, threads: int) -> int:
    command = f"solve --method {method} --time-limit 2 --patience 1000000 --trace"
    answer = qosgame(command, GAMES / "large" / "n1000.json", threads=threads).result
    return round(float(answer["trace"][-1]["samples"] / answer["seconds"]))


def fastest_of_three(command: str) -> Run:
    return min((qosgame(command) for _ in range(3)), key=lambda run: run.seconds)


def run() -> None:
    table = Table("large")
    games = {users: generate(f"n{users}", f"--users {users} --keep-density --seed 1") for users in [10**5, 10**6]}
    stored = {users: GAMES / "large" / f"n{users}.json" for users in [1000, 10000]}
    for users, game in stored.items():
        for method in ["local-search", "cross-entropy", "cross-entropy --smoothing 0"]:
            table.add(task=method, users=users, **qosgame(f"solve --time-limit 10 --method {method}", game).cells())
    for users, limit in [(1000, 20), (1000, 60), (10000, 20), (10**5, 60)]:
        answer = qosgame(f"solve --time-limit {limit}", (stored | games)[users])
        excess = round(100 * (answer.result["bound"] / answer.result["value"] - 1), 2)
        table.add(task="auto", users=users, **answer.cells(), percent_above=excess)
    for method in ["auto", "cross-entropy"]:
        answer = qosgame(f"solve --time-limit 30 --method {method}", games[10**6])
        table.add(task=method, users=10**6, **answer.cells())
    for users, game in games.items():
        simulation = fastest_of_three(f"simulate {game}")
        [end] = simulation.result["runs"]
        require(end["is_nash"], "the dynamics ended without an equilibrium")
        table.add(
            task="simulate", users=users, value=end["value"], seconds=simulation.seconds, megabytes=simulation.megabytes
        )
    for method in ["cross-entropy", "cross-entropy-plain"]:
        for threads in [1, 2]:
            table.add(task=method, users=1000, threads=threads, samples_per_second=samples_per_second(method, threads))
    flags = "--users 1000000 --graph complete --channels 4 --max-threshold 300000 --homogeneous channels"
    table.add(task="algorithm-1", users=10**6, **qosgame("solve", generate("alike", flags)).cells())
    table.save()
