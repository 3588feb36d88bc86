"""Scores worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.formats.instance.writer import instance_text
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score, scores
from osa_runner.problem.start import Start

pytestmark = pytest.mark.filterwarnings("error")


def scored(rooms, constraints=(), areas=(6, 7), first_room=10, **weights):
    """Two entities in four rooms: 0, 1 and 2 in a row on one floor, and 3 on another."""
    text = "\n".join(
        [
            f"NoOfEntities: 2\nNoOfRooms: 4\nNoOfConstraints: {len(constraints)}",
            f"ENTITIES\n0 0 {areas[0]}\n1 0 {areas[1]}",
            f"ROOMS\n0 0 {first_room} 1 1\n1 0 10 2 0 2\n2 0 10 1 1\n3 1 10 0",
            "CONSTRAINTS",
            *(f"{number} {row}" for number, row in enumerate(constraints)),
        ]
    )
    return score(parse_instance(text, "hand"), np.array(rooms), Weights(**weights)).as_dict()


# Kind, subject and target, default weight, allocations that keep it, allocations that break it.
CASES = [
    (Kind.ALLOCATION, "0 2", 20, [(2, 0)], [(0, 2)]),
    (Kind.NON_ALLOCATION, "0 2", 10, [(0, 2)], [(2, 0)]),
    (Kind.CAPACITY, "2 -1", 10, [(2, 0), (0, 0)], [(2, 2)]),
    (Kind.SAME_ROOM, "0 1", 10, [(1, 1)], [(0, 1)]),
    (Kind.NOT_SAME_ROOM, "0 1", 10, [(0, 1)], [(1, 1)]),
    (Kind.NOT_SHARING, "1 -1", 50, [(0, 1)], [(3, 3)]),
    (Kind.ADJACENCY, "0 1", 10, [(0, 1), (2, 1), (3, 3)], [(0, 2), (2, 3)]),
    (Kind.NEARBY, "0 1", 10, [(0, 2), (3, 3)], [(0, 3)]),
    (Kind.AWAY_FROM, "0 1", 10, [(0, 3)], [(0, 2), (3, 3)]),
]
each_kind = pytest.mark.parametrize(
    ("kind", "ends", "weight", "kept", "broken"), CASES, ids=[case[0].key for case in CASES]
)


@each_kind
def test_a_broken_soft_constraint_costs_its_weight(kind, ends, weight, kept, broken):
    rows = [f"{kind:d} 0 {ends}"]
    for allocation in kept:
        assert scored(allocation, rows)["soft_penalty"] == 0
    for allocation in broken:
        found = scored(allocation, rows)
        assert found["feasible"]
        assert found["penalty"] == found["space_penalty"] + weight
        assert found["soft_violations_by_kind"] == {kind.key: 1}
        assert scored(allocation, rows, **{kind.key: 0.25})["soft_penalty"] == 0.25


@each_kind
def test_a_broken_hard_constraint_is_counted_and_costs_nothing(kind, ends, weight, kept, broken):
    rows = [f"{kind:d} 1 {ends}"]
    for allocation in kept:
        assert scored(allocation, rows)["feasible"]
    for allocation in broken:
        found = scored(allocation, rows)
        assert (found["feasible"], found["soft_penalty"]) == (False, 0)
        assert found["hard_violations_by_kind"] == {kind.key: 1}


def test_empty_rooms_are_underused_and_overuse_counts_double():
    assert scored((0, 1))["penalty"] == 4 + 3 + 10 + 10
    found = scored((0, 0))
    assert (found["underuse"], found["overuse"], found["penalty"]) == (30, 3, 36)


def test_the_overuse_factor_is_a_setting():
    assert scored((0, 0), overuse=1.5)["penalty"] == 34.5


def test_a_room_that_is_exactly_full_is_not_overused():
    found = scored((0, 0), ["3 1 0 -1"], areas=(0.1, 0.2), first_room=0.3)
    assert (found["feasible"], found["overuse"], found["underuse"]) == (True, 0, 30)


def test_a_repeated_constraint_counts_each_time():
    found = scored((0, 1), ["4 0 0 1"] * 2 + ["4 1 0 1"] * 3)
    assert (found["soft_penalty"], found["hard_violations"]) == (20, 3)


@pytest.mark.parametrize("allocation", [(0,), (0, -1), (0, 4), (0.0, 1.0)])
def test_only_a_complete_allocation_is_scored(allocation):
    with pytest.raises(OsaError):
        scored(allocation)


@given(st.data(), strategies.instances(), strategies.weights)
def test_allocations_scored_together_get_the_scores_that_they_get_alone(data, instance, weights):
    size = {"min_size": instance.entities, "max_size": instance.entities}
    allocation = st.lists(st.integers(0, instance.rooms - 1), **size).map(np.array)
    start = data.draw(st.none() | allocation.map(lambda rooms: Start(rooms - 1, 7)))
    several = data.draw(st.lists(allocation, max_size=5))
    alone = [score(instance, rooms, weights, start) for rooms in several]
    assert scores(instance, several, weights, start) == alone


def test_more_allocations_than_are_scored_at_once_keep_their_order():
    instance = resolve_one("medium")
    many = list(np.random.default_rng(0).integers(instance.rooms, size=(400, instance.entities)))
    assert scores(instance, many, Weights()) == [score(instance, a, Weights()) for a in many]


def test_every_kind_has_a_case_worked_out_by_hand():
    assert [case[0] for case in CASES] == list(Kind)


@pytest.mark.parametrize("code", [-1, 2, 42])
def test_a_constraint_of_an_unknown_kind_is_neither_scored_nor_written(code):
    small = resolve_one("small")
    instance = replace(small, kind=np.append(small.kind[:-1], code))
    with pytest.raises(OsaError, match=f"unknown kind {code}"):
        score(instance, np.zeros(instance.entities, int), Weights())
    with pytest.raises(OsaError, match=f"unknown kind {code}"):
        instance_text(instance)
