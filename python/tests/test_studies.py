"""Studies with a yardstick, functions as methods, and the summary of many runs."""

import functools
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import qosgame


def spec(*methods, **keys):
    optimum = {"name": "optimum", "method": "auto", "iterations": 500}
    grid = {"users": [8, 12], "rates": [6, 9], "high_share": 1.0}
    return {"seeds": 4, "yardstick": "optimum", "methods": [optimum, *methods], "generate": grid} | keys


def blind(game, rng):
    return rng.integers(0, game.channels + 1, game.users)


def first_users(game, rng, count=1):
    return [*range(1, count + 1), *[0] * (game.users - count)]


def test_a_function_is_recounted_and_paired_with_the_yardstick():
    welfare = {}

    def watched(game, rng):
        profile = blind(game, rng)
        welfare[game.users, game.edges, game.positions.sum()] = qosgame.check(game, profile).welfare
        return profile

    study = qosgame.sweep(spec(watched, "log-linear"), "study")
    values = study.to_dataframe().pivot(index=["users", "seed"], columns="method", values="value")
    assert sorted(values["watched"]) == sorted(welfare.values()) and min(welfare.values()) < 0
    losses = (100 * (1 - values["watched"] / values["optimum"])).groupby("users")
    summary = study.summary_dataframe()
    own = summary[summary["method"] == "watched"]
    assert own["users"].tolist() == [8, 12] and np.allclose(own["loss_percent"], losses.mean())
    # Student's t with 3 degrees of freedom.
    assert np.allclose(own["loss_high"], losses.mean() + 3.18245 * losses.sem(), atol=0.01)
    assert pd.read_csv(study.summary)["loss_percent"].tolist() == [loss.loss_percent for loss in study.losses]
    assert study.plot().svg == Path(study.figure).read_text()


def test_a_seed_repeats_a_function_across_threads_and_shards():
    plan = spec({"method": blind, "runs": 3})
    one, two = (qosgame.sweep(plan, threads=threads) for threads in (1, 2))
    for shard in (1, 2, 3):
        assert qosgame.sweep(plan, "parts", shard=f"{shard}/3").losses == []
    assert one.losses == two.losses == qosgame.merge("parts").losses
    rows = one.to_dataframe().query("method == 'blind'")
    assert (rows["best"] > rows["worst"]).any()


def test_a_study_without_a_folder_keeps_its_results():
    name = "=<b>&mine"
    study = pickle.loads(pickle.dumps(qosgame.sweep(spec({"method": blind, "name": name}))))
    assert (study.table, study.summary, study.figure) == (None, None, None) and not list(Path().iterdir())
    assert name in str(study) and name in study.summary_dataframe()["method"].tolist()
    assert name in "".join(ElementTree.fromstring(study.plot()._repr_svg_()).itertext())
    with pytest.raises(ValueError, match="yardstick"):
        qosgame.sweep({"methods": [blind], "generate": {"users": 3}}).plot()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda game: 1 // 0, "ZeroDivisionError.*test_studies.py, line"),
        (lambda game: exit(3), "SystemExit"),
        (lambda game: None, "returned None"),
        (lambda game: [0], "1 entries for 12 users"),
        (lambda game: [3] * game.users, "from 0 to 2, not 3"),
        (lambda game: [-1] * game.users, "not -1"),
        (lambda game: [0.5] * game.users, "not 0.5"),
        (lambda game: "1" * game.users, "only numbers"),
        (lambda game: ([0] * 12, {"value": 99}), "`value`: the sweep fills this column"),
        (lambda game: ([0] * 12, {"high_share": 1}), "`high_share`: the sweep fills this column"),
        (lambda game: ([0] * 12, {"sent": "3"}), "`sent`: must be one number, not a str"),
        (lambda game: ([0] * 12, {"sent": np.nan}), "`sent`: must be finite"),
        (lambda game: ([0] * 12, {3: 1}), "its name must be text"),
    ],
)
def test_a_fault_fails_its_own_rows(fault, message):
    def mine(game, rng):
        return fault(game) if game.users == 12 else first_users(game, rng)

    with pytest.warns(qosgame.InputWarning, match=f"4 tasks failed.*mine.*{message}"):
        study = qosgame.sweep(spec(mine))
    own = [(loss.games, loss.failed, loss.loss_percent is None) for loss in study.losses if loss.method == "mine"]
    assert study.complete and own == [(4, 0, False), (0, 4, True)]
    assert "mine (4 failed)" in study.plot().svg


def test_functions_come_in_many_forms():
    class Solver:
        def __call__(self, game, rng):
            return qosgame.solve(game, threads=1)

    solver, two = Solver(), functools.partial(first_users, count=2)
    study = qosgame.sweep(spec(solver, two, yardstick=solver))
    assert [loss.method for loss in study.losses[:3]] == ["optimum", "Solver", "first_users(count=2)"]
    assert study.yardstick == "Solver" and study.losses[0].loss_percent == 0 < study.losses[2].loss_percent
    with pytest.raises(ValueError, match="two functions are called `<lambda>`"):
        qosgame.sweep(spec(lambda game, rng: [], lambda game, rng: [0]))


