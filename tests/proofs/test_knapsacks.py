"""The checker's terms and knapsacks against the plain evaluator and against enumeration."""

import itertools

import numpy as np
import pytest

from buildings import feasible_allocations, random_site
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.start import Start
from osa_runner.proof_checker import BROKEN, NEVER, OPEN, Knapsacks, Region, Terms
from osa_runner.services.check_proof import plain_problem

ODD = Weights(overuse=1.25, nearby=0, allocation=0.000007, not_sharing=7, same_room=33)


@pytest.mark.parametrize("seed", range(40))
def test_the_terms_add_up_to_the_score_of_every_allocation(seed):
    rng = np.random.default_rng(seed)
    instance, start = random_site(rng, 4, 3, 12), Start(rng.integers(-1, 3, 4), seed % 3)
    terms = Terms(plain_problem(instance, ODD, start), unit=1, step=10_000, scale=1)
    totals = {
        rooms: terms.total(np.array(rooms)) for rooms in itertools.product(range(3), repeat=4)
    }
    costs = [(terms.constant + x, list(rooms)) for rooms, x in totals.items() if x is not None]
    assert sorted(costs) == feasible_allocations(instance, ODD, start)


def filling_value(terms, inner, region, value, room, inside):
    """As the page on the format defines it, or None if these entities are no filling."""
    load, shared = terms.area[inside].sum(), len(inside) > 1
    if not region.allowed[inside, room].all() or (shared and terms.private[inside].any()):
        return None
    if not region.least[room] <= load <= region.most[room]:
        return None
    total = terms.load_cost(room, load) + value[inside, room].sum()
    total += terms.sharing[inside].sum() * shared
    for link in np.flatnonzero(inner):
        first, second = (entity in inside for entity in terms.ends[:, link])
        same_room, state = terms.kind[link] == Kind.SAME_ROOM, region.state[link]
        if state == OPEN:
            total += terms.weight[link] * (first and not second if same_room else first and second)
        elif first != second if same_room != (state == BROKEN) else first and second:
            return None
    return total


@pytest.mark.parametrize("seed", range(60))
def test_the_least_value_is_exact_and_the_estimate_for_an_entity_is_not_too_high(seed):
    rng, n, m = np.random.default_rng(seed), 6, 3
    problem = plain_problem(random_site(rng, n, m, 24, hard=0.1), Weights(), None)
    terms = Terms(problem, unit=500_000, step=10_000, scale=3)
    order = rng.permutation(n).tolist()
    knapsacks = Knapsacks(terms, [[], [order], [order[:3], order[3:5]]][seed % 3])
    loads = rng.integers(terms.total_area + 1, size=(2, m))
    region = Region(
        allowed=terms.root.allowed & (rng.random((n, m)) < 0.85),
        least=np.where(rng.random(m) < 0.4, loads.min(axis=0) + 1, 0),
        most=np.minimum(terms.root.most, np.where(rng.random(m) < 0.4, loads.max(axis=0), 10**6)),
        state=rng.choice(3, len(terms.kind), p=[0.6, 0.2, 0.2]),
    )
    value = rng.integers(-300, 100, (n, m))
    least, least_with = knapsacks.solve(region, value)
    subsets = [list(s) for size in range(n + 1) for s in itertools.combinations(range(n), size)]
    for room in range(m):
        found = [
            (filling_value(terms, knapsacks.inner, region, value, room, s), s) for s in subsets
        ]
        fillings = [(total, inside) for total, inside in found if total is not None]
        assert least[room] == min(fillings)[0] if fillings else least[room] > NEVER // 2
        for total, inside in fillings:
            assert all(least_with(entity)[room] <= total for entity in inside)
