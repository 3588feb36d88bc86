"""What the figures of final penalties draw, from runs with chosen figures."""

import pytest

import osa_runner as api
from made_up import store

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def boxes(axes):
    """What is drawn in each labelled row of a distribution's panel."""
    drawn = {}
    for y, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
        (box,) = [bar for bar in axes.patches if round(bar.get_center()[1]) == y]
        whiskers, median, dots = [
            list(line.get_xdata()) for line in axes.lines if round(line.get_ydata()[0]) == y
        ]
        drawn[label.get_text()] = {
            "five numbers": [
                whiskers[0],
                box.get_bbox().x0,
                median[0],
                box.get_bbox().x1,
                whiskers[1],
            ],
            "dots": sorted(dots),
            "hatched": bool(box.get_hatch()),
            "notes": [text.get_text() for text in axes.texts if text.get_position()[1] == y],
        }
    return drawn


def test_a_box_shows_the_feasible_runs_and_says_how_many_those_are():
    store("always", [30, 10, 100, 20, 40])
    store("mostly", [50, -1, 70, None, 60])
    (axes,) = api.plot("distribution").axes
    assert axes.get_xlabel() == "penalty"
    assert boxes(axes) == {
        "always": {
            "five numbers": [10, 20, 30, 40, 100],
            "dots": [10, 20, 30, 40, 100],
            "hatched": False,
            "notes": [],
        },
        "mostly": {
            "five numbers": [50, 55, 60, 65, 70],
            "dots": [50, 60, 70],
            "hatched": False,
            "notes": ["3/5"],
        },
    }


def test_a_box_of_infeasible_runs_is_hatched_and_explained():
    store("never", [-5, -9, -7])
    figure = api.plot("distribution")
    assert boxes(figure.axes[0]) == {
        "never": {
            "five numbers": [5, 6, 7, 8, 9],
            "dots": [5, 7, 9],
            "hatched": True,
            "notes": ["0/3"],
        }
    }
    assert "Hatched" in figure.texts[0].get_text()


def test_each_instance_has_a_panel_of_its_own_runs():
    store("search", [1, 2, 3], "east")
    store("search", [7, 8, 9], "west")
    panels = api.plot("distribution").axes
    dots = {axes.get_title("left"): sorted(axes.lines[-1].get_xdata()) for axes in panels}
    assert dots == {"east": [1, 2, 3], "west": [7, 8, 9]}


def test_a_distribution_shows_the_chosen_metric():
    store("search", [5, 6, 7])
    (axes,) = api.plot("distribution", metric="first_feasible_iteration").axes
    assert axes.get_xlabel() == "first_feasible_iteration"
    assert boxes(axes)["search"]["five numbers"] == [0, 5, 10, 15, 20]


def test_a_parameters_line_has_the_feasible_means_in_the_order_of_its_values():
    store("search", [10, 30, -1, -1], params={"x": 10})
    store("search", [40, 50, 60, 70], params={"x": 9})
    means, rates = api.plot("parameter").axes
    assert [label.get_text() for label in rates.get_xticklabels()] == ["9", "10"]
    assert list(means.lines[0].get_ydata()) == [55, 20]
    assert list(rates.lines[0].get_ydata()) == [1, 0.5]


def test_an_interval_that_leaves_the_axis_is_marked():
    store("wild", [100, 300], params={"x": 1})
    store("wild", [200, 201], params={"x": 2})
    lines = api.plot("parameter", algorithm="wild").axes[0].lines
    assert [len(line.get_xdata()) for line in lines if line.get_marker() in "^v"] == [1, 1]
