"""Random instances, each built around a planted allocation that is feasible."""

from __future__ import annotations

from typing import NamedTuple, assert_never

import numpy as np

from osa_runner.problem.constraints import ENTITY_TARGET, Kind, Operand
from osa_runner.problem.generate.planting import PlantedBuilding, RandomStream
from osa_runner.problem.generate.recipe import Recipe
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.units import AREA_SCALE

__all__ = ["Recipe", "generate"]


class _Mix(NamedTuple):
    """How many constraints of one kind there are per 150 entities."""

    hard: int
    soft: int
    violated: int = 0
    """The further soft constraints at a violation rate of 1. The planted allocation breaks them."""


class _Row(NamedTuple):
    kind: Kind
    subject: int
    target: int
    hard: bool


def generate(recipe: Recipe, name: str) -> tuple[Instance, Ints]:
    """The recipe's instance and its planted allocation, which is always feasible.

    Before the difficulty controls act, that allocation breaks no constraint and fills each room
    that it uses exactly. Its penalty is then 0 or, with more rooms than entities, the area of
    the spare rooms, which no allocation can avoid. Recipes that differ only in their controls
    share the entities, the building and the planted allocation.
    """
    rng = RandomStream(recipe.seed)
    building = PlantedBuilding(recipe, rng)
    entity_id = rng.shuffled(range(building.entities))
    group_id = rng.shuffled(range(recipe.group_count))
    rows = sorted(_renumbered(row, entity_id) for row in _constraints(building, recipe))
    capacity = _capacities(building, recipe, rows)

    by_id = np.argsort(entity_id)
    kind, subject, target, hard = np.array(rows, np.int64).T.copy()
    instance = Instance(
        name=name,
        entity_ids=np.arange(building.entities, dtype=np.int64),
        group=np.array([group_id[group] for group in building.group], np.int64)[by_id],
        area=np.array(building.area, np.int64)[by_id] * (AREA_SCALE // 10),
        file_order=np.arange(building.entities, dtype=np.int64),
        room_ids=np.arange(building.rooms, dtype=np.int64),
        floor=np.array(building.floor, np.int64),
        capacity=np.array(capacity, np.int64) * (AREA_SCALE // 10),
        adjacent_pairs=np.array(building.adjacent_pairs(), np.int64).reshape(-1, 2),
        constraint_ids=np.arange(len(rows), dtype=np.int64),
        kind=kind,
        hard=hard.astype(np.bool_),
        subject=subject,
        target=target,
    )
    return instance, np.array(building.room, np.int64)[by_id]


def _mix(kind: Kind) -> _Mix:
    """The kind's counts in the public instances.

    A kind whose counts are all 0 draws no random numbers, and so changes no seed's instance.
    """
    match kind:
        case Kind.ALLOCATION:
            return _Mix(hard=0, soft=32)
        case Kind.NON_ALLOCATION:
            return _Mix(hard=0, soft=10)
        case Kind.CAPACITY:
            return _Mix(hard=2, soft=4)
        case Kind.SAME_ROOM:
            return _Mix(hard=0, soft=25)
        case Kind.NOT_SAME_ROOM:
            return _Mix(hard=0, soft=10)
        case Kind.NOT_SHARING:
            return _Mix(hard=60, soft=0)
        case Kind.ADJACENCY:
            return _Mix(hard=1, soft=3, violated=12)
        case Kind.NEARBY:
            return _Mix(hard=0, soft=90, violated=13)
        case Kind.AWAY_FROM:
            return _Mix(hard=4, soft=11, violated=4)
        case _:
            assert_never(kind)


def _constraints(building: PlantedBuilding, recipe: Recipe) -> list[_Row]:
    """Each kind's share of constraints, or as many as the building allows."""
    rows = []
    for kind in Kind:
        hard, soft = recipe.share(_mix(kind).hard), recipe.share(_mix(kind).soft)
        if hard + soft:
            pairs = building.satisfied_pairs(kind)[: hard + soft]
            rows += [_Row(kind, *pair, place < hard) for place, pair in enumerate(pairs)]
    for kind in Kind:
        if most := recipe.share(_mix(kind).violated):
            pairs = building.violated_pairs(kind)[: _rounded_share(recipe.violation_rate, most)]
            rows += [_Row(kind, *pair, False) for pair in pairs]
    return rows


def _capacities(building: PlantedBuilding, recipe: Recipe, rows: list[_Row]) -> list[int]:
    """The capacities, in tenths, with slack applied. A room with a hard capacity never shrinks."""
    limited = {row.subject for row in rows if row.kind is Kind.CAPACITY and row.hard}
    capacity = building.capacity.copy()
    for room in building.rng.shuffled(range(building.rooms))[
        : _rounded_share(recipe.slack_rate, building.rooms)
    ]:
        size = capacity[room]
        up = int(size * recipe.positive_slack)
        down = 0 if room in limited else min(int(size * recipe.negative_slack), size - 1)
        step = building.rng.below(down + up) - down
        if down + up:
            capacity[room] += step if step < 0 else step + 1
    return capacity


def _rounded_share(rate: float, count: int) -> int:
    """`rate` of `count`, rounded; a rate above 0 gives at least 1."""
    return max(1, round(rate * count)) if rate else 0


def _renumbered(row: _Row, entity_id: list[int]) -> _Row:
    """The row with shuffled entity ids, since the building's own order reveals the allocation."""
    operands = row.kind.operands
    subject = entity_id[row.subject] if operands.subject is Operand.ENTITY else row.subject
    target = entity_id[row.target] if operands.target is Operand.ENTITY else row.target
    if row.kind in ENTITY_TARGET:  # Every kind that joins two entities is symmetric.
        subject, target = sorted((subject, target))
    return _Row(row.kind, subject, target, row.hard)
