"""Settings that a script computes with NumPy."""

import dataclasses
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osa_runner as api
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Spec
from osa_runner.problem.computed import without_noise
from osa_runner.problem.constraints import Weights
from support import osa_json

TASK = {"instances": "small", "algorithms": "iia-rnd-rnd", "seeds": 2, "iterations": 50}
NOISY = 0.1 + 0.2


def values(runs, name):
    return sorted({params[name] for params in runs.params})


@pytest.mark.slow
def test_a_grid_from_arange_is_the_grid_as_typed():
    grid = np.arange(0.1, 0.35, 0.1)
    assert values(api.run(params={"interchange": grid}, **TASK), "interchange") == [0.1, 0.2, 0.3]
    api.run(params={"interchange": [0.1, 0.2, 0.3]}, **TASK)
    assert len(api.runs()) == 6
    for wanted in (0.3, "0.3", grid[2], np.float32(0.3)):
        assert values(api.runs(params={"interchange": wanted}), "interchange") == [0.3]


@pytest.mark.slow
def test_a_cost_from_logspace_is_rounded_and_found_again():
    grid = np.logspace(1, 2, 3)
    with pytest.warns(api.OsaWarning, match="31.622776601683793 is rounded to 31.622777"):
        runs = api.run(params={"hard_penalty": grid}, **TASK)
    assert values(runs, "hard_penalty") == [10, 31.622777, 100]
    assert len(api.runs(params={"hard_penalty": grid})) == 6
    assert api.verify(replay=True).empty


@pytest.mark.slow
def test_budgets_weights_and_whole_parameters_may_be_numpy_numbers():
    run = api.solve(
        "small",
        "iia-rnd-rnd",
        seed=np.int64(3),
        iterations=np.int64(50),
        time_limit=np.float64(NOISY * 100),
        weights={"nearby": np.int32(5), "overuse": np.float64(NOISY), "capacity": np.float32(0.1)},
        params={"subset": np.float64(2.9999999999999996)},
    )
    assert (run["iteration_limit"], run["time_limit"], run["params"]["subset"]) == (50, 30, 3)
    assert run["weights"] == {"nearby": 5, "overuse": 0.3, "capacity": 0.1}
    assert len(api.runs(limit=np.int64(1), params={"weight.overuse": NOISY})) == 1


@given(st.integers(0, 10**12))
def test_a_cost_that_the_score_can_hold_is_never_changed(millionths):
    with warnings.catch_warnings(action="error"):
        assert Weights(nearby=millionths / 1e6).nearby == millionths / 1e6


@pytest.mark.parametrize("step", [0.1, 0.05, 0.01, 0.001])
@pytest.mark.parametrize("first", [0, 0.7, 1, 100])
def test_only_noise_is_removed(first, step):
    grid = np.arange(first, first + 1, step).tolist()
    assert [without_noise(value) for value in grid] == [round(value, 3) for value in grid]
    assert [without_noise(value) for value in (1 / 3, 1e-300, 2.0**53)] == [1 / 3, 1e-300, 2**53]


@pytest.mark.slow
def test_runs_that_were_stored_with_noise_are_found_resumed_and_replayed():
    spec = Spec(["small"], seeds=2).changed(
        algorithms=["iia-rnd-rnd"], params={"interchange": 0.3}, iterations=50
    )
    (cell,) = (plan := make_plan(spec)).cells
    params = cell.configuration.params | {"interchange": NOISY}
    noisy = dataclasses.replace(cell.configuration, params=params)
    run_plan(
        dataclasses.replace(plan, cells=[dataclasses.replace(cell, configuration=noisy)]), None
    )
    before = api.runs()
    assert values(api.runs(params={"interchange": 0.3}), "interchange") == [NOISY]

    flags = ("-i", "small", "-a", "iia-rnd-rnd", "--iterations", 50, "-p", f"interchange={NOISY}")
    assert osa_json("run", *flags, "--dry-run")[0]["stored"] == 2
    with pytest.warns(api.OsaWarning, match="keep their settings"):
        after = api.run(params={"interchange": NOISY}, **(TASK | {"seeds": 3}))
    assert after[:2].equals(before)
    assert (len(api.runs()), values(after, "interchange")) == (3, [NOISY])
    assert api.verify(replay=True).empty
