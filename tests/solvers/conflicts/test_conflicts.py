"""Conflicts are infeasible and minimal, by brute force; and counting does not defeat the search."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from buildings import random_site, site
from named import buildings, person, room, wish
from osa_runner.problem.building import Building
from osa_runner.problem.check import is_plainly_infeasible
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score, violated
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start
from osa_runner.solvers.conflicts import oracle
from osa_runner.solvers.conflicts.annealing import Clock, nearly_feasible
from osa_runner.solvers.conflicts.demands import LIMIT, Subproblem, all_demands, by_row
from osa_runner.solvers.conflicts.model import Model
from osa_runner.solvers.conflicts.search import find_conflict
from osa_runner.solvers.conflicts.units import Units, cliques
from strategies import instances

IN, OUT, FITS, SAME, APART, ALONE, NEXT, NEAR, AWAY = Kind
AMPLE = 600


def brute_force(instance, start=None):
    """A function that says whether some demands can all hold."""
    broken = set()
    for rooms in itertools.product(range(instance.rooms), repeat=instance.entities):
        allocation = np.array(rooms)
        beyond = [LIMIT] if start and start.excess(len(start.moved(allocation))) else []
        broken.add(frozenset(np.flatnonzero(violated(instance, allocation)).tolist() + beyond))
    return lambda demands: any(not demands & one for one in broken)


def check(instance, start=None):
    can_hold, demands = brute_force(instance, start), all_demands(instance, start)
    found = find_conflict(instance, start, Clock(AMPLE))
    if can_hold(demands):
        assert found.conflict is None
        assert score(instance, found.allocation, Weights(), start).feasible
        return
    assert found.minimal
    assert found.conflict <= demands
    assert not can_hold(found.conflict)
    assert all(can_hold(found.conflict - {demand}) for demand in found.conflict)
    rows = [row for row in by_row(instance, demands) if row & found.conflict]
    assert all(can_hold(frozenset().union(*rows) - row) for row in rows)


@settings(max_examples=60)
@given(instances(entities=4, rooms=3))
def test_a_numbered_conflict_is_infeasible_and_minimal(instance):
    check(replace(instance, hard=np.ones_like(instance.hard)))


@settings(max_examples=80)
@given(buildings(people=4), st.sampled_from([None, 0, 1]))
def test_no_row_of_a_named_conflict_is_spare_either(building, spare_moves):
    musts = tuple(replace(one, must=True) for one in building.wishes)
    instance, start = instance_of(replace(building, wishes=musts), "random"), None
    if instance.today is not None and spare_moves is not None:
        start = Start(instance.today, 0, Start(instance.today).displaced + spare_moves)
    check(instance, start)


def beyond_the_quick_proofs(seed):
    rng = np.random.default_rng(seed)
    entities, rooms = rng.integers(2, 5), rng.integers(2, 5)
    instance, start = random_site(rng, entities, rooms, rng.integers(3, 18), hard=0.8), None
    while is_plainly_infeasible(instance):
        instance.hard[rng.choice(np.flatnonzero(instance.hard))] = False
    if seed % 2:
        start = Start(rng.integers(-2, rooms, entities))
        start = replace(start, max_moves=start.displaced + int(rng.integers(3)))
    return instance, start


def test_the_program_has_a_solution_exactly_if_the_instance_is_feasible():
    refuted = 0
    for seed in range(150):
        instance, start = beyond_the_quick_proofs(seed)
        demands = all_demands(instance, start)
        problem = Subproblem.of(instance, start, demands)
        units = Units(problem.instance)
        model = Model(units, problem.limit)
        solution = model.program.solve(AMPLE)
        assert solution.infeasible != brute_force(instance, start)(demands), seed
        if solution.infeasible:
            refuted += 1
            check(instance, start)
        else:
            assert not units.is_stuck(), seed
            assert not problem.broken(model.allocation(solution.values)), seed
    assert refuted > 20


def test_a_row_is_dropped_if_the_rest_of_another_row_can_stand_in():
    """B's own row conflicts with one constraint of the group's, but the group's does by itself."""
    staff = (person("A", group="G"), person("B", group="G"), person("C"))
    rows = (wish("B", ALONE, must=True), wish("G", ALONE, must=True))
    instance = instance_of(Building(staff, (room("1"), room("2")), rows), "two")
    found = find_conflict(instance, None, Clock(AMPLE))
    assert [instance.names.wish_of(c).who for c in found.conflict] == ["G", "G"]


