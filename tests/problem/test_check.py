"""Proofs of plain infeasibility."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from osa_runner.formats.instance.reader import read_instance
from osa_runner.problem.check import infeasibility_reasons
from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind
from osa_runner.problem.evaluate import violated
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE

IN, OUT, FITS, SAME, APART, ALONE, NEXT, NEAR, AWAY = Kind


def build(rows, areas=(1, 1, 1), floors=(0, 0, 1, 2), capacities=None, pairs=((0, 1),), soft=()):
    """Ids differ from indices: entities count from 10, rooms from 20, constraints from 30."""
    kind, subject, target = np.array([(*row, -1)[:3] for row in rows], np.int64).reshape(-1, 3).T
    return Instance(
        name="tiny",
        entity_ids=np.arange(len(areas)) + 10,
        group=np.zeros(len(areas), np.int64),
        area=np.array(areas) * AREA_SCALE,
        file_order=np.arange(len(areas)),
        room_ids=np.arange(len(floors)) + 20,
        floor=np.array(floors) + 5,
        capacity=np.array(capacities or [1] * len(floors)) * AREA_SCALE,
        adjacent_pairs=np.array(sorted(pairs), np.int64).reshape(-1, 2),
        constraint_ids=np.arange(len(rows)) + 30,
        kind=kind,
        hard=np.array([row not in soft for row in range(len(rows))], np.bool_),
        subject=subject,
        target=target,
    )


def feasible(instance):
    return any(
        not (violated(instance, np.array(rooms)) & instance.hard).any()
        for rooms in product(range(instance.rooms), repeat=instance.entities)
    )


TWO = {"floors": (0, 0)}
CASES = [
    ([(ALONE, 0), (ALONE, 1), (ALONE, 2)], TWO, "rooms (2): hard not-sharing constraints take 3"),
    ([(ALONE, 0), (ALONE, 1)], TWO, "the others need at least 1 more"),
    ([(IN, 0, 0), (IN, 0, 1)], {}, "30 puts entity 10 in room 20 and hard constraint 31 puts"),
    ([(IN, 0, 0), (OUT, 0, 0)], {}, "31 bars entity 10 from room 20"),
    ([(SAME, 0, 1), (OUT, 0, 0), (OUT, 1, 1)], TWO, "from every room"),
    ([(SAME, 0, 1), (SAME, 1, 2), (APART, 0, 2)], {}, "different rooms for entities 10 and 12"),
    ([(SAME, 0, 1), (SAME, 1, 2), (AWAY, 0, 2)], {}, "give them the same floor"),
    ([(SAME, 0, 1), (SAME, 1, 2), (IN, 0, 0), (IN, 2, 1)], {}, "they must share a room"),
    ([(SAME, 0, 1), (ALONE, 1)], {}, "needs entity 11 alone"),
    ([(IN, 0, 2), (IN, 1, 2), (ALONE, 0)], {}, "put it with entity 11"),
    ([(NEAR, 0, 1), (NEXT, 1, 2), (AWAY, 0, 2)], {}, "give them the same floor"),
    ([(NEAR, 0, 1), (IN, 0, 0), (IN, 1, 2)], {}, "entity 11 on floor 6"),
    ([(IN, 0, 0), (IN, 1, 1), (AWAY, 0, 1)], {}, "give them the same floor"),
    ([(AWAY, 0, 1)], TWO, "only one floor"),
    ([(AWAY, 0, 1), (AWAY, 1, 2), (AWAY, 0, 2)], {"floors": (0, 0, 1)}, "a third floor"),
    ([(APART, 1, 1)], {}, "the same entity"),
    ([(ALONE, 0), (ALONE, 1), (NEAR, 0, 1), (IN, 0, 2)], {}, "too few rooms on floor 6"),
    ([(IN, 0, 0), (IN, 1, 1), (NEXT, 0, 1)], {"pairs": ()}, "fixed to rooms 20 and 21"),
    ([(ALONE, 0), (NEXT, 0, 1)], {"pairs": ()}, "no room has a neighbour"),
    ([(ALONE, 0), (IN, 1, 3), (NEXT, 0, 1)], {}, "room 23, which has no neighbour"),
    ([(IN, 0, 0), (SAME, 0, 1), (FITS, 0)], {}, "limits room 20 to an area of 1"),
    ([(FITS, 0), (FITS, 1)], TWO, "2 in all, but the entities need 3"),
    ([(FITS, 0), (FITS, 1)], {**TWO, "areas": (2,)}, "at most 1, but entity 10"),
]


@pytest.mark.parametrize(("rows", "site", "words"), CASES)
def test_a_contradiction_is_explained_in_the_files_ids_unless_it_is_soft(rows, site, words):
    instance = build(rows, **site)
    assert not feasible(instance)
    assert words in "\n".join(infeasibility_reasons(instance))
    assert infeasibility_reasons(build(rows, **site, soft=range(len(rows)))) == []


def test_rooms_that_adjoin_across_floors_allow_adjacent_and_away_together():
    assert infeasibility_reasons(build([(NEXT, 0, 1), (AWAY, 0, 1)], pairs=[(1, 2)])) == []


@st.composite
def tiny_instances(draw):
    """The arguments of `build`."""
    entities, rooms = draw(st.integers(1, 4)), draw(st.integers(1, 4))
    entity, room = st.integers(0, entities - 1), st.integers(0, rooms - 1)
    rows = [
        (
            kind,
            draw(room if kind is FITS else entity),
            draw(room if kind in ROOM_TARGET else entity if kind in ENTITY_TARGET else st.just(-1)),
        )
        for kind in draw(st.lists(st.sampled_from(Kind), min_size=3, max_size=24))
    ]
    site = {
        "areas": [draw(st.integers(0, 3)) for _ in range(entities)],
        "floors": [draw(st.integers(0, 2)) for _ in range(rooms)],
        "capacities": [draw(st.integers(0, 5)) for _ in range(rooms)],
        "pairs": [pair for pair in combinations(range(rooms), 2) if draw(st.booleans())],
    }
    return rows, site


@settings(max_examples=150)
@given(tiny_instances())
def test_there_is_never_a_false_alarm(drawn):
    """For every allocation there is, the constraints that it meets raise no alarm when hard."""
    rows, site = drawn
    instance = build(rows, **site)
    for broken in {
        tuple(np.flatnonzero(violated(instance, np.array(rooms))))
        for rooms in product(range(instance.rooms), repeat=instance.entities)
    }:
        assert infeasibility_reasons(build(rows, **site, soft=broken)) == []


def test_a_long_chain_needs_neither_recursion_nor_quadratic_time():
    size = 20_000
    rows = [(SAME, entity, entity + 1) for entity in range(size - 1)] + [(APART, 0, size - 1)]
    assert len(infeasibility_reasons(build(rows, areas=[1] * size))) == 1


def test_no_public_instance_is_called_infeasible(shared):
    for path in (shared / "benchmarks").rglob("*.txt"):
        assert infeasibility_reasons(read_instance(path)) == [], path
