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
from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE, COST_SCALE

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

from osa_runner.solvers.exact import links, master, pricing, relaxation, solve, tree  # noqa: E402
from osa_runner.solvers.exact.branching import BranchingVariables, VariableKind  # noqa: E402
from osa_runner.solvers.exact.model import Model  # noqa: E402
from osa_runner.solvers.exact.region import everything, subproblem  # noqa: E402
from osa_runner.solvers.exact.terms import terms_of  # noqa: E402

WEIGHTS = [
    Weights(),
    Weights(overuse=0, capacity=3),
    Weights(overuse=1.25, nearby=0, allocation=0.5, not_sharing=7, same_room=33),
    Weights(overuse=0.5, not_sharing=2, same_room=1, not_same_room=2, adjacency=3, nearby=1),
]
EXTREME = Weights(overuse=100, allocation=1_000_000, nearby=0.000001, not_sharing=999_999)


def prove(instance, weights, hint=None, start=None, seconds=60):
    return solve.prove(
        instance, weights, hint=hint, seconds=seconds, threads=1, seed=0, start=start
    )


def building(rng, n, m, constraints, hard=0.12):
    """A nearly full building with few sizes, so that it has ties, twins and fractional bounds."""
    area = rng.choice(rng.integers(1, 12, 3), n) * AREA_SCALE
    capacity = rng.multinomial(area.sum() // 5000 + rng.integers(-2, 5), np.ones(m) / m) * 5000
    kind = rng.choice(list(Kind), constraints)
    subject = rng.integers(np.where(kind == Kind.CAPACITY, m, n))
    target = rng.integers(np.where(np.isin(kind, ROOM_TARGET), m, n))
    pairs = [pair for pair in itertools.combinations(range(m), 2) if rng.random() < 0.3]
    return Instance(
        name="building",
        entity_ids=np.arange(n),
        group=np.zeros(n, np.int64),
        area=area,
        file_order=np.arange(n),
        room_ids=np.arange(m),
        floor=rng.integers(3, size=m),
        capacity=capacity,
        adjacent_pairs=np.array(pairs, np.int64).reshape(-1, 2),
        constraint_ids=np.arange(constraints),
        kind=kind,
        hard=rng.random(constraints) < hard,
        subject=subject,
        target=np.where(np.isin(kind, ROOM_TARGET + ENTITY_TARGET), target, -1),
    )


def ranking(instance, weights, start=None):
    """Every feasible allocation with its cost, the cheapest first. `Terms` must agree on all."""
    terms, ranked = terms_of(instance, weights, start), []
    for rooms in itertools.product(range(instance.rooms), repeat=instance.entities):
        allocation = np.array(rooms)
        found, total = score(instance, allocation, weights, start), terms.total(allocation)
        assert (total is not None) == found.feasible
        if found.feasible:
            assert terms.cost(total) == found.cost
            ranked.append((found.cost, allocation))
    return sorted(ranked, key=lambda entry: entry[0])


def feasible_building(rng, n, m, constraints, hard=0.12):
    """The first feasible building that the stream gives, for a test that needs an allocation."""
    while True:
        instance = building(rng, n, m, constraints, hard)
        if strategies.optimum(instance, Weights()) is not None:
            return instance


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
    (tree, "DIVING_SHARE", 0),
    (tree, "MAX_OPEN_BYTES", 0),
    (tree, "MAX_ROWS", 0),
    (links, "MAX_CLUSTER", 1),
    (relaxation, "MAX_ROUNDS", 2),
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_tight_buildings_are_proven_however_the_search_is_handicapped(seed):
    rng = np.random.default_rng(seed)
    n, m = [(6, 3), (5, 4)][seed % 2]
    instance, weights = building(rng, n, m, rng.integers(3, 16)), WEIGHTS[rng.integers(4)]
    start = Start(rng.integers(-1, m, n), COST_SCALE) if seed % 3 == 0 else None
    ranked = ranking(instance, weights, start)
    for handicap, hint in itertools.product(HANDICAPS, hints(ranked) or [None]):
        with mock.patch.object(*handicap), mock.patch.object(tree.Tree, "_reoptimise_floors"):
            check(instance, weights, start, ranked, hint)


@pytest.mark.parametrize("seed", range(12))
def test_every_split_keeps_the_optimum_and_every_bound_is_below_its_region(seed):
    rng = np.random.default_rng(seed)
    instance = feasible_building(rng, 5, 3, rng.integers(2, 14))
    terms = terms_of(instance, WEIGHTS[seed % 4], None)
    ranked = [(terms.total(one), one) for _, one in ranking(instance, WEIGHTS[seed % 4])]
    linked = links.Links(terms)
    variables, region = BranchingVariables(terms, linked), everything(terms, linked)

    def inside(part, allocation):
        load = np.bincount(allocation, terms.area, instance.rooms) // terms.step
        holds = np.array([terms.holds(pair, allocation) for pair in terms.pairs], bool)
        return (
            part.allowed[np.arange(instance.entities), allocation].all()
            and ((part.load_limits[:, 0] <= load) & (load <= part.load_limits[:, 1])).all()
            and holds[part.held].all()
            and not holds[part.broken].any()
        )

    def least(part):
        return next((total for total, one in ranked if inside(part, one)), math.inf)

    for kind in [*rng.permutation(len(VariableKind))] * 2:
        if not len(choices := np.flatnonzero(variables.kind == kind)):
            continue
        variable, threshold = rng.choice(choices), rng.integers(9)
        if kind == VariableKind.BROKEN and (region.held | region.broken)[variable]:
            continue
        parts = variables.split(region, variable, threshold)
        assert min(map(least, parts)) == least(region)
        region = rng.permutation(2).tolist()
        region = next(parts[side] for side in region if least(parts[side]) < math.inf)
        for upper_bound in least(region) + 1, terms.worst + 1:
            bounds = relaxation.Relaxation(terms, linked, upper_bound, math.inf)
            basis = bounds.master.first_basis(ranked[0][1])
            node = relaxation.Node(0, region, basis, np.zeros(instance.entities))
            node = bounds.solve(node, upper_bound).node
            assert node.bound <= least(region) * relaxation.SCALE
            assert least(node.region) == least(region)


@pytest.mark.parametrize("seed", range(40))
def test_pricing_finds_each_rooms_cheapest_filling_at_any_prices(seed):
    rng, n, m = np.random.default_rng(seed), 7, 8
    instance = building(rng, n, m, 24)
    terms = terms_of(instance, replace(WEIGHTS[seed % 4], capacity=40), None)
    linked = links.Links(terms)
    region = everything(terms, linked)._replace(allowed=np.ones((n, m), bool))
    for room in range(m // 2):
        region.load_limits[room, room % 2] = rng.integers(terms.capacity[room] // terms.step + 9)
    pricer = pricing.Pricer(terms, linked)
    pricer.enter(subproblem(terms, linked, region))
    price = rng.integers(-60 * COST_SCALE, 10 * COST_SCALE, (m, n)) // terms.unit * pricing.SCALE
    pricer.solve(price)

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
        return cost * pricing.SCALE + price[room, inside].sum()

    fillings = np.array(list(itertools.product([False, True], repeat=n)))
    for room in range(m):
        values = np.array([value(room, inside) for inside in fillings])
        if values.min() < math.inf:
            assert pricer.value[room] == values.min() == value(room, pricer.members[room])
        assert all(pricer.forced[room, e] <= values[fillings[:, e]].min() for e in range(n))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_two_methods_agree_beyond_brute_force(seed):
    rng = np.random.default_rng(seed)
    instance, weights = building(rng, 11, 6, rng.integers(10, 30), 0.06), WEIGHTS[seed % 4]
    with mock.patch.object(tree, "MAX_ROWS", 0):
        expected = prove(instance, weights)
    with mock.patch.object(tree, "DIVING_SHARE", 0):
        proof = prove(instance, weights)
    assert (proof.cost, proof.infeasible) == (expected.cost, expected.infeasible)
    assert proof.infeasible or proof.lower_bound == expected.lower_bound == proof.cost


@pytest.mark.parametrize("seed", range(12))
def test_the_hint_is_complete_and_scored_exactly(seed):
    instance = feasible_building(np.random.default_rng(seed), 4, 3, 14, 0.05)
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
    instance = building(np.random.default_rng(0), 150, 90, 250, hard=0)
    hint, began = np.arange(150) % 90, time.monotonic()
    with mock.patch.object(tree, "MAX_ROWS", rows):
        proof = prove(instance, Weights(), hint, seconds=seconds)
    assert time.monotonic() - began < seconds + 3
    assert area_bound(instance, Weights()) <= proof.lower_bound < proof.cost
    assert proof.cost <= score(instance, hint, Weights()).cost


def test_a_large_instance_gets_the_area_bound():
    instance = building(np.random.default_rng(0), 1500, 400, 100, hard=0)
    hint = np.arange(1500) % 400
    proof = prove(instance, Weights(), hint)
    assert "too large" in proof.note
    assert proof.cost == score(instance, hint, Weights()).cost
    assert proof.lower_bound == area_bound(instance, Weights())


def plain_building(areas, capacities):
    """One floor and no constraints."""
    empty = building(np.random.default_rng(0), len(areas), len(capacities), 0)
    area, capacity = (
        np.rint(np.multiply(sizes, AREA_SCALE)).astype(np.int64) for sizes in (areas, capacities)
    )
    return replace(empty, area=area, capacity=capacity, floor=np.zeros_like(empty.floor))


@pytest.mark.parametrize("area", [838.8608, 1000, 1677.7216, 50_000])
def test_a_load_step_of_millions_of_units_is_proven(area):
    instance = plain_building([area] * 5, [1.5 * area + 0.0001, 2 * area, 1.5 * area])
    terms, ranked = terms_of(instance, Weights(), None), ranking(instance, Weights())
    assert terms.step >= 2**23
    linked = links.Links(terms)
    restricted = master.Master(terms, linked, terms.worst)
    restricted.load(
        subproblem(terms, linked, everything(terms, linked)), restricted.first_basis(ranked[0][1])
    )
    assert not restricted.program.banned[: restricted.columns].any()
    for hint in hints(ranked):
        check(instance, Weights(), None, ranked, hint)
