"""pandas and geopandas say whose a row is, and what its coordinates are in."""

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import qosgame
from qosgame import Game

PATH = nx.path_graph(["hall", "lab", "cafe"])
LIMITS = pd.DataFrame([[3, 1], [1, 2], [2, 0]], index=list(PATH))
SITES = pd.DataFrame({"lon": [16.37, 16.37, 16.374], "lat": [48.2, 48.2007, 48.203]}, index=list(PATH))
POINTS = gpd.GeoSeries(gpd.points_from_xy(SITES.lon, SITES.lat), index=SITES.index, crs=4326)


def test_sorting_changes_no_game():
    demands, rates = pd.Series({"hall": 6, "lab": 2, "cafe": 3}), LIMITS * 6
    assert Game(LIMITS.sort_index(), PATH).thresholds.tolist() == LIMITS.to_numpy().tolist()
    assert Game(LIMITS.sort_index().rename_axis("user").reset_index(), PATH) == Game(LIMITS, PATH)
    game = Game(demands=demands.sort_values(), rates=rates.sort_index(), graph=PATH)
    assert game == Game(demands=[6, 2, 3], rates=rates.to_numpy(), graph=PATH)
    assert Game(demands=demands.sort_values(), rates=[6], lat_lon=SITES, range=100).demands.tolist() == [6, 2, 3]
    assert Game(demands=demands.sort_values(), rates=[6], graph=[(0, 1)], names=list(PATH)).demands.tolist() == [
        6,
        2,
        3,
    ]
    terms = {"bandwidth": [1], "gain": 1, "noise": 1}
    by_name, in_order = ({"shannon": terms | {"power": power}} for power in [demands.sort_values(), [6, 2, 3]])
    assert Game(demands=demands, rates=by_name, graph=PATH) == Game(demands=demands, rates=in_order, graph=PATH)


def test_columns_of_one_sorted_frame_stay_together():
    frame = pd.DataFrame({"name": list("abc"), "x": [0, 1, 9], "y": 0, "demand": [3, 1, 2]})
    ordered = frame.sort_values("demand")
    game = Game(demands=frame.demand, rates=[6], positions=ordered[["y", "x"]], range=1, names=ordered.name)
    assert (game.names, game.demands.tolist(), game.positions[:, 0].tolist()) == (list("bca"), [1, 2, 3], [1, 9, 0])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"thresholds": LIMITS.rename({"lab": "gym"}), "graph": PATH}, "thresholds: its index has 'gym'"),
        ({"thresholds": LIMITS[:2], "graph": PATH}, "thresholds: its index lacks the user 'cafe'"),
        ({"thresholds": LIMITS.reset_index(drop=True)[::-1], "graph": PATH}, "thresholds: its index has 2"),
        ({"thresholds": LIMITS, "graph": [(0, 1)]}, "thresholds: its index cannot be matched with `graph`"),
        ({"thresholds": LIMITS, "positions": np.zeros((3, 2)), "range": 1}, "cannot be matched with `positions`"),
        ({"thresholds": pd.DataFrame([[1]] * 3), "graph": nx.path_graph([2, 0, 1])}, "may be row numbers"),
        ({"thresholds": LIMITS, "positions": SITES, "range": 1}, "positions: .* give them as `lat_lon`"),
        ({"thresholds": LIMITS, "lat_lon": POINTS.set_crs(3857, allow_override=True), "range": 1}, "like degrees"),
        ({"thresholds": LIMITS, "names": 3}, "names: must be a list"),
    ],
)
def test_labels_that_do_not_match_are_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        Game(**keys)


def test_an_object_of_another_kind_is_refused_by_its_argument():
    class OtherGraph:
        def nodes(self):
            return [0]

        def edges(self):
            return []

    with pytest.raises(ValueError, match="graph: a OtherGraph is not read"):
        Game([[1]], OtherGraph())
    with pytest.raises(ValueError, match="profile: a OtherGraph"):
        qosgame.check(Game([[1]]), OtherGraph())
    with pytest.raises(TypeError, match="file: "):
        qosgame.import_(OtherGraph(), threshold=1)


def test_a_profile_is_matched_by_name():
    game, profile = Game(LIMITS, PATH), pd.Series({"hall": 1, "lab": 2, "cafe": 1})
    assert qosgame.check(game, profile.sort_index()) == qosgame.check(game, [1, 2, 1])
    with pytest.raises(ValueError, match="profile: its index has 'gym'"):
        qosgame.check(game, profile.rename({"lab": "gym"}))
    unnamed = Game(LIMITS.to_numpy(), [(0, 1), (1, 2)])
    assert qosgame.check(unnamed, pd.Series([1, 2, 1]).sort_values()) == qosgame.check(unnamed, [1, 2, 1])


def test_an_allocation_comes_back_as_a_profile():
    for game in [Game(LIMITS, PATH), Game(LIMITS.to_numpy(), [(0, 1), (1, 2)])]:
        verdict = qosgame.check(game, [1, 2, 0])
        table = verdict.to_dataframe().sort_values("channel")
        for profile in [table, table.set_index("user"), table.set_index("user").channel]:
            assert qosgame.check(game, profile) == verdict
    named = qosgame.import_(SITES, range=100, threshold=1, channel_names=[1, 6, 11])
    plan = pd.Series({"cafe": None, "hall": 6, "lab": 11}, name="channel_name")
    assert qosgame.check(named, plan).to_dataframe().channel.tolist() == [2, 3, 0]