@pytest.mark.parametrize(
    ("areas", "capacity", "fits"),
    [
        ((0.1, 0.2), 0.3, True),
        ((0.1, 0.2001), 0.3, False),
        ((400_000.0001, 500_000.0002), 900_000.0003, True),
        ((400_000.0001, 500_000.0003), 900_000.0003, False),
    ],
)
def test_areas_are_exact(areas, capacity, fits):
    rows = [(FITS, 1, 0, -1), (OUT, 1, 0, 1), (OUT, 1, 1, 1)]
    found = find_conflict(site(areas, [capacity, 1], rows), None, Clock(AMPLE))
    assert (found.conflict, found.minimal) == ((None, False) if fits else ({0, 1, 2}, True))


def conflict_in(people, rooms, wishes):
    musts = tuple(replace(one, must=True) for one in wishes)
    instance = instance_of(Building(tuple(people), tuple(rooms), musts, by_seats=True), "large")
    found = find_conflict(instance, None, Clock(AMPLE))
    assert found.minimal
    kinds, counts = np.unique(instance.kind[sorted(found.conflict)], return_counts=True)
    return dict(zip(map(Kind, kinds), counts.tolist(), strict=True))


STAFF = [person(f"P{n}", group="G" if n < 30 else "") for n in range(100)]
ROOMS = [room(f"R{n}", str(n // 20), 2 + n % 2) for n in range(60)]
"""There are 150 seats, on three floors of 20 rooms."""


@pytest.mark.parametrize(
    ("rooms", "wishes", "expected"),
    [
        (ROOMS[:39], [], {FITS: 39}),
        (ROOMS, [wish(one.name, ALONE) for one in STAFF[:70]], {ALONE: 60}),
        (ROOMS, [wish("G", ALONE), wish("G", NEAR)], {ALONE: 20, NEAR: 20}),
        (ROOMS, [wish("G", APART), wish("G", NEAR)], {APART: 210, NEAR: 20}),
        # 40 alone take the 30 rooms of 2 and 10 of 3, which leaves 60 seats for the other 60.
        (ROOMS, [wish(one.name, ALONE) for one in STAFF[:50]], {ALONE: 41, FITS: 60}),
    ],
)
def test_pigeonholes_are_counted(rooms, wishes, expected):
    assert conflict_in(STAFF, rooms, wishes) == expected


def test_the_solver_is_not_misled_by_its_presolve():
    """With presolve, SciPy 1.17 calls a feasible part of this infeasible."""
    from benchmarks.conflicts import named_cases

    instance = next(case for label, case, _ in named_cases(200) if "wastes" in label)
    demands = frozenset(np.flatnonzero(np.isin(instance.kind, (FITS, ALONE))).tolist())
    conflict = find_conflict(instance, None, Clock(AMPLE)).conflict
    assert (len(conflict), conflict <= demands) == (161, True)
    for spare in sorted(conflict)[::20]:
        problem = Subproblem.of(instance, None, conflict - {spare})
        assert not Model(Units(problem.instance), None).program.solve(AMPLE).infeasible


TRIANGLE = site(
    [1] * 4,
    [1] * 3,
    [(NEXT, 1, 0, 1), (NEXT, 1, 1, 2), (NEXT, 1, 0, 2), (OUT, 1, 3, 0)]
    + [(APART, 1, one, other) for one, other in ((0, 1), (1, 2), (0, 2))],
    neighbours=[(0, 1), (1, 2)],
)
"""Three cannot be next to each other on a corridor, which only the program can tell."""


def test_where_the_whole_is_too_large_to_model_the_broken_part_is_tried(monkeypatch):
    monkeypatch.setattr(oracle, "model_size", lambda units: 10**9 * (len(units.linked) > 3))
    found = find_conflict(TRIANGLE, None, Clock(AMPLE))
    assert (found.conflict, found.minimal) == ({0, 1, 2, 4, 5, 6}, True)


def test_annealing_meets_limits_of_area_and_of_moves():
    rows = [(FITS, 1, 0, -1), (FITS, 1, 1, -1)]
    instance, start = site([3, 3, 2, 2, 2], [6, 6], rows), Start(np.array([0, 1, 0, 1, 1]), 0, 2)
    problem = Subproblem.of(instance, start, all_demands(instance, start))
    assert nearly_feasible(problem, 5000, 0, Clock(AMPLE)).tolist() == [0, 0, 1, 1, 1]


def test_without_time_nothing_is_claimed():
    found = find_conflict(TRIANGLE, None, Clock(0))
    assert (found.conflict, found.allocation) == (None, None)
    rows = [(IN, 1, 0, 0), (OUT, 1, 0, 0), (ALONE, 1, 0, -1)]
    found = find_conflict(site([1], [1, 1], rows), None, Clock(0))
    assert (found.conflict, found.minimal) == ({0, 1, 2}, False)


def test_cliques_cover_every_edge_and_no_other_pair():
    assert cliques({(0, 1), (0, 2), (1, 2), (2, 3)}) == [[0, 1, 2], [2, 3]]
