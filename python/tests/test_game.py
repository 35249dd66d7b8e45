import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import qosgame
from qosgame import Game


def test_rows_follow_the_nodes_and_keep_them():
    graph = nx.Graph([("hub", (0, 1)), ("hub", 7)])
    game = Game([[1], [1], [0]], graph=graph)
    assert game.nodes == ["hub", (0, 1), 7]
    assert game.names == ["hub", "(0, 1)", "7"]
    assert nx.utils.graphs_equal(game.to_networkx(), graph)
    table = qosgame.solve(game, objective="worst-nash").to_dataframe()
    assert table["user"].tolist() == game.nodes
    assert table["channel"].sum() == 1
    assert table["state"][2] == "dormant"


@pytest.mark.parametrize(
    "links",
    [
        {"graph": [(0, 1), (2, 1)]},
        {"graph": {(0, 1), (1, 2), (1, 0)}},
        {"graph": np.array([[0, 1], [1, 2]], dtype=np.int8).T.copy().T},
        {"graph": nx.path_graph(3).edges},
        {"graph": nx.MultiDiGraph([(0, 1), (1, 0), (0, 1), (2, 1)])},
        {"positions": [[0, 0], [1, 0], [2, 0]], "range": 1},
        {"positions": {"a": (0, 0), "b": np.array([1, 0]), "c": (2, 0)}, "range": np.float32(1.5)},
        {"lat_lon": [[0, 0], [0, 0.001], [0, 0.002]], "range": 120},
    ],
)
def test_every_form_of_a_path(links):
    assert Game([[1]] * 3, **links).pairs.tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize("convert", [np.asfortranarray, np.float16, np.uint64, pd.DataFrame, lambda rows: rows])
def test_arrays_of_any_type_and_order(convert):
    assert Game(convert([[1, 2], [3, 4], [5, 6]]), graph=[]).thresholds.tolist() == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    "keys",
    [
        {"demands": [0.1, 3.5], "rates": [0.3, 9]},
        {"demands": [1, 2], "rates": [[2, 4], [1, 3]], "available": [[True, False], [True, True]]},
        {"demands": [1, 2], "rates": [4], "contention": [1, 0.3], "utilities": [[5, 0, -1], [2, 1, 0]]},
        {"demands": [9, 2], "rates": {"shannon": {"bandwidth": [5, 2], "power": [1, 3], "gain": 1, "noise": 0.5}}},
    ],
)
def test_the_physical_form_means_what_it_does_in_a_file(keys):
    assert Game(**keys) == Game.from_dict({"format": "qosgame/1", "graph": "complete", **keys})


