"""Random small instances, and ways to solve them that share no code with the kernels."""

import itertools

import numpy as np
from hypothesis import strategies as st

from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind, Operand, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.budget import Budget, Pacer


def _ints(values):
    return np.array(values, np.int64)


@st.composite
def instances(draw, entities=6, rooms=4, constraints=12, hard=True):
    """Constraints of any kind, hard or soft, with repeats and self-references."""
    n, m = draw(st.integers(1, entities)), draw(st.integers(1, rooms))
    entity, room = st.integers(0, n - 1), st.integers(0, m - 1)
    area = st.sampled_from([0, 1000, 2000, 3000, 55000, 135000, 202501])
    rows = []
    for kind in draw(st.lists(st.sampled_from(Kind), max_size=constraints)):
        target = room if kind in ROOM_TARGET else entity if kind in ENTITY_TARGET else st.just(-1)
        subject = room if kind.operands.subject is Operand.ROOM else entity
        rows.append((kind, hard and draw(st.integers(0, 3)) == 3, draw(subject), draw(target)))
    kind, is_hard, subject, target = _ints(rows).reshape(-1, 4).T
    pairs = {(min(p), max(p)) for p in draw(st.lists(st.tuples(room, room))) if p[0] != p[1]}
    return Instance(
        name="random",
        entity_ids=np.arange(n),
        group=np.zeros(n, np.int64),
        area=_ints([draw(area) for _ in range(n)]),
        file_order=np.arange(n),
        room_ids=np.arange(m),
        floor=_ints([draw(st.sampled_from([-1, 0, 7])) for _ in range(m)]),
        capacity=_ints([draw(area) + draw(area) for _ in range(m)]),
        adjacent_pairs=_ints(sorted(pairs)).reshape(-1, 2),
        constraint_ids=np.arange(len(rows)),
        kind=kind,
        hard=is_hard.astype(bool),
        subject=subject,
        target=target,
    )


weights = st.sampled_from(
    [Weights(), Weights(overuse=1.25, nearby=0, allocation=0.5, not_sharing=7, same_room=33)]
)


def optimum(instance, weights):
    """The lowest cost of a feasible allocation, by trying all; None if there is none."""
    every = itertools.product(range(instance.rooms), repeat=instance.entities)
    scores = (score(instance, _ints(allocation), weights) for allocation in every)
    return min((found.cost for found in scores if found.feasible), default=None)


def solve(instance, name, seed=0, weights=None, budget=None, replay=None, **params):
    """An algorithm's outcome, in this process, and the job that gave it."""
    algorithm = registry.find(name)
    pacer = Pacer(algorithm.budget(budget or Budget()), replay)
    values = algorithm.with_defaults(algorithm.resolve(params, instance), instance)
    job = Job(instance, weights or Weights(), values, seed, pacer)
    return algorithm.solve(job), job
