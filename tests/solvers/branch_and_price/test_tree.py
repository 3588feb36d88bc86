"""Splits, bounds and whole trees against brute force."""

import io
import math

import numpy as np
import pytest

from buildings import WEIGHTS, feasible_allocations, feasible_site, ranking, site
from osa_runner import proof_checker
from osa_runner.catalog.best_known import best_known
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.services.check_proof import plain_problem
from osa_runner.solvers.branch_and_price import links, relaxation
from osa_runner.solvers.branch_and_price.branching import (
    HUB_LINKS,
    BranchingVariables,
    VariableKind,
)
from osa_runner.solvers.branch_and_price.certificate import fingerprint_of
from osa_runner.solvers.branch_and_price.region import everything, subproblem
from osa_runner.solvers.branch_and_price.terms import terms_of
from osa_runner.solvers.branch_and_price.tree import Tree
from osa_runner.solvers.branch_and_price.twins import Twins


@pytest.mark.parametrize("seed", range(12))
def test_every_split_keeps_the_optimum_and_every_bound_is_below_its_region(seed):
    rng = np.random.default_rng(seed)
    instance = feasible_site(rng, 5, 3, rng.integers(2, 14))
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
        if not (split := variables.split(region, variable, threshold)):
            continue
        parts = split.parts(region)
        assert min(map(least, parts)) == least(region)
        region = next(parts[side] for side in rng.permutation(2) if least(parts[side]) < math.inf)
        for upper_bound in least(region) + 1, terms.worst + 1:
            bounds = relaxation.Relaxation(terms, linked, upper_bound)
            node = relaxation.Node(0, region, bounds.master.first_start(ranked[0][1]))
            assert bounds.enter(node)
            list(bounds.cold_rounds())
            bounds.converge(upper_bound)
            node = bounds.leave(node, bounds.fixings(upper_bound))
            assert node.bound <= least(region) * relaxation.SCALE
            assert least(node.region) == least(region)


@pytest.mark.parametrize("seed", range(8))
def test_a_tree_finds_the_optimum_from_any_allocation_and_its_bound_is_never_above(seed):
    rng = np.random.default_rng(seed)
    instance, weights = feasible_site(rng, 6, 3, 12, hard=0.3), WEIGHTS[seed % 4]
    terms, optimum = terms_of(instance, weights, None), ranking(instance, weights)[0][0]
    tree = Tree(terms, rng.integers(3, size=6))
    list(tree.planting())
    while not tree.is_finished:
        assert terms.cost(tree.lower_bound) <= optimum
        tree.grow()
    assert terms.cost(terms.total(tree.incumbent)) == optimum


@pytest.mark.parametrize("seed", range(4))
def test_a_replanted_tree_proves_the_same_and_its_certificate_holds(seed):
    instance = feasible_site(np.random.default_rng(seed), 7, 3, 14)
    terms, ranked = terms_of(instance, Weights(), None), feasible_allocations(instance, Weights())
    tree = Tree(terms, np.array(ranked[-1][1]), certify=True)
    list(tree.planting())
    if not tree.is_finished:
        tree.grow()
    tree.replant()
    while not tree.is_finished:
        tree.grow()
    file = io.BytesIO(tree.certificate(fingerprint_of(instance, Weights(), None)))
    verdict = proof_checker.check(plain_problem(instance, Weights(), None), file)
    assert verdict.lower_bound == verdict.penalty == ranked[0][0]


def test_duals_that_drift_slowly_still_reach_the_programs_optimum(shared):
    """Here the optimum is that of the linear program, and a fixed stiffness stays far below it."""
    instance = resolve_one(str(shared / "benchmarks/PNe150/p010_n000.txt"))
    terms = terms_of(instance, Weights(), None)
    rooms = best_known()[instance.digest]["allocation"].split()
    tree = Tree(terms, instance.allocation_from([int(room) for room in rooms]))
    list(tree.planting())
    while not tree.is_finished and tree.nodes < 40:
        tree.grow()
    assert terms.cost(tree.lower_bound) == 74_400_000


def test_a_root_that_is_cut_short_keeps_its_bound():
    terms = terms_of(site([5] * 5, [12, 12]), Weights(), None)
    tree = Tree(terms, np.zeros(5, np.int64))
    rounds = tree.planting()
    next(rounds)
    assert (tree.is_planted, tree.lower_bound) == (False, 0)
    rounds.close()
    assert tree.is_planted
    assert 0 < tree.lower_bound <= terms.total(np.arange(5) % 2)


def test_twins_are_alike_in_their_links_and_in_the_region():
    nearby = [(Kind.NEARBY, 0, 0, member) for member in (1, 2, 3)]
    terms = terms_of(site([5] * 6, [10] * 3, nearby, floors=[0, 1, 1]), Weights(), None)
    twins, whole = Twins(terms), everything(terms, links.Links(terms))
    assert [twins.within(whole, entity) for entity in (0, 1, 4)] == [(), (2, 3), (5,)]
    assert twins.within(whole._replace(held=np.array([False, True, False])), 1) == (3,)
    allowed = whole.allowed.copy()
    allowed[5, 0] = False
    assert twins.within(whole._replace(allowed=allowed), 4) == ()


def test_a_hub_is_split_on_its_likeliest_floor_until_it_has_one():
    nearby = [(Kind.NEARBY, 0, 2, member) for member in range(3, 3 + HUB_LINKS)]
    terms = terms_of(site([5] * 9, [15] * 3, nearby, floors=[0, 1, 2]), Weights(), None)
    linked, share = links.Links(terms), np.tile([0.2, 0.5, 0.3], (9, 1))
    variables, whole = BranchingVariables(terms, linked), everything(terms, linked)

    def split_of(region):
        return variables.hub_split(region, subproblem(terms, linked, region), share)

    split = split_of(whole)
    assert (split.entity, split.rooms.tolist()) == (2, [False, True, False])
    down, up = split.parts(whole)
    assert split_of(up) is None
    assert split_of(down).rooms.tolist() == [False, False, True]