def test_a_game_survives_pickle_and_its_file(command):
    points = {(0, 0): (0.1, 0.2), "b": (1 / 3, 0.7)}
    game = Game(demands=[1, 2], rates=[3], positions=points, range=0.6, utilities=[[4, 0, -1]] * 2)
    copy = pickle.loads(pickle.dumps(game))
    assert copy == game and copy.nodes == list(points)
    assert (copy.positions.tolist(), copy.range, copy.lat_lon) == ([[0.1, 0.2], [1 / 3, 0.7]], 0.6, None)
    game.save("game.json")
    assert qosgame.read("game.json") == game != Game([[1], [1]])
    assert command("solve", "game.json")["value"] == 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"thresholds": [[1], [-1]]}, r"thresholds\[1, 0\]: must be a whole number"),
        ({"thresholds": [[1.5]]}, "not 1.5"),
        ({"thresholds": [[np.nan]]}, "not nan"),
        ({"thresholds": [[2**32]]}, "not 4294967296"),
        ({"thresholds": [[10**30]]}, "whole number"),
        ({"thresholds": [["1"]]}, "only numbers"),
        ({"thresholds": [[None]]}, "nothing missing"),
        ({"thresholds": np.ma.masked_equal([[1, 2]], 2)}, "masked"),
        ({"thresholds": [[1], [1, 2]]}, "rows of one length"),
        ({"thresholds": [1, 2]}, "a list of rows"),
        ({"thresholds": []}, "users: must be at least 1"),
        ({"thresholds": [[]]}, "channels: must be at least 1"),
        ({"thresholds": None}, "thresholds: are missing"),
        ({"rates": [1]}, "rates: belongs to the physical form"),
        ({"graph": [(1, 3)]}, r"graph\[0, 1\]: must be a whole number from 0 to 2"),
        ({"graph": [(1, 1)]}, "joins row 1 to itself"),
        ({"graph": np.ones((3, 3))}, "rows of 2"),
        ({"graph": "ring"}, 'must be "complete"'),
        ({"graph": nx.path_graph(4)}, "covers 4 users"),
        ({"graph": nx.Graph(["ab", "bc", "cc"])}, "joins 'c' to itself"),
        ({"positions": np.zeros((3, 2))}, "range: is missing"),
        ({"positions": np.zeros((2, 2)), "range": 1}, "must be 3 rows"),
        ({"positions": np.zeros((3, 2)), "range": 1, "graph": "complete"}, "only one"),
        ({"lat_lon": np.full((3, 2), 91), "range": 1}, "latitude of user 1"),
        ({"range": 1}, "range: needs"),
        ({"utilities": [[1, 1, 0]] * 3}, "strictly falling"),
        ({"names": ["a"]}, "names: covers 1 users"),
    ],
)
def test_bad_games_are_refused_with_the_cause(keys, message):
    with pytest.raises(ValueError, match=message):
        Game(**{"thresholds": [[1]] * 3} | keys)


def test_a_dataframe_is_imported_as_its_file_is(root, command):
    path = root / "instances/access-points.csv"
    summary = command("import", path, "--range", 50, "--rates", "6,9", "-o", "game.json")
    frame = pd.read_csv(path)
    unnamed_index = frame.set_index("name").rename_axis(None)
    with path.open("rb") as file:
        for source in [path, file, frame, frame.set_index("name"), unnamed_index]:
            game = qosgame.import_(source, range=50, rates=np.array([6, 9]))
            assert game == qosgame.read("game.json")
            assert game.format == summary["format"] and game.notes


def test_import_takes_thresholds_from_memory_and_names_a_bad_cell():
    frame = pd.DataFrame({"x": [0, 1.234], "y": [0, 0]})
    game = qosgame.import_(frame, range=2, thresholds=np.array([[1, 2], [3, 4]]))
    assert (game.thresholds.tolist(), game.edges) == ([[1, 2], [3, 4]], 1)
    with pytest.raises(ValueError, match="line 3"):
        qosgame.import_(frame.assign(y=[0, None]), range=2, threshold=1)


def test_a_game_keeps_the_plan_of_today():
    sites = pd.DataFrame(
        {"x": [0, 30, 60], "y": 0, "z": [0, 5, 9], "reach": [40, None, 9], "ch": [6, 11, None], "theirs": [0, 1, 0]}
    )
    keys = {"range": 35, "threshold": 2, "channel_names": [1, 6, 11], "range_column": "reach", "z_column": "z"}
    game = qosgame.import_(sites, current_column="ch", fixed_column="theirs", **keys)
    game.save("game.json")
    for copy in [game, pickle.loads(pickle.dumps(game)), qosgame.read("game.json"), Game.from_dict(game.to_dict())]:
        assert copy == game
        assert (copy.channel_names, copy.current.tolist()) == (["1", "6", "11"], [2, 0])
        assert copy.thresholds.tolist() == [[2, 2, 1]] * 2
    assert game != qosgame.import_(sites.assign(ch=[1, 11, None]), current_column="ch", fixed_column="theirs", **keys)
    assert (Game([[1]]).channel_names, Game([[1]]).current) == (None, None)
    heard = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "rssi": [-60, -90]})
    assert qosgame.import_(heard, threshold=1, min_weight=-82).pairs.tolist() == [[0, 1]]
