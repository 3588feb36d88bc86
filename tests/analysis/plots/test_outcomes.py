"""What the figures of final penalties draw, from runs with chosen figures."""

from math import inf

import pytest

import osa_runner as api
from drawn import legend_names, store_traces
from made_up import store

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def boxes(axes):
    """What is drawn in each labelled row of a distribution's panel; the edge counts as infinite."""
    edge, drawn = axes.get_xlim()[1], {}
    for y, label in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
        lines = [line.get_xdata() for line in axes.lines if round(line.get_ydata()[0]) == y]
        bars = [bar.get_bbox().intervalx for bar in axes.patches if round(bar.get_center()[1]) == y]
        dots = [x for dots in axes.collections for x, at in dots.get_offsets() if round(at) == y]
        texts = [t for t in axes.texts if getattr(t, "xy", t.get_position())[1] == y]
        numbers = {x for ends in (*lines, *bars) for x in ends}
        drawn[label.get_text()] = {
            "five numbers": sorted(inf if x == pytest.approx(edge) else x for x in numbers),
            "dots": dots,
            "notes": [text.get_text() for text in texts if text.get_text() not in ("", "feasible")],
        }
    return drawn


def test_a_box_counts_infeasible_and_failed_runs_as_the_worst():
    store("always", [30, 10, 100, 20, 40])
    store("mostly", [50, -1, 70, None, 60])
    store("seldom", [5, -1, -1, -1, -1])
    store("never", [-5, -9, -7])
    (axes,) = api.plot("distribution").axes
    assert axes.get_xlabel() == "penalty"
    assert boxes(axes) == {
        "always": {
            "five numbers": [10, 20, 30, 40, 100],
            "dots": [10, 20, 30, 40, 100],
            "notes": ["5/5"],
        },
        "mostly": {"five numbers": [50, 60, 70, inf], "dots": [50, 60, 70], "notes": ["3/5"]},
        "seldom": {"five numbers": [5, inf], "dots": [5], "notes": ["1/5"]},
        "never": {"five numbers": [], "dots": [], "notes": ["0/3", "no feasible run"]},
    }


def test_infeasible_runs_have_no_bar_beside_feasible_ones():
    store_traces("always", [{1: 30}])
    store_traces("never", [{1: -5}])
    (axes,) = api.plot("components").axes
    assert sum(bar.get_width() for bar in axes.patches) == 30
    assert "no feasible run" in [text.get_text() for text in axes.texts]


def test_a_distribution_of_gaps_is_in_per_cent():
    store("search", [10, 15, 20])
    (axes,) = api.plot("distribution", metric="gap").axes
    assert (axes.get_xlabel(), boxes(axes)["search"]["dots"]) == ("gap (%)", [0, 50, 100])


def test_each_instance_has_a_panel_of_its_own_runs():
    store("search", [1, 2, 3], "east")
    store("search", [7, 8, 9], "west")
    panels = api.plot("distribution").axes
    dots = {
        axes.get_title("left"): list(axes.collections[0].get_offsets()[:, 0]) for axes in panels
    }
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
    assert [len(line.get_xdata()) for line in lines if line.get_marker() in "12"] == [1, 1]


def test_display_labels_neither_join_nor_split_a_parameters_lines():
    for x, y in [(1, 1), (2, 1), (1, 2), (2, 2)]:
        store("search", [10 * y + x], params={"x": x, "y": y})
    api.label_runs("ours", params={"y": 1})
    api.label_runs("odd", params={"x": 1, "y": 2})
    figure = api.plot("parameter", by="x")
    assert legend_names(figure) == ["ours", "search y=2"]
    assert [list(line.get_ydata()) for line in figure.axes[0].lines] == [[11, 12], [21, 22]]
