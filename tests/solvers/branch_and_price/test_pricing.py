"""The rooms' knapsacks against enumeration."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from buildings import WEIGHTS, random_site
from osa_runner.problem.constraints import Kind
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.branch_and_price import links, pricing
from osa_runner.solvers.branch_and_price.fillings import filling_costs
from osa_runner.solvers.branch_and_price.region import everything, subproblem
from osa_runner.solvers.branch_and_price.terms import terms_of


@pytest.mark.parametrize("seed", range(40))
def test_pricing_finds_each_rooms_cheapest_filling_at_any_prices(seed):
    rng, n, m = np.random.default_rng(seed), 7, 8
    instance = random_site(rng, n, m, 24)
    terms = terms_of(instance, replace(WEIGHTS[seed % 4], capacity=40), None)
    linked = links.Links(terms)
    region = everything(terms, linked)._replace(allowed=np.ones((n, m), bool))
    for room in range(m // 2):
        region.load_limits[room, room % 2] = rng.integers(terms.capacity[room] // terms.step + 9)
    pricer = pricing.Pricer(terms, linked)
    pricer.enter(filling_costs(terms, linked, subproblem(terms, linked, region)))
    price = rng.integers(-60 * COST_SCALE, 10 * COST_SCALE, (n, m)) // terms.unit * pricing.SCALE
    surcharge = pricer.surcharges(price)
    cheapest = pricer.cheapest

    def value(room, inside):
        load = terms.area[inside].sum()
        over, shared = max(load - terms.capacity[room], 0), inside.sum() > 1
        least, most = region.load_limits[room] * terms.step
        if not least <= load <= most or (shared and terms.alone[inside].any()):
            return math.inf
        cost = over * terms.overuse + (over > 0) * terms.overfull[room]
        cost += shared * terms.sharing[inside].sum()
        for pair in itertools.compress(terms.pairs, linked.inner):
            first, second = inside[pair.first], inside[pair.second]
            if pair.kind == Kind.NOT_SAME_ROOM:
                broken = first and second
            else:
                broken = first != second and (first or pair.hard)
            if broken:
                cost += math.inf if pair.hard else pair.weight
        return cost * pricing.SCALE + price[inside, room].sum()

    fillings = np.array(list(itertools.product([False, True], repeat=n)))
    for room in range(m):
        values = np.array([value(room, inside) for inside in fillings])
        if values.min() < math.inf:
            assert cheapest.value[room] == values.min() == value(room, cheapest.members[room])
            for entity in range(n):
                assert surcharge[entity, room] <= values[fillings[:, entity]].min() - values.min()
