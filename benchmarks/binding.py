"""What the Python package adds: the cost of a call, of a million users, and the wait after Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
import qosgame

from harness import Table, require

CALLS = 2000
MILLION = 1_000_000
REPEATS = 3
SECONDS_TO_CTRL_C = 2


def seconds(task: Callable[[], object]) -> float:
    started = time.perf_counter()
    task()
    return time.perf_counter() - started


def added_by_a_call(game: qosgame.Game) -> float:
    started = time.perf_counter()
    answer = qosgame.solve(game)
    return float(time.perf_counter() - started - answer.seconds)


def wait_after_ctrl_c(task: Callable[..., object]) -> tuple[float, float]:
    """The seconds until the exception, and until its result."""
    threading.Timer(SECONDS_TO_CTRL_C, signal.raise_signal, [signal.SIGINT]).start()
    signalled = time.perf_counter() + SECONDS_TO_CTRL_C
    try:
        task(time_limit=600)
    except qosgame.Interrupted as stop:
        raised = time.perf_counter() - signalled
        require(stop.result is not None, "Ctrl-C gave no result")
        return raised, time.perf_counter() - signalled
    raise SystemExit("error: the call ended before Ctrl-C")


def run() -> None:
    table = Table("binding")
    small = qosgame.generate(users=10, seed=1)
    table.add(measure="added to a solve of 10 users", seconds=round(median(map(added_by_a_call, [small] * CALLS)), 6))

    random = np.random.default_rng(1)
    thresholds = random.integers(1, 6, (MILLION, 4))
    # The paper's density: 50 users on 100 m by 100 m.
    positions = random.random((MILLION, 2)) * 100 * (MILLION / 50) ** 0.5
    forms = {"positions": partial(qosgame.Game, thresholds, positions=positions, range=50)}
    large = forms["positions"]()
    forms["shuffled pairs"] = partial(qosgame.Game, thresholds, graph=random.permutation(large.pairs))
    forms["a complete graph"] = partial(qosgame.Game, thresholds, graph="complete")
    for name, make in forms.items():
        taken = median(seconds(make) for _ in range(REPEATS))
        table.add(measure=f"a million users from {name}", seconds=round(taken, 3), edges=make().edges)

    crowded = qosgame.generate(users=400, high_share=0.8)
    for name, task in {
        "gap, 400 users": partial(qosgame.gap, crowded),
        "milp, 400 users": partial(qosgame.solve, crowded, method="milp"),
        "solve, a million users": partial(qosgame.solve, large),
    }.items():
        raised, collected = wait_after_ctrl_c(task)
        table.add(measure=f"Ctrl-C in {name}", seconds=round(raised, 3), seconds_to_result=round(collected, 3))
    table.save()
