"""What the critical-difference diagram draws, from runs with chosen ranks."""

import math

import pytest

import osa_runner as api
from made_up import store

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def diagram(*orders):
    """The figure for one instance per order. An order has a letter per algorithm, best first."""
    for number, order in enumerate(orders):
        for penalty, algorithm in enumerate(order, 1):
            store(algorithm, [penalty], f"site{number}")
    return api.plot("critical-difference")


def mean_ranks(axes):
    """Each label, with the point on the axis that its line leads to."""
    leaders = [line.get_xydata() for line in axes.lines if len(line.get_xdata()) == 3]
    return {
        min(axes.texts, key=lambda text: math.dist(text.get_position(), end)).get_text(): rank
        for (rank, _), _, end in leaders
    }


def joined(axes):
    """For each thick bar, the algorithms whose mean ranks it spans."""
    bars = [line.get_xdata() for line in axes.lines if line.get_linewidth() > 3]
    ranks = {label.strip("(.0123456789) "): rank for label, rank in mean_ranks(axes).items()}
    return [{name for name, rank in ranks.items() if low <= rank <= high} for low, high in bars]


def test_a_clear_winner_stands_apart_from_the_two_that_a_bar_joins():
    figure = diagram(*["cab"] * 6, *["cba"] * 2)
    (axes,) = figure.axes
    assert mean_ranks(axes) == {"c (1.00)": 1, "a (2.25)": 2.25, "b (2.75)": 2.75}
    # Of the 6**8 ways to rank three on eight instances, under 5% put two rank sums 10 apart, and
    # over 5% put them 9 apart. So c and a, at exactly 10 / 8, differ.
    (ruler,) = [line for line in axes.lines if line.get_marker() == "|"]
    assert list(ruler.get_xdata()) == [1, 1 + 10 / 8]
    assert "critical difference 1.25" in [text.get_text() for text in axes.texts]
    assert joined(axes) == [{"a", "b"}]
    assert "over 8 instances" in figure.texts[0].get_text()


@pytest.mark.parametrize("metric", ["penalty", "gap"])
def test_the_axis_names_the_metric_even_without_a_caption(metric):
    diagram("abc", "bac", "acb")
    (axes,) = api.plot("critical-difference", metric=metric, caption=False).axes
    assert axes.get_xlabel() == f"mean rank by {metric}"


def test_bars_overlap_where_only_the_best_and_the_worst_differ():
    assert joined(diagram(*["abc"] * 5).axes[0]) == [{"a", "b"}, {"b", "c"}]


def test_one_bar_joins_all_where_the_test_shows_no_difference():
    assert joined(diagram("abc", "bac", "acb").axes[0]) == [{"a", "b", "c"}]


@pytest.mark.parametrize(("wins", "bars"), [(5, [{"a", "b"}]), (6, [])])
def test_two_algorithms_are_joined_unless_the_sign_test_parts_them(wins, bars):
    """Winning every instance has a two-sided chance of 2 / 2**wins."""
    assert joined(diagram(*["ab"] * wins).axes[0]) == bars


def test_an_instance_that_one_algorithm_lacks_is_left_out_with_a_warning():
    with pytest.warns(api.OsaWarning, match="missing on site3"):
        figure = diagram("abc", "abc", "abc", "cb")
    assert sorted(mean_ranks(figure.axes[0]).values()) == [1, 2, 3]
    assert "over 3 instances" in figure.texts[0].get_text()
