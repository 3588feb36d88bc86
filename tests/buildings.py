"""Small buildings, and their feasible allocations by brute force."""

import itertools

import numpy as np

from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind, Weights
from osa_runner.problem.evaluate import scores
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE
from osa_runner.solvers.branch_and_price.terms import terms_of

WEIGHTS = [
    Weights(),
    Weights(overuse=0, capacity=3),
    Weights(overuse=1.25, nearby=0, allocation=0.5, not_sharing=7, same_room=33),
    Weights(overuse=0.5, not_sharing=2, same_room=1, not_same_room=2, adjacency=3, nearby=1),
]


def site(areas, capacities, constraints=(), floors=None, neighbours=()):
    """An instance from plain lists. A constraint is its kind, hardness, subject and target."""
    n, m = len(areas), len(capacities)
    kind, hard, subject, target = np.array(constraints, np.int64).reshape(-1, 4).T
    return Instance(
        name="site",
        entity_ids=np.arange(n),
        group=np.zeros(n, np.int64),
        area=np.rint(np.multiply(areas, AREA_SCALE)).astype(np.int64),
        file_order=np.arange(n),
        room_ids=np.arange(m),
        floor=np.zeros(m, np.int64) if floors is None else np.array(floors),
        capacity=np.rint(np.multiply(capacities, AREA_SCALE)).astype(np.int64),
        adjacent_pairs=np.array(neighbours, np.int64).reshape(-1, 2),
        constraint_ids=np.arange(len(kind)),
        kind=kind,
        hard=hard.astype(bool),
        subject=subject,
        target=np.where(np.isin(kind, ROOM_TARGET + ENTITY_TARGET), target, -1),
    )


def random_site(rng, n, m, constraints, hard=0.12):
    """A nearly full building with few sizes, so that it has ties, twins and fractional bounds."""
    areas = rng.choice(rng.integers(0, 12, 3), n)
    capacities = rng.multinomial(max(2 * areas.sum() + rng.integers(-2, 5), 0), [1 / m] * m) / 2
    kind = rng.choice(list(Kind), constraints)
    subject = rng.integers(np.where(kind == Kind.CAPACITY, m, n))
    target = rng.integers(np.where(np.isin(kind, ROOM_TARGET), m, n))
    rows = np.column_stack([kind, rng.random(constraints) < hard, subject, target])
    pairs = [pair for pair in itertools.combinations(range(m), 2) if rng.random() < 0.3]
    return site(areas, capacities, rows, 5 * rng.integers(3, size=m), pairs)


def feasible_allocations(instance, weights, start=None):
    """Every feasible allocation after its cost, the cheapest first."""
    every = np.array(list(itertools.product(range(instance.rooms), repeat=instance.entities)))
    scored = zip(scores(instance, every, weights, start), every.tolist(), strict=True)
    return sorted((found.cost, rooms) for found, rooms in scored if found.feasible)


def ranking(instance, weights, start=None):
    """The same, with arrays. `Terms` must agree with the evaluator on every allocation."""
    terms, feasible = (
        terms_of(instance, weights, start),
        feasible_allocations(instance, weights, start),
    )
    costs = {tuple(rooms): cost for cost, rooms in feasible}
    for rooms in itertools.product(range(instance.rooms), repeat=instance.entities):
        total = terms.total(np.array(rooms))
        assert (None if total is None else terms.cost(total)) == costs.get(rooms)
    return [(cost, np.array(rooms)) for cost, rooms in feasible]


def feasible_site(rng, n, m, constraints, hard=0.12):
    """The first feasible site that the stream gives, for a test that needs an allocation."""
    while True:
        instance = random_site(rng, n, m, constraints, hard)
        if feasible_allocations(instance, Weights()):
            return instance
