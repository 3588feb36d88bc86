"""A configuration keeps its look, and no two in a figure share one."""

from pathlib import Path

import pytest
from matplotlib.colors import to_hex

import osa_runner as api
from drawn import legend_names, store_traces
from made_up import store
from osa_runner.analysis.compare.summary import summarise
from osa_runner.analysis.plots.looks import LOOKS, Look
from osa_runner.analysis.plots.plot_data import MAX_SERIES, PlotData, blocks_of
from osa_runner.problem.constraints import Weights
from osa_runner.store.filters import Filters
from osa_runner.store.view import open_view

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def looks(**filters):
    """The number of each treatment's look, in a figure of these runs."""
    with open_view(None) as view:
        summary = summarise(view, Filters(**filters))
        found = PlotData(view, summary, blocks_of(summary)).looks()
    return {name: look.number for name, look in found.items()}


def test_looks_differ_in_grey_and_any_eight_in_a_row_differ_in_every_way():
    lines = [Look(number).line for number in range(LOOKS)]
    assert len({(line["linestyle"], line["marker"]) for line in lines}) == LOOKS >= MAX_SERIES
    for first in range(LOOKS - 7):
        for key in ("color", "linestyle", "marker"):
            assert len({line[key] for line in lines[first : first + 8]}) == 8


def test_filters_labels_scorings_and_later_configurations_change_no_look(either_engine):
    for name in "zyx":
        store(name, [1])
    assert looks(algorithm=["x", "y"]) == {"x": 2, "y": 1}
    assert looks(algorithm=["y", "z"]) == {"y": 1, "z": 0}
    store("y", [1], weights=Weights(overuse=3), campaign="heavier")
    store("a", [1])
    api.label_runs("_ours $x$", algorithm="x")
    assert looks() == {"a": 3, "_ours $x$": 2, "y": 1, "z": 0}
    assert looks(campaign=["heavier"]) == {"y": 1}


def test_a_default_that_follows_the_instance_keeps_the_look_and_spends_no_colour():
    for heat in (50, 500):
        for instance, subset in (("east", 1), ("west", 7)):
            store("a", [1], instance, params={"heat": heat, "subset": subset})
    expected = {"a heat=50": 0, "a heat=500": 1}
    assert looks() == looks(instance=["east"]) == looks(instance=["west"]) == expected
    assert looks(instance=["west"], params={"heat": [500]}) == {"a": 1}

    store("a", [1], "west", params={"heat": 50, "subset": 3}, campaign="sweep")
    assert looks(instance=["west"], campaign=["made-up"]) == expected
    swept = looks(instance=["west"])
    assert swept["a heat=50 subset=3"] == looks(campaign=["sweep"])["a"] not in (0, 1)
    assert len(set(looks().values())) == len(looks()) == 5


def test_a_budget_that_follows_the_instance_keeps_the_look():
    store("a", [1], "east", iteration_limit=10)
    store("a", [1], "west", iteration_limit=99)
    assert looks() == looks(instance=["west"]) == {"a": 0}


def test_where_two_have_one_look_the_older_keeps_it(monkeypatch):
    monkeypatch.setattr("osa_runner.analysis.plots.looks.LOOKS", 3)
    for name in "dcba":
        store(name, [1])
    assert looks(algorithm=["a"]) == {"a": 0}
    assert looks(algorithm=["a", "c", "d"]) == {"d": 0, "c": 1, "a": 2}


def test_every_kind_draws_a_configuration_in_its_look():
    store("older", [1])
    for instance in ("east", "west", "north"):
        store_traces("b", [{10: 5}], instance)
        store_traces("c", [{10: 6}], instance)
    own = {(Look(n).colour.lower(), Look(n).marker) for n in (1, 2)}
    lined = "convergence time-to-target performance-profile anytime distribution"
    for kind in [*lined.split(), "critical-difference"]:
        instance = "*" if kind == "critical-difference" else "east"
        (axes,) = api.plot(kind, algorithm=["b", "c"], instance=instance).axes
        marked = [line for line in axes.lines if line.get_marker() != "None"]
        assert {(to_hex(line.get_color()), line.get_marker()) for line in marked} == own, kind
    bars = api.plot("components", instance="east", algorithm="c").axes[0].patches
    assert {to_hex(bar.get_edgecolor()) for bar in bars} == {Look(2).colour.lower()}


def test_an_order_moves_configurations_but_not_their_looks():
    store("a", [1])
    store("b", [2], params={"n": 1})
    store("b", [3], params={"n": 2})
    store("c", [4])
    api.label_runs("_x, $y$", algorithm="c")
    figure = api.plot("performance-profile", order=["_x, $y$", "b n=2,b"])
    assert legend_names(figure) == ["_x, $y$", "b n=2", "b n=1", "a"]
    colours = [handle.get_color() for handle in figure.legends[0].legend_handles]
    assert colours == [Look(number).colour for number in (3, 2, 1, 0)]
    (axes,) = api.plot("distribution", order="*=2").axes
    assert [text.get_text() for text in axes.get_yticklabels()][:2] == ["b n=2", "a"]


def test_the_same_runs_in_another_database_give_the_same_file(either_engine):
    traces = [{10: 9, 20: 0.1}, {30: 0.7}, {5: -2}, {15: 0.2}]
    store_traces("a", traces)
    store_traces("a", [{1: 1}], "elsewhere", db="other.db")
    store_traces("a", traces[::-1], db="other.db", seeds=[3, 2, 1, 0])
    for kind in ("distribution", "convergence", "anytime", "components"):
        api.plot(kind, "one.svg")
        api.plot(kind, "other.svg", db="other.db", instance="site")
        assert Path("one.svg").read_bytes() == Path("other.svg").read_bytes(), kind
