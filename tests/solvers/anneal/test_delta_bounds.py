"""The delta bounds never refuse a move that would pass.

A bound that is too high gives no wrong score, only a search that silently misses good moves.
"""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.anneal import workspace
from osa_runner.solvers.anneal.moves import movers_links_change, take_over
from osa_runner.solvers.anneal.proposals import proposal_cycle
from osa_runner.solvers.anneal.replicas import load_replica, store_replica
from osa_runner.solvers.anneal.steps import BLOCK, propose
from osa_runner.solvers.anneal.sweep import sweep
from osa_runner.solvers.core.build import new_search
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.lifecycle_kernels import start_from
from osa_runner.solvers.core.state import INT, SEARCH

CYCLE = proposal_cycle("nothing")
NO_LIMIT = 2**62
BOUNDS = ["bound_same_floor", "bound_other_floor", "bound_any_move"]


def _evaluate(search, work, shape, e, f, to, limit):
    """Return how many entities would move, which is 0 for a refusal, and the exact delta."""
    e, f, to = np.uint32(e), np.uint32(f), np.uint32(to)
    if shape == workspace.TAKE_OVER:
        count, delta = take_over(search, work, e, to, limit)
    else:
        count, delta = propose(search, work, shape, e, f, to, limit, np.uint64(0))
    return count, delta + movers_links_change(search, work, count)


@pytest.fixture(scope="module")
def evaluate():
    return kernel(SEARCH, workspace.WORKSPACE, INT, INT, INT, INT, INT)(_evaluate)


def every_move(search):
    """Yield a shape, two entities and a room for each move that the search could propose."""
    entities, room = range(len(search.entities)), search.room.tolist()
    for e, to in itertools.product(entities, range(len(search.rooms))):
        if room[e] != to:
            for shape in (workspace.RELOCATE, workspace.INTERCHANGE, workspace.TAKE_OVER):
                yield shape, e, e, to
    for e, f in itertools.product(entities, entities):
        if room[e] != room[f]:
            for shape in (workspace.SWAP, workspace.TWO_FOR_ONE, workspace.REPACK):
                yield shape, e, f, room[f]


def reloaded(search, work):
    """Return copies in which the objective and the bounds have been computed afresh."""
    search, work = (one._make(array.copy() for array in one) for one in (search, work))
    work.population[0] = search.room[: len(search.entities)]
    load_replica(search, work)
    return search, work


@st.composite
def searches(draw):
    """Draw a search at any allocation, so hot that it makes nearly every move it proposes."""
    instance = draw(strategies.instances(entities=8, rooms=4, constraints=20))
    n, m, seed = instance.entities, instance.rooms, draw(st.integers(0, 999))
    rng = np.random.default_rng(seed)
    start = draw(st.sampled_from([None, Start(rng.integers(-1, m, n), 3 * COST_SCALE)]))
    search = new_search(instance, draw(strategies.weights), 40 * COST_SCALE, seed, start)
    start_from(search, rng.integers(m, size=n).astype(np.uint32))
    work = workspace.new_workspace(search, CYCLE, 1, random.Random(seed))
    control = work.control[0]
    control["temperature"], control["epoch_end"] = 1000 * COST_SCALE, 2**60
    control["min_weight"], control["weight_increase"], control["weight_decrease"] = 1, 3, 0.25
    load_replica(search, work)
    return search, work


def states(search, work):
    """Yield at the start, after a series of moves, after a change of hard weights, and so on."""
    yield
    for series in (1, 2):
        sweep(search, work, series * len(CYCLE) * BLOCK)
        yield
        store_replica(search, work)
        load_replica(search, work)
        yield


def test_no_move_is_refused_at_a_limit_of_its_exact_delta(evaluate):
    shapes_tried = set()

    @settings(max_examples=150)
    @given(searches())
    def check(drawn):
        search, work = drawn
        for _ in states(search, work):
            for move in every_move(search):
                count, delta = evaluate(search, work, *move, NO_LIMIT)
                if count:
                    assert evaluate(search, work, *move, delta) == (count, delta), move
                    shapes_tried.add(workspace.SHAPES[move[0]])

    check()
    assert shapes_tried == set(workspace.SHAPES)


@settings(max_examples=60)
@given(searches())
def test_bounds_and_objective_that_are_kept_up_to_date_equal_fresh_ones(drawn):
    search, work = drawn
    n = len(search.entities)
    for _ in states(search, work):
        fresh_search, fresh = reloaded(search, work)
        assert search.totals["objective"] == fresh_search.totals["objective"]
        assert work.entities[BOUNDS][:n].tolist() == fresh.entities[BOUNDS][:n].tolist()
        assert work.rooms.tolist() == fresh.rooms.tolist()
