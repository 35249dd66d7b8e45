"""Life inside an interpreter: signals, threads, forks, other solvers and the exit."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import qosgame

ENDLESS = {"time_limit": float("inf"), "iterations": 10**15}


@pytest.fixture(scope="module")
def hard():
    return qosgame.generate(users=400, high_share=0.8)


@pytest.mark.parametrize("method", ["auto", "milp", "local-search", "cross-entropy"])
def test_ctrl_c_carries_the_best_result(method, hard):
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt) as caught:
        # The timer's thread runs only if the solver has released the interpreter.
        timer.start()
        qosgame.solve(hard, method=method, **ENDLESS)
    answer = caught.value.result
    assert answer.status == "feasible" and qosgame.check(hard, answer).welfare == answer.value
    assert pickle.loads(pickle.dumps(caught.value)).result == answer


def test_progress_is_shown_or_handed_over(hard, capsys):
    reports = []
    qosgame.simulate(hard, runs=3, threads=1, progress=reports.append)
    assert (reports[-1].done, reports[-1].total) == (3, 3)
    qosgame.solve(hard, method="local-search", iterations=2, progress=True)
    assert "optimum: incumbent" in capsys.readouterr().err


def test_an_exception_in_the_progress_function_ends_the_call(hard):
    with pytest.raises(ZeroDivisionError):
        qosgame.solve(hard, progress=lambda _: 1 / 0, **ENDLESS)


def profile_of(game, threads=2):
    return qosgame.solve(game, method="local-search", iterations=3, seed=1, threads=threads).profile.tolist()


def test_threads_share_a_game_and_agree(hard):
    with ThreadPoolExecutor(4) as threads:
        profiles = list(threads.map(profile_of, [hard] * 4, [1, 2, 3, 2]))
    assert profiles == [profiles[0]] * 4


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_multiprocessing_after_the_parent_has_solved(start):
    games = [qosgame.generate(users=20, seed=seed) for seed in range(3)]
    expected = [qosgame.solve(game).value for game in games]
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert [answer.value for answer in pool.map_async(qosgame.solve, games).get(60)] == expected


PEERS = {
    "highspy": "import highspy; h = highspy.Highs(); h.silent(); h.maximize(h.addIntegral(0, 3.5)); "
    "print(round(h.getObjectiveValue()))",
    "ortools": "from ortools.linear_solver import pywraplp; s = pywraplp.Solver.CreateSolver('HIGHS'); "
    "s.SuppressOutput(); s.Maximize(s.IntVar(0, 3.5, 'x')); s.Solve(); print(round(s.Objective().Value()))",
}
OWN = "import qosgame; print(qosgame.solve(qosgame.Game([[1]] * 5, [(0, 1), (1, 2), (3, 4)]), method='milp').bound)"


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize("order", [1, -1])
def test_beside_another_copy_of_highs(peer, order, script):
    printed = script("\n".join([OWN, PEERS[peer]][::order] * 2)).splitlines()
    assert [line for line in printed if line.isdigit()] == ["3"] * 4


def test_the_interpreter_exits_while_highs_runs(script):
    code = "import qosgame; print(qosgame.solve(qosgame.generate(users=300), method='milp', time_limit=0.3).status)"
    assert script(code) == "feasible"


def test_numpy_is_the_only_requirement(script):
    code = "import sys, qosgame; qosgame.gap(qosgame.generate(users=5)); print(*sys.modules)"
    assert not {"pandas", "networkx", "typing_extensions"} & set(script(code).split())


def test_the_command_keeps_its_exit_status():
    process = subprocess.run([sys.executable, "-m", "qosgame", "gap", "absent.json"], capture_output=True, text=True)
    assert process.returncode == 2 and process.stderr.startswith("error: absent.json")
