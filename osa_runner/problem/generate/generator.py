"""Random instances, each built around a planted allocation that is feasible."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from osa_runner.problem.constraints import ENTITY_TARGET, Kind
from osa_runner.problem.generate.planting import Dice, Site
from osa_runner.problem.generate.recipe import Recipe
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.units import AREA_SCALE

__all__ = ["Recipe", "generate"]

HOLDING = {
    Kind.ALLOCATION: (0, 32),
    Kind.NON_ALLOCATION: (0, 10),
    Kind.CAPACITY: (2, 4),
    Kind.SAME_ROOM: (0, 25),
    Kind.NOT_SAME_ROOM: (0, 10),
    Kind.NOT_SHARING: (60, 0),
    Kind.ADJACENCY: (1, 3),
    Kind.NEARBY: (0, 90),
    Kind.AWAY_FROM: (4, 11),
}
"""Hard and soft constraints per 150 entities, as in the public instances with V = 0."""

BROKEN = {Kind.ADJACENCY: 12, Kind.NEARBY: 13, Kind.AWAY_FROM: 4}
"""The soft constraints that V = 1 adds per 150 entities, likewise."""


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
    dice = Dice(recipe.seed)
    site = Site(recipe, dice)
    entity_id = dice.shuffled(range(site.entities))
    group_id = dice.shuffled(range(recipe.group_count))
    rows = sorted(_renumbered(row, entity_id) for row in _constraints(site, recipe))
    capacity = _capacities(site, recipe, rows)

    by_id = np.argsort(entity_id)
    kind, subject, target, hard = np.array(rows, np.int64).T.copy()
    instance = Instance(
        name=name,
        entity_ids=np.arange(site.entities, dtype=np.int64),
        group=np.array([group_id[group] for group in site.group], np.int64)[by_id],
        area=np.array(site.area, np.int64)[by_id] * (AREA_SCALE // 10),
        file_order=np.arange(site.entities, dtype=np.int64),
        room_ids=np.arange(site.rooms, dtype=np.int64),
        floor=np.array(site.floor, np.int64),
        capacity=np.array(capacity, np.int64) * (AREA_SCALE // 10),
        adjacent_pairs=np.array(site.adjacent_pairs(), np.int64).reshape(-1, 2),
        constraint_ids=np.arange(len(rows), dtype=np.int64),
        kind=kind,
        hard=hard.astype(np.bool_),
        subject=subject,
        target=target,
    )
    return instance, np.array(site.room, np.int64)[by_id]


def _constraints(site: Site, recipe: Recipe) -> list[_Row]:
    """Each kind's share of constraints, or as many as the site allows."""
    rows = []
    for kind, (hard, soft) in HOLDING.items():
        hard, soft = recipe.share(hard), recipe.share(soft)
        pairs = site.holding(kind)[: hard + soft]
        rows += [_Row(kind, *pair, place < hard) for place, pair in enumerate(pairs)]
    for kind, most in BROKEN.items():
        pairs = site.broken(kind)[: _part(recipe.violation_rate, recipe.share(most))]
        rows += [_Row(kind, *pair, False) for pair in pairs]
    return rows


def _capacities(site: Site, recipe: Recipe, rows: list[_Row]) -> list[int]:
    """The capacities in tenths after S, P and N. A room with a hard limit never shrinks."""
    limited = {row.subject for row in rows if row.kind is Kind.CAPACITY and row.hard}
    capacity = site.capacity.copy()
    for room in site.dice.shuffled(range(site.rooms))[: _part(recipe.slack_rate, site.rooms)]:
        size = capacity[room]
        up = int(size * recipe.positive_slack)
        down = 0 if room in limited else min(int(size * recipe.negative_slack), size - 1)
        step = site.dice.below(down + up) - down
        if down + up:
            capacity[room] += step if step < 0 else step + 1
    return capacity


def _part(rate: float, count: int) -> int:
    """`rate` of `count`, rounded; a rate above 0 gives at least 1."""
    return max(1, round(rate * count)) if rate else 0


def _renumbered(row: _Row, entity_id: list[int]) -> _Row:
    """The row in shuffled ids: the site's own numbering would give the allocation away."""
    if row.kind is Kind.CAPACITY:
        return row
    subject, target = entity_id[row.subject], row.target
    if row.kind in ENTITY_TARGET:
        subject, target = sorted((subject, entity_id[target]))
    return _Row(row.kind, subject, target, row.hard)
