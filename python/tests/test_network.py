"""Tables of today's network, and coordinate systems that only pyproj knows."""

import geopandas as gpd
import pandas as pd
import pyproj
import pytest

import qosgame

PARIS = pd.DataFrame({"x": [652469, 652479, 652569], "y": [6862035] * 3})


def test_groups_allowed_channels_and_ranges_of_names():
    sites = pd.DataFrame({"x": [0, 1, 2], "y": 0, "house": ["A", "A", "B"], "wing": 1, "pci": [0, 2, 7]})
    sites["may"] = [[0, 1], None, "1..2"]
    flags = {"current_column": "pci", "allowed_column": "may", "group_column": ["house", "wing"], "keep_unlisted": True}
    rates = pd.Series({2: 3, 1: 2, 0: 1})
    for names in ["0..2", range(3), [0, "1..2"]]:
        game = qosgame.import_(sites, range=9, rates=rates, demand=1, channel_names=names, **flags)
        assert game.channel_names == ["0", "1", "2", "7"] and game.pairs.tolist() == [[0, 1]]
        assert (game.thresholds > 0).astype(int).tolist() == [[1, 1, 0, 0], [1, 1, 1, 0], [0, 1, 1, 0]]


@pytest.mark.parametrize("crs", [9794, "EPSG:9794", pyproj.CRS(9794)])
def test_a_code_that_the_library_lacks_is_passed_as_a_proj_string(crs):
    game = qosgame.import_(PARIS, range=20, threshold=1, crs=crs)
    wanted = pyproj.Transformer.from_crs(9794, 4326).transform(652469, 6862035)
    assert game.pairs.tolist() == [[0, 1]] and game.to_dict()["graph"]["lat_lon"][0] == pytest.approx(wanted)


def test_such_a_string_warns_where_the_northing_comes_first():
    with pytest.warns(qosgame.InputWarning, match="northing first"):
        qosgame.import_(pd.DataFrame({"X": [5500000], "Y": [500000]}), range=1, threshold=1, crs=9831)
    with pytest.raises(ValueError, match="not known"):
        qosgame.import_(PARIS, range=20, threshold=1, crs="Mars")


def test_heights_in_feet_above_degrees():
    points = gpd.GeoSeries(gpd.points_from_xy([-74, -74], [40.7, 40.7], [0, 98.425]), crs="EPSG:4269+6360")
    game = qosgame.import_(points, range=50, threshold=1, z_column="geometry")
    assert game.to_dict()["graph"]["heights"] == pytest.approx([0, 30])
