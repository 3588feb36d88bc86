"""The performance profile and the anytime figure, against values worked by hand."""

import base64
import re
from pathlib import Path

import numpy as np
import pytest

import osa_runner as api
from drawn import caption, curves, legend_names, store_traces
from made_up import store
from osa_runner.problem.constraints import Weights

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def shares(kind, places, **options):
    drawn = curves(api.plot(kind, **options).axes[0])
    return {name: [curve(place) for place in places] for name, curve in drawn.items()}


def test_each_instance_weighs_the_same_and_infeasible_and_failed_runs_never_arrive(either_engine):
    store("a", [10, 20, -5, None], "east")  # an eighth each, at ratios 1 and 2
    store("b", [15], "east")
    store("a", [300], "west")
    store("b", [100, 200], "west")
    assert shares("performance-profile", [1, 1.49, 1.5, 2, 3]) == {
        "a": [0.125, 0.125, 0.125, 0.25, 0.75],
        "b": [0.25, 0.25, 0.75, 1, 1],
    }


def test_the_best_known_is_the_reference_only_under_its_own_scoring(monkeypatch):
    store("a", [20, 40, 5], "site")
    store("a", [30, 90], "site", weights=Weights(overuse=3))
    store("a", [7], "other")
    digest = api.runs(instance="site").instance_digest[0]

    class Known:
        def get(self, wanted):
            return {"penalty": "10"} if wanted.startswith(digest) else None

    monkeypatch.setattr("osa_runner.catalog.best_known.best_known", Known)
    # `other` has 1/2. The scorings of `site` have 1/4 each: ratios 2, 4 and under 1; and 1 and 3.
    expected = np.cumsum([1 / 2 + 1 / 12 + 1 / 8, 1 / 12, 1 / 8, 1 / 12])
    assert shares("performance-profile", [1, 2, 3, 4])["a"] == pytest.approx(expected)


def test_only_a_penalty_of_0_is_within_a_factor_of_0():
    store("a", [0, 0.5], "easy")
    store("a", [-3], "hopeless")
    with pytest.warns(api.OsaWarning, match="On easy the best is 0"):
        assert shares("performance-profile", [1, 1e9]) == {"a": [0.25, 0.25]}
    assert shares("anytime", [0.5]) == {"a": [0.25]}


@pytest.mark.parametrize("kind", ["performance-profile", "anytime"])
def test_an_instance_that_one_configuration_lacks_is_left_out_for_all(kind):
    store("a", [10], "both")
    store("b", [10, -1], "both")
    store("b", [10], "only-b")
    with pytest.warns(api.OsaWarning, match="not every configuration ran there: only-b"):
        figure = api.plot(kind)
    assert {name: curve(1) for name, curve in curves(figure.axes[0]).items()} == {"a": 1, "b": 0.5}
    assert "over 1 instance." in caption(figure) and "only-b" in caption(figure)
    store("c", [10], "only-c")
    with pytest.raises(api.OsaError, match="no instance on which all"):
        api.plot(kind)


def test_targets_are_reached_when_a_feasible_trace_gets_that_low(either_engine):
    # On east the targets are 100, 101, 102, 105, 110, 120, 150, 200, 300 and 600.
    store_traces("a", [{0: -50, 10: 300, 40: 110, 80: 100}, {0: -90}], "east")
    store_traces("a", [{20: 7}], "west")
    east = np.array([0, 2, 2, 6, 10, 10]) / 40
    expected = {"a": pytest.approx(east + np.array([0, 0, 1, 1, 1, 1]) / 2)}
    places = [9, 10, 20, 40, 80, 100]
    assert shares("anytime", places, x="iteration", x_scale="linear") == expected
    assert shares("anytime", [place / 100 for place in places]) == expected


def test_a_penalty_that_equals_a_target_reaches_it_despite_floating_point():
    store_traces("a", [{10: 1.4, 50: 0.7}, {10: 1.05}])  # 0.7 * 1.5 is just under 1.05
    assert shares("anytime", [10], x="iteration") == {"a": [(3 + 4) / 20]}


def test_a_run_without_a_trace_counts_at_its_end_or_is_left_out():
    store_traces("search", [{10: 10}])
    store("program", [10, 20])  # each took 0.5 s, and has no count of iterations
    assert shares("anytime", [0.49, 0.5])["program"] == [0, (10 + 3) / 20]
    with pytest.warns(api.OsaWarning, match="no record of iterations: program"):
        figure = api.plot("anytime", x="iteration")
    assert legend_names(figure) == ["search"] and "program" in caption(figure)
    with pytest.raises(api.OsaError, match="no record of their iterations"):
        api.plot("anytime", x="iteration", algorithm="program")


def test_a_curve_of_many_steps_is_thinned_but_never_early():
    store("a", range(1000, 6000))
    (line,) = api.plot("performance-profile").axes[0].lines
    x, y = line.get_xydata()[:-1].T
    assert len(x) < 2100 and y[-1] == pytest.approx(1)
    assert y == pytest.approx((1000 * x - 999) / 5000)


def report_figures():
    api.report("report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    found = re.findall(r'base64,([^"]+)" alt="([^"]+)"', page)
    return page, {title: base64.b64decode(image) for image, title in found}


def test_the_report_has_both_figures_over_all_instances_if_there_are_several():
    store_traces("a", [{10: 5}], "east")
    assert "Performance profile" not in report_figures()[1]
    store_traces("a", [{10: 5}, {20: 8}], "west")
    figures = report_figures()[1]
    for kind, title in [
        ("performance-profile", "Performance profile"),
        ("anytime", "Targets reached over time"),
    ]:
        api.plot(kind, "own.svg")
        assert figures[title] == Path("own.svg").read_bytes()


def test_the_report_says_why_a_figure_is_missing():
    store("a", [1], "east")
    store("b", [1], "west")
    assert "Performance profile is not drawn: there is no instance" in report_figures()[0]
