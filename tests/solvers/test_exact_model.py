"""The exact solver against brute force."""

import itertools

import numpy as np
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st

from osa_runner.problem.evaluate import score
from osa_runner.problem.start import Start
from osa_runner.solvers.exact.solve import prove


@settings(deadline=None, max_examples=100)
@given(strategies.instances(entities=5, rooms=3), strategies.weights, st.data())
def test_proves_the_optimum(instance, weights, data):
    n, m = instance.entities, instance.rooms
    today = st.lists(st.integers(-1, m - 1), min_size=n, max_size=n).map(np.array)
    start = data.draw(st.none() | st.builds(Start, today, st.sampled_from([0, 1, 3_000_000])))
    every = [np.array(rooms) for rooms in itertools.product(range(m), repeat=n)]
    scores = [score(instance, allocation, weights, start) for allocation in every]
    least = min((found.cost for found in scores if found.feasible), default=None)
    hint = data.draw(st.none() | st.sampled_from(every))
    proof = prove(instance, weights, hint=hint, seconds=30, threads=1, seed=0, start=start)
    assert (proof.cost, proof.infeasible) == (least, least is None)
    if least is not None:
        assert proof.lower_bound == least == score(instance, proof.allocation, weights, start).cost