@pytest.mark.parametrize("points", [SITES, POINTS, POINTS.to_crs(31256), POINTS.to_crs("ESRI:54009").to_frame("at")])
def test_points_are_read_by_their_labels_and_their_crs(points):
    games = [Game(LIMITS, lat_lon=points, range=100), qosgame.import_(points, range=100, thresholds=LIMITS[::-1])]
    for game in games:
        assert game.names == list(PATH) and game.thresholds.tolist() == LIMITS.to_numpy().tolist()
        assert game.lat_lon == pytest.approx(SITES[["lat", "lon"]].to_numpy(), abs=1e-6)


def test_the_active_geometry_decides():
    frame = gpd.GeoDataFrame({"lat": 1.5, "lon": 2.5, "geometry": POINTS.translate(1), "mast": POINTS.to_crs(3857)})
    game = qosgame.import_(frame.set_geometry("mast"), range=100, threshold=1)
    assert game.lat_lon[0] == pytest.approx([48.2, 16.37])
    unlabelled = POINTS.to_crs(2263).set_crs(None, allow_override=True)
    assert qosgame.import_(unlabelled, range=999, threshold=1, crs="ft").positions is not None
    mercator = POINTS.to_crs(3857)
    assert qosgame.import_(mercator.get_coordinates(), range=100, threshold=1, crs=mercator.crs).edges == 1


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame([[5, 6], [6, 7]]),
        pd.DataFrame([[0, 2], [2, 1]]),
        pd.DataFrame({"left": ["a", "b"], "right": ["b", "c"]}),
        pd.DataFrame({"a": ["a", "b"], "b": ["b", "c"]}),
        nx.to_pandas_adjacency(nx.path_graph(3)),
        nx.to_pandas_adjacency(nx.path_graph(3)).iloc[[1, 2, 0]],
        nx.to_pandas_adjacency(PATH).stack(),
    ],
)
def test_the_columns_of_a_frame_are_no_edge(frame):
    game = qosgame.import_(frame, threshold=1)
    assert (game.users, game.edges) == (3, 2)


def test_thresholds_follow_the_rows_of_their_sites():
    sites, limits = SITES.reset_index(drop=True), LIMITS.reset_index(drop=True)
    game = qosgame.import_(sites[::-1], range=100, thresholds=limits)
    assert game.thresholds.tolist() == limits[::-1].to_numpy().tolist()
    with pytest.raises(ValueError, match="no row for user"):
        qosgame.import_(sites, range=100, thresholds=limits[:2])
    with pytest.raises(ValueError, match="threshold: is the same for every user"):
        qosgame.import_(SITES, range=100, threshold=LIMITS[0])


def test_labels_of_channels_are_matched():
    sites = pd.DataFrame({"x": [0, 40], "y": 0})
    rates = pd.Series({11: 18, 1: 6, 6: 12})
    game = qosgame.import_(sites, range=50, rates=rates, demand=6, channel_names=[1, 6, 11])
    assert game.to_dict()["rates"] == [6, 12, 18]
    assert Game(demands=[6, 6], rates=rates, channel_names=[1, 6, 11]).to_dict()["rates"] == [6, 12, 18]
    available = pd.DataFrame({"q": [False], "p": [True]})
    assert Game(demands=[6], rates=pd.DataFrame({"p": [6], "q": [6]}), available=available).thresholds[0, 1] == 0
    with pytest.raises(ValueError, match="rates: its labels"):
        qosgame.import_(sites, range=50, rates=rates, demand=6, channel_names=[1, 6, 13])


def test_a_result_and_the_current_plan_follow_the_names():
    game = Game(LIMITS, PATH, channel_names=["a", "b"], current=pd.Series({"cafe": 1, "lab": 0, "hall": 2}))
    assert game.current.tolist() == [2, 0, 1]
    plan = qosgame.replan(game)
    other = Game(LIMITS[[1, 0]].to_numpy()[::-1], nx.path_graph(list(PATH)[::-1]), channel_names=["b", "a"])
    columns = ["user", "channel_name", "previous_channel_name"]
    moved = qosgame.check(other, plan).to_dataframe()[columns].iloc[::-1].reset_index(drop=True)
    assert moved.equals(plan.to_dataframe()[columns])


def test_an_index_that_fits_two_ways_is_refused():
    sites = pd.DataFrame({"id": [2, 0, 1], "x": [0, 40, 80], "y": 0})
    with pytest.raises(ValueError, match="fits both"):
        qosgame.import_(sites, range=50, channels=1, thresholds=pd.Series({1: 2, 0: 1, 2: 3}))


def test_text_in_a_frame_stays_text():
    edges = pd.DataFrame({"source": ["#1", "NA"], "target": ["NA", "null"]})
    assert qosgame.import_(edges, threshold=1).names == ["#1", "NA", "null"]
    sites = pd.DataFrame({"name": ["NA", "None"], "x": [0, 40], "y": 0})
    assert qosgame.import_(sites, range=50, threshold=1).names == ["NA", "None"]


def test_a_game_does_not_pass_over_units_and_heights():
    with pytest.raises(ValueError, match="declare a unit"):
        Game([[1]] * 2, positions=pd.DataFrame({"x (ft)": [0, 250], "y (ft)": 0}), range=100)
    with pytest.warns(qosgame.InputWarning, match="heights"):
        Game([[1]] * 2, positions=gpd.GeoSeries(gpd.points_from_xy([0, 0], [0, 0], [0, 300])), range=20)
