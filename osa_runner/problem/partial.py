"""Scoring an allocation in which some entities have no room, as today's seating may be.

An entity without a room has a negative room index, and takes no space. A constraint between two
entities counts once both are placed, and an allocation constraint is broken until it is met.

The plain evaluator does the work. It is given one more room, of no size, in which those entities
wait, and only the constraints that count.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from osa_runner.problem.constraints import Kind, Operand, Weights
from osa_runner.problem.evaluate import Score, room_loads, score, violated
from osa_runner.problem.instance import Flags, Instance, Ints


def partial_score(instance: Instance, rooms: Ints, weights: Weights) -> Score:
    """The score of those who have a room. It counts no moves."""
    return score(*_completed(instance, rooms), weights)


def partial_loads(instance: Instance, rooms: Ints) -> Ints:
    """The area that each room holds."""
    return room_loads(*_completed(instance, rooms))[: instance.rooms]


def partial_violated(instance: Instance, rooms: Ints) -> Flags:
    """Which constraints count as broken."""
    broken = np.zeros(instance.constraints, np.bool_)
    broken[_counting(instance, rooms)] = violated(*_completed(instance, rooms))
    return broken


def _counting(instance: Instance, rooms: Ints) -> Flags:
    counts = np.ones(instance.constraints, np.bool_)
    for kind, rows in instance.of_kind.items():
        for operand, column in zip(kind.operands, (instance.subject, instance.target), strict=True):
            if operand is Operand.ENTITY and kind is not Kind.ALLOCATION:
                counts[rows] &= rooms[column[rows]] >= 0
    return counts


def _completed(instance: Instance, rooms: Ints) -> tuple[Instance, Ints]:
    """The instance with the waiting room, and a complete allocation of it."""
    is_placed, counts = rooms >= 0, _counting(instance, rooms)
    with_waiting_room = replace(
        instance.numbered,
        area=np.where(is_placed, instance.area, 0),
        room_ids=np.append(instance.room_ids, instance.room_ids[-1] + 1),
        floor=np.append(instance.floor, 0),
        capacity=np.append(instance.capacity, 0),
        constraint_ids=instance.constraint_ids[counts],
        kind=instance.kind[counts],
        hard=instance.hard[counts],
        subject=instance.subject[counts],
        target=instance.target[counts],
        own_weight=None if instance.own_weight is None else instance.own_weight[counts],
    )
    return with_waiting_room, np.where(is_placed, rooms, instance.rooms)
