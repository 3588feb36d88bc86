"""Scoring a partial allocation, against an oracle of plain loops."""

from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from named import DEPARTMENT, buildings
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.partial import partial_loads, partial_score, partial_violated
from osa_runner.problem.units import FACTOR_SCALE


def is_broken(instance, rooms, loads, constraint):
    kind = Kind(instance.kind[constraint])
    subject, target = instance.subject[constraint], instance.target[constraint]
    if kind is Kind.CAPACITY:
        return loads[subject] > instance.capacity[subject]
    own = rooms[subject]
    if kind is Kind.ALLOCATION:
        return own != target
    if own < 0:
        return False
    if kind is Kind.NON_ALLOCATION:
        return own == target
    if kind is Kind.NOT_SHARING:
        return rooms.count(own) > 1
    if (other := rooms[target]) < 0:
        return False
    are_neighbours = sorted([own, other]) in instance.adjacent_pairs.tolist()
    return {
        Kind.SAME_ROOM: own != other,
        Kind.NOT_SAME_ROOM: own == other,
        Kind.ADJACENCY: own != other and not are_neighbours,
        Kind.NEARBY: instance.floor[own] != instance.floor[other],
        Kind.AWAY_FROM: instance.floor[own] == instance.floor[other],
    }[kind]


@given(buildings(wishes=10), st.data())
def test_it_agrees_with_plain_loops(building, data):
    instance, weights = instance_of(building, "b"), Weights(overuse=3, nearby=7)
    rooms = [data.draw(st.integers(-2, instance.rooms - 1)) for _ in range(instance.entities)]
    loads = [
        sum(area for area, own in zip(instance.area, rooms, strict=True) if own == room)
        for room in range(instance.rooms)
    ]
    broken = [c for c in range(instance.constraints) if is_broken(instance, rooms, loads, c)]
    spare = instance.capacity - loads

    found = partial_score(instance, np.array(rooms), weights)

    assert partial_loads(instance, np.array(rooms)).tolist() == loads
    assert np.flatnonzero(partial_violated(instance, np.array(rooms))).tolist() == broken
    assert found.space_cost == FACTOR_SCALE * sum(s if s > 0 else -3 * s for s in spare)
    assert found.soft_cost == sum(instance.soft_costs(weights)[c] for c in broken)
    hard = Counter(Kind(instance.kind[c]).key for c in broken if instance.hard[c])
    assert found.as_dict()["hard_violations_by_kind"] == hard
    if min(rooms) >= 0:
        assert found == score(instance, np.array(rooms), weights)


def test_a_newcomer_and_a_displaced_person_take_no_space():
    instance = instance_of(DEPARTMENT, "department")
    found = partial_score(instance, instance.today, Weights()).as_dict()
    assert (found["underuse"], found["overuse"], found["penalty"]) == (20, 2, 24)
