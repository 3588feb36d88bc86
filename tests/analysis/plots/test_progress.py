"""The targets of the time-to-target figure, against the runs that it is drawn from."""

import pytest

import osa_runner as api

pytestmark = [
    pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning"),
    pytest.mark.usefixtures("awkward_campaign"),
]

CHOSEN = {"instance": "medium", "params": {"temperature": 500}}


def test_a_percentage_is_taken_above_the_best_penalty():
    runs = api.runs(**CHOSEN)
    penalties = runs.penalty[runs.feasible]
    (axes,) = api.plot("time-to-target", target="10%", **CHOSEN).axes
    target = float(axes.get_title("left").removeprefix("medium, target "))
    assert target == pytest.approx(1.1 * penalties.min())
    assert axes.lines[0].get_ydata()[-1] == (penalties <= target).sum() / len(runs)


def test_the_best_run_reaches_its_own_penalty_at_its_best_iteration():
    runs = api.runs(**CHOSEN)
    best = runs[runs.feasible].sort_values("penalty").iloc[0]
    (axes,) = api.plot("time-to-target", target=best.penalty, x="iteration", **CHOSEN).axes
    steps = axes.lines[0].get_xydata().tolist()
    assert steps == [[0, 0], [best.best_feasible_iteration, 1 / 6], [20_000, 1 / 6]]
