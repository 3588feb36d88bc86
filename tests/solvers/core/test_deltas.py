"""The kernels' running totals against the plain evaluator."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from osa_runner import moves
from osa_runner.problem.evaluate import score
from osa_runner.problem.generate.generator import Recipe, generate
from osa_runner.solvers.core.build import new_search
from osa_runner.solvers.core.costs import adjacent
from osa_runner.solvers.core.lifecycle_kernels import start_from

HARD = 123_456_789


@numba.njit
def all_adjacent(search, first, second):
    return [adjacent(search, first[i], second[i]) for i in range(len(first))]


@given(strategies.instances(), strategies.weights, st.data())
def test_each_delta_equals_a_full_evaluation(instance, weights, data):
    n, m = instance.entities, instance.rooms
    entity, room = st.integers(0, n - 1), st.integers(0, m - 1)
    search = new_search(instance, weights, HARD, 0)
    start_from(search, np.array([data.draw(room) for _ in range(n)], np.uint32))
    for _ in range(10):
        found = score(instance, search.room[:n].astype(np.int64), weights)
        assert search.totals["hard"][0] == found.hard_violations
        assert search.totals["objective"][0] == found.cost + HARD * found.hard_violations
        name, first, second = data.draw(
            st.sampled_from(
                [("relocate", entity, room), ("swap", entity, entity), ("interchange", room, room)]
            )
        )
        move, before = (data.draw(first), data.draw(second)), moves.objective(search)
        delta = getattr(moves, f"{name}_delta")(search, *move)
        getattr(moves, name)(search, *move)
        assert moves.objective(search) == pytest.approx(before + delta, abs=1e-8)


def test_adjacency_is_exact_where_rooms_share_a_mask_bit():
    instance, _ = generate(Recipe(entities=250), "large")
    assert instance.rooms > 128
    search = new_search(instance, strategies.Weights(), HARD, 0)
    first, second = np.divmod(np.arange(instance.rooms**2), instance.rooms)
    found = all_adjacent(search, first, second)
    assert found == instance.adjacent(first, second).tolist()
