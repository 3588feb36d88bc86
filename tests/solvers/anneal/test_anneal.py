"""`anneal`."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.generate.generator import Recipe, generate
from osa_runner.solvers.anneal.algorithm import PARTS
from osa_runner.solvers.budget import Budget
from strategies import solve


@given(
    strategies.instances(entities=14, rooms=4, constraints=25),
    strategies.weights,
    st.sampled_from(["nothing", *PARTS]),
    st.sampled_from([0, 1, 700, 9000]),
    st.integers(1, 3),
)
def test_its_running_total_is_the_evaluators(instance, weights, without, iterations, replicas):
    """Through every move and every change of weights, feasible or not."""
    outcome, _ = solve(
        instance, "anneal", 1, weights, Budget(iterations), without=without, replicas=replicas
    )
    found = score(instance, outcome.allocation, weights)
    assert outcome.claim == (found.cost, found.hard_violations)
    assert outcome.trace[-1].tolist() == [outcome.best_iteration, *outcome.claim]


@settings(max_examples=60)
@given(strategies.instances(entities=5, rooms=3), strategies.weights)
def test_it_finds_the_brute_force_optimum(instance, weights):
    outcome, _ = solve(instance, "anneal", weights=weights, budget=Budget(50_000))
    found = score(instance, outcome.allocation, weights)
    assert (found.cost if found.feasible else None) == strategies.optimum(instance, weights)


def test_it_finds_a_planted_optimum_and_stops_there():
    instance, _ = generate(Recipe(entities=80, seed=11), "planted")
    outcome, _ = solve(instance, "anneal", budget=Budget(5_000_000))
    assert outcome.claim == (0, 0)
    assert outcome.iterations < 5_000_000


def test_a_timed_run_replays_from_its_stage_ends():
    tight, budget = resolve_one("tight"), Budget(time_limit=0.1)
    first, job = solve(tight, "anneal", budget=budget, replicas=3)
    again, _ = solve(tight, "anneal", budget=budget, replay=job.pacer.stage_ends, replicas=3)
    assert again.allocation.tolist() == first.allocation.tolist()
    assert again.trace.tolist() == first.trace.tolist()
    assert again.evaluations == first.evaluations


@pytest.mark.parametrize("factor", [0.01, 100])
@pytest.mark.parametrize(("name", "iterations"), [("anneal", 10**6), ("hybrid", 3 * 10**6)])
def test_it_does_as_well_in_other_units(name, iterations, factor):
    small = resolve_one("small")
    sizes = {
        name: np.round(getattr(small, name) * factor).astype(int) for name in ("area", "capacity")
    }
    weights = Weights(**{k: v * factor for k, v in vars(Weights()).items() if k != "overuse"})
    outcome, _ = solve(dataclasses.replace(small, **sizes), name, 0, weights, Budget(iterations))
    assert outcome.claim == (0, 0)


def test_it_starts_where_the_other_searches_do():
    medium = resolve_one("medium")
    ours, theirs = (solve(medium, n, 5, budget=Budget(10))[0] for n in ("anneal", "iia-rnd-rnd"))
    assert ours.initial.tolist() == theirs.initial.tolist()
