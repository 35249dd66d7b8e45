"""Figures in files and on matplotlib's axes."""

import io
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import qosgame

ODD_NAME = r"_$\frac$"


def study(**grid):
    methods = [{"method": "auto", "iterations": 500}, {"method": "best-response", "name": ODD_NAME, "runs": 2}]
    plan = {"seeds": 3, "yardstick": "auto", "measures": ["updates", "ratio"], "methods": methods}
    return qosgame.sweep(plan | {"generate": {"users": [8, 10, 12], "rates": [6, 9]} | grid})


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("measure", "column", "label"),
    [(None, "loss_percent", "Loss against the optimum (%)"), ("updates", "updates", "Number of updates")],
)
def test_axes_hold_the_summary(measure, column, label):
    result, axes = study(), Figure().subplots()
    assert result.plot(ax=axes, measure=measure) is axes
    own = result.summary_dataframe().query("method != 'auto'")
    assert np.allclose(axes.lines[0].get_xydata(), own[["users", column]].to_numpy(float))
    assert (axes.get_xlabel(), axes.get_ylabel(), len(legend(axes))) == ("Number of users", label, 1)
    # As a formula, the method's name would not parse.
    axes.figure.savefig(io.BytesIO(), format="png")


def test_panels_share_one_axes_or_take_one_each():
    result = study(high_share=[0.5, 1.0])
    shared = result.plot(ax=Figure().subplots())
    assert [label.rpartition("; ")[2] for label in legend(shared)] == ["high_share = 0.5", "high_share = 1.0"]
    assert [axes.get_title() for axes in result.plot(ax=Figure().subplots(1, 2))][1] == "high_share = 1.0"
    with pytest.raises(ValueError, match="one for each panel"):
        result.plot(ax=Figure().subplots(3))
    with pytest.raises(ValueError, match="one of losses, ratio, updates, not `speed`"):
        result.plot(measure="speed")


def test_every_plot_writes_the_format_of_its_ending(six):
    simulation = qosgame.simulate(six, runs=3)
    for result in [study(users=8, graph=["complete", "random"]), simulation, simulation.runs[0]]:
        assert result.plot("own.svg").svg == Path("own.svg").read_text()
        result.plot(Path("own.pdf"))
        assert Path("own.pdf").read_bytes().startswith(b"%PDF")
        with pytest.raises(ValueError, match="cannot be a .csv file"):
            result.plot("own.csv")


def test_a_traced_simulation_shows_welfare_against_updates(six):
    simulation = qosgame.simulate(six, runs=2, trace=True)
    axes = simulation.plot(ax=Figure().subplots(), measure="welfare")
    for line, run in zip(axes.lines, simulation.runs, strict=True):
        assert line.get_xydata().tolist() == [[update, step.welfare] for update, step in enumerate(run.trace)]
    assert "Number of updates" in simulation.plot(measure="potential").svg
    with pytest.raises(ValueError, match="trace=True"):
        qosgame.simulate(six).plot(measure="welfare")


def test_a_map_marks_each_state():
    game = qosgame.Game([[1]] * 4, positions=[[0, 0], [1, 0], [9, 0], [9, 1]], range=2, current=[1, 1, 1, 1])
    run = qosgame.simulate(game, from_current=True, iterations=1).runs[0]
    axes = run.plot(ax=Figure().subplots())
    assert legend(axes) == ["Channel 1 (1)", "Suffering (2)", "Dormant (1)", "Changed (1)"]
    assert axes.get_xlabel() == "x (m)"


def test_matplotlib_is_optional(script):
    code = """if True:
        import sys
        sys.modules["matplotlib"] = None
        import qosgame
        study = qosgame.sweep({"methods": ["best-response"], "measures": ["updates"], "generate": {"users": 3}})
        study.plot("own.svg")
        try:
            study.plot("own.pdf")
        except ImportError as error:
            print(error)
    """
    assert "needs matplotlib" in script(code) and "Number of updates" in Path("own.svg").read_text()
