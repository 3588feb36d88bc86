"""The exact solver against brute force, and its two methods against each other."""

import itertools
import math
import time
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from buildings import WEIGHTS, feasible_site, random_site, ranking, site
from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.branch_and_price import links, master, relaxation, splitter, tree
from osa_runner.solvers.branch_and_price.region import everything, subproblem
from osa_runner.solvers.branch_and_price.terms import terms_of

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

from osa_runner.solvers.exact import solve  # noqa: E402
from osa_runner.solvers.exact.model import Model  # noqa: E402

EXTREME = Weights(overuse=100, allocation=1_000_000, nearby=0.000001, not_sharing=999_999)


def prove(instance, weights, hint=None, start=None, seconds=60):
    return solve.prove(
        instance, weights, hint=hint, seconds=seconds, threads=1, seed=0, start=start
    )


def check(instance, weights, start, ranked, hint):
    proof = prove(instance, weights, hint, start)
    assert proof.infeasible == (not ranked)
    if ranked:
        found = score(instance, proof.allocation, weights, start)
        assert found.feasible
        assert proof.lower_bound == proof.cost == found.cost == ranked[0][0]
        assert area_bound(instance, weights) <= proof.cost
    else:
        assert proof.allocation is None and proof.cost is None


def hints(ranked):
    """The best, the worst, and the runner-up, against which pruning is at its sharpest."""
    second = [allocation for cost, allocation in ranked if cost > ranked[0][0]][:1]
    return [ranked[0][1], ranked[-1][1], *second] if ranked else []


@pytest.mark.slow
@settings(deadline=None, max_examples=100)
@given(strategies.instances(5, 3), st.sampled_from([*WEIGHTS, EXTREME]), st.data())
def test_any_instance_is_proven_from_any_hint(instance, weights, data):
    n, m = instance.entities, instance.rooms
    if data.draw(st.booleans()):
        instance = replace(instance, area=instance.area // 5000 * 5000)
        instance = replace(instance, capacity=instance.capacity // 1000 * 1000)
    today = st.lists(st.integers(-1, m - 1), min_size=n, max_size=n).map(np.array)
    start = data.draw(st.none() | st.builds(Start, today, st.sampled_from([0, 1, 3_000_000])))
    ranked = ranking(instance, weights, start)
    for hint in [None, data.draw(today).clip(0), *hints(ranked)]:
        check(instance, weights, start, ranked, hint)


HANDICAPS = [
    (splitter, "STRONG_CANDIDATES", 0),
    (tree, "MAX_OPEN_BYTES", 0),
    (tree, "MAX_ROWS", 0),
    (links, "MAX_CLUSTER", 1),
    (relaxation, "MAX_ROUNDS", 1),
    (relaxation, "COLD_ROUNDS", 1),
    (master, "MAX_FILLINGS_PER_ROW", 2),
    (master, "ENTRIES_PER_MEMBER", 0),
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_tight_buildings_are_proven_however_the_search_is_handicapped(seed):
    rng = np.random.default_rng(seed)
    n, m = [(6, 3), (5, 4)][seed % 2]
    instance, weights = random_site(rng, n, m, rng.integers(3, 16)), WEIGHTS[rng.integers(4)]
    start = Start(rng.integers(-1, m, n), COST_SCALE) if seed % 3 == 0 else None
    ranked = ranking(instance, weights, start)
    for handicap, hint in itertools.product(HANDICAPS, hints(ranked) or [None]):
        with mock.patch.object(*handicap):
            check(instance, weights, start, ranked, hint)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_two_methods_agree_beyond_brute_force(seed):
    rng = np.random.default_rng(seed)
    instance, weights = random_site(rng, 11, 6, rng.integers(10, 30), 0.06), WEIGHTS[seed % 4]
    with mock.patch.object(tree, "MAX_ROWS", 0):
        expected = prove(instance, weights)
    proof = prove(instance, weights)
    assert (proof.cost, proof.infeasible) == (expected.cost, expected.infeasible)
    assert proof.infeasible or proof.lower_bound == expected.lower_bound == proof.cost


@pytest.mark.parametrize("seed", range(12))
def test_the_hint_is_complete_and_scored_exactly(seed):
    instance = feasible_site(np.random.default_rng(seed), 4, 3, 14, 0.05)
    terms = terms_of(instance, Weights(), None)
    for hint in hints(ranking(instance, Weights())):
        model, solver = Model(terms, hint, math.inf), cp_model.CpSolver()
        assert len(model.cp.proto.solution_hint.vars) == len(model.cp.proto.variables)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert solver.solve(model.cp) == cp_model.OPTIMAL
        assert solver.objective_value == terms.total(hint)


@pytest.mark.parametrize("rows", [0, tree.MAX_ROWS])
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_search_that_is_cut_short_is_on_time(rows, seconds):
    instance = random_site(np.random.default_rng(0), 150, 90, 250, hard=0)
    hint, began = np.arange(150) % 90, time.monotonic()
    with mock.patch.object(tree, "MAX_ROWS", rows):
        proof = prove(instance, Weights(), hint, seconds=seconds)
    assert time.monotonic() - began < seconds + 3
    assert area_bound(instance, Weights()) <= proof.lower_bound < proof.cost
    assert proof.cost <= score(instance, hint, Weights()).cost


def test_a_large_instance_gets_the_area_bound():
    instance = random_site(np.random.default_rng(0), 1500, 400, 100, hard=0)
    hint = np.arange(1500) % 400
    proof = prove(instance, Weights(), hint)
    assert "too large" in proof.note
    assert proof.cost == score(instance, hint, Weights()).cost
    assert proof.lower_bound == area_bound(instance, Weights())


@pytest.mark.parametrize("area", [838.8608, 1000, 1677.7216, 50_000])
def test_a_load_step_of_millions_of_units_is_proven(area):
    instance = site([area] * 5, [1.5 * area + 0.0001, 2 * area, 1.5 * area])
    terms, ranked = terms_of(instance, Weights(), None), ranking(instance, Weights())
    assert terms.step >= 2**23
    linked = links.Links(terms)
    restricted = master.Master(terms, linked, terms.worst)
    restricted.load(
        subproblem(terms, linked, everything(terms, linked)), restricted.first_start(ranked[0][1])
    )
    assert len(restricted.fillings().room) == len(set(ranked[0][1]))
    for hint in hints(ranked):
        check(instance, Weights(), None, ranked, hint)