def test_a_functions_numbers_become_columns_and_measures():
    def counting(game, rng):
        counts = {"updates": np.int64(game.users), "messages": game.edges, "=odd": True}
        return first_users(game, rng), counts | ({"late": 0.5} if game.users == 12 else {})

    plan = spec({"method": counting, "runs": [1, 2]}, measures=["messages", "updates", "late"])
    study = qosgame.sweep(plan, "study")
    rows = study.to_dataframe().query("method == 'counting'")
    assert (rows["messages"] == rows["edges"]).all() and (rows["updates"] == rows["users"]).all()
    assert set(rows["=odd"]) == {1}
    own = study.summary_dataframe().query("method == 'counting (runs 2)'")
    assert np.allclose(own["messages"], rows.groupby("users")["edges"].mean())
    assert own["late"].isna().tolist() == [True, False] and own["updates_high"].tolist() == [8, 12]
    assert study.plot(measure="messages").svg == Path(study.figures["messages"]).read_text()
    for shard in (2, 1):
        qosgame.sweep(plan, "parts", shard=f"{shard}/2")
    assert qosgame.merge("parts").measures == study.measures == qosgame.sweep(plan, "study").measures
    with pytest.warns(qosgame.InputWarning, match="no task has a figure for the measure `mesages`"):
        qosgame.sweep(plan | {"measures": ["mesages"]}, "study")


def test_games_in_memory_join_a_study(six):
    six.save("six.json")
    plan = {"methods": ["auto"], "games": [qosgame.Game([[1]] * 3), "six.json", six]}
    table = qosgame.sweep(plan, "study").to_dataframe()
    assert table[["game", "value"]].values.tolist() == [["game 1", 1], ["six.json", 6], ["game 3", 6]]
    assert qosgame.sweep(plan, "study").resumed == 3
    with pytest.raises(ValueError, match="has changed"):
        qosgame.sweep(plan | {"games": [qosgame.Game([[2]] * 3), "six.json", six]}, "study")
    assert qosgame.sweep(plan | {"games": {"office": six}}).to_dataframe()["game"].tolist() == ["office"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 3}, "^seed: unknown key `seed`, expected one of"),
        ({"yardstick": 3}, "^yardstick: invalid type"),
        ({"methods": None}, "^missing key `methods`"),
        ({"seeds": [1, None]}, "^seeds, entry 2: a NoneType cannot stand here"),
        ({"time_limit": np.inf}, "^time_limit: must be a finite number"),
        ({"generate": {"high_share": 2}}, "^generate, high_share: must be between 0 and 1"),
    ],
)
def test_a_fault_in_a_spec_is_named_by_its_key(keys, message):
    with pytest.raises(ValueError, match=message):
        qosgame.sweep(spec(**keys))


def test_raw_thresholds_have_no_cap():
    game = qosgame.Game(demands=[3.5, 0.125, 0], rates=[6, 9])
    assert game.thresholds.tolist() == [[1, 2], [4, 4], [4, 4]]
    assert game.raw_thresholds.tolist() == [[1, 2], [48, 72], [2**32 - 1] * 2]


def test_a_folder_resumes_with_the_same_function_only():
    def version(count):
        calls = 0

        def mine(game, rng):
            nonlocal calls
            calls += 1
            return first_users(game, rng, count)

        return mine

    mine = version(1)
    assert [qosgame.sweep(spec(mine), "study").resumed for _ in range(2)] == [0, 16]
    for changed in [version(2), {"method": blind, "name": "mine"}]:
        with pytest.raises(ValueError, match="a function's code has changed"):
            qosgame.sweep(spec(changed), "study")


def test_another_process_resumes(script):
    code = """if True:
        import qosgame
        mine = lambda game, rng: [int(str(user) in {"0", "a", "b", "c"}) for user in range(game.users)]
        print(qosgame.sweep({"methods": [mine], "generate": {"users": 3}}, "study").resumed)
    """
    assert [script(code) for _ in range(3)] == ["0", "1", "1"]


@pytest.mark.parametrize("work", ["pass", "time.sleep(1.2)"])
def test_ctrl_c_stops_a_function_and_keeps_the_finished_rows(work, script):
    code = f"""if True:
        import os, signal, time, qosgame
        def endless(game, rng):
            if game.users == 6:
                os.kill(os.getpid(), signal.SIGINT)
                while True: {work}
            return [0] * game.users
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            qosgame.sweep(dict(methods=[endless], generate=dict(users=[5, 6])), "study", threads=1)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert script(code) == "stopped" and pd.read_csv("study/results.csv")["users"].tolist() == [5]


def test_a_simulation_says_who_is_served(six):
    simulation = qosgame.simulate(six, runs=50, dynamics="better-response")
    served = np.mean([run.profile > 0 for run in simulation.runs], axis=0)
    summary = simulation.summary
    assert np.allclose(summary.served, served) and sum(summary.by_welfare.values()) == 50
    assert summary.jain_index == pytest.approx(served.sum() ** 2 / (6 * served @ served))
    assert qosgame.simulate(six, dynamics="log-linear", wakes=200).runs[0].updates == 1200


def test_a_simulation_starts_from_the_current_plan(six):
    plan = [1, 1, 2, 2, 2, 2]
    planned = qosgame.Game.from_dict(six.to_dict() | {"current": plan})
    run = qosgame.simulate(planned, from_current=True).runs[0]
    assert (run.profile.tolist(), run.updates) == (plan, 0)
    with pytest.raises(ValueError, match="^from_current: the game has no current plan.* current_column"):
        qosgame.simulate(six, from_current=True)
    with pytest.raises(ValueError, match="cannot be used with"):
        qosgame.simulate(planned, from_current=True, start=plan)
