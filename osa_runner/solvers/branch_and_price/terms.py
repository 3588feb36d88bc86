"""An instance's penalty as a constant plus non-negative terms, in the largest unit that is exact.

Underuse is the building's spare area plus the overuse, so only overuse is a term. Repeated
constraints are merged, and those of an entity with itself are settled.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, assert_never

import numpy as np

from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.instance import NEWCOMER, Flags, Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import FACTOR_SCALE


class Pair(NamedTuple):
    """All the constraints of one kind between two different entities."""

    kind: Kind
    first: int
    second: int
    hard: bool
    weight: int


@dataclass(frozen=True, eq=False)
class Terms:
    """A feasible allocation costs `constant + unit * (the sum of its terms)`."""

    instance: Instance
    constant: int
    unit: int
    area_unit: int
    area: Ints
    """Areas and capacities are divided by `area_unit`, their greatest common divisor."""
    capacity: Ints
    overuse: int
    """The term for one such unit of overuse."""
    floor: Ints
    """Each room's floor, numbered from 0."""
    place: Ints
    """Shape (entities, rooms): the term for the entity's being in the room."""
    allowed: Flags
    """Shape (entities, rooms): False where one hard constraint alone forbids it."""
    alone: Flags
    """Entities that must not share."""
    sharing: Ints
    """The term for each entity's sharing a room."""
    strict: Flags
    """Rooms that must not be overused."""
    overfull: Ints
    """The term for each room's being overused at all."""
    pairs: tuple[Pair, ...]
    limited: Start | None = None
    """The start, if it limits the moves. Only CP-SAT can keep to that."""

    @cached_property
    def step(self) -> int:
        """The largest area of which every load is a multiple."""
        return int(np.gcd.reduce(self.area)) or 1

    @property
    def worst(self) -> int:
        """A sum of terms that no allocation exceeds."""
        parts = self.place.max(axis=1), self.sharing, self.overfull
        space = max(int(self.area.sum()), 1) * self.overuse
        return (
            space + sum(int(part.sum()) for part in parts) + sum(pair.weight for pair in self.pairs)
        )

    def cost(self, total: int) -> int:
        """Return a sum of terms as a penalty in units of `COST_SCALE`."""
        return self.constant + self.unit * total

    def total(self, allocation: Ints) -> int | None:
        """Return an allocation's sum of terms; None if it is infeasible."""
        entities, load = np.arange(len(allocation)), np.zeros_like(self.capacity)
        np.add.at(load, allocation, self.area)
        over, shares = np.maximum(load - self.capacity, 0), np.bincount(allocation)[allocation] > 1
        if not self.allowed[entities, allocation].all():
            return None
        if over[self.strict].any() or shares[self.alone].any():
            return None
        if self.limited and self.limited.excess(len(self.limited.moved(allocation))):
            return None
        broken = [pair for pair in self.pairs if not self.holds(pair, allocation)]
        if any(pair.hard for pair in broken):
            return None
        parts = self.place[entities, allocation], self.sharing[shares], self.overfull[over > 0]
        space = int(over.sum()) * self.overuse
        return space + sum(int(part.sum()) for part in parts) + sum(pair.weight for pair in broken)

    def holds(self, pair: Pair, allocation: Ints) -> bool:
        """Return whether the allocation keeps the pair's constraint."""
        first, second = allocation[pair.first], allocation[pair.second]
        match pair.kind:
            case Kind.SAME_ROOM:
                return bool(first == second)
            case Kind.NOT_SAME_ROOM:
                return bool(first != second)
            case Kind.ADJACENCY:
                return bool(self.instance.adjacent(first, second))
            case Kind.NEARBY:
                return bool(self.floor[first] == self.floor[second])
            case Kind.AWAY_FROM:
                return bool(self.floor[first] != self.floor[second])
            case Kind.ALLOCATION | Kind.NON_ALLOCATION | Kind.CAPACITY | Kind.NOT_SHARING:
                raise ValueError(f"{pair.kind.key} is no constraint on two entities")
            case _:
                assert_never(pair.kind)


def terms_of(instance: Instance, weights: Weights, start: Start | None) -> Terms:
    """Rewrite the penalty. Memory grows with entities times rooms."""
    n, m = instance.entities, instance.rooms
    constant = (int(instance.capacity.sum()) - int(instance.area.sum())) * FACTOR_SCALE
    place, allowed = np.zeros((n, m), np.int64), np.ones((n, m), np.bool_)
    sharing, alone = np.zeros(n, np.int64), np.zeros(n, np.bool_)
    overfull, strict = np.zeros(m, np.int64), np.zeros(m, np.bool_)
    merged: dict[tuple[Kind, int, int], tuple[bool, int]] = {}

    def merge(kind: Kind, one: int, other: int, hard: bool, weight: int) -> None:
        key = kind, min(one, other), max(one, other)
        was_hard, so_far = merged.get(key, (False, 0))
        merged[key] = was_hard or hard, so_far + weight

    costs = instance.soft_costs(weights)
    columns = instance.kind, instance.hard, instance.subject, instance.target, costs
    for code, hard, subject, target, weight in zip(*(c.tolist() for c in columns), strict=True):
        match kind := Kind(code):
            case Kind.CAPACITY:
                overfull[subject] += weight
                strict[subject] |= hard
            case Kind.NOT_SHARING:
                sharing[subject] += weight
                alone[subject] |= hard
            case Kind.ALLOCATION | Kind.NON_ALLOCATION:
                breaks = (np.arange(m) == target) == (kind == Kind.NON_ALLOCATION)
                place[subject, breaks] += weight
                allowed[subject, breaks] &= not hard
            case Kind.SAME_ROOM | Kind.ADJACENCY | Kind.NEARBY:
                if subject != target:  # With itself, an entity always keeps these.
                    merge(kind, subject, target, hard, weight)
            case Kind.NOT_SAME_ROOM | Kind.AWAY_FROM:
                if subject != target:
                    merge(kind, subject, target, hard, weight)
                else:  # With itself, an entity always breaks these.
                    constant += weight
                    allowed[subject] &= not hard
            case _:
                assert_never(kind)
    if start is not None:
        today = start.rooms[:, None]
        place += start.move_cost * ((today != NEWCOMER) & (today != np.arange(m)))
    allowed &= ~(strict & (instance.area[:, None] > instance.capacity))
    sharing[alone], overfull[strict] = 0, 0
    pairs = [Pair(*key, hard, 0 if hard else weight) for key, (hard, weight) in merged.items()]

    step = math.gcd(*instance.area.tolist(), *instance.capacity.tolist()) or 1
    overuse = step * (FACTOR_SCALE + weights.overuse_units)
    others = np.concatenate([place.ravel(), sharing, overfull])
    unit = math.gcd(overuse, int(np.gcd.reduce(others)), *(pair.weight for pair in pairs))
    return Terms(
        instance=instance,
        constant=constant,
        unit=unit,
        area_unit=step,
        area=instance.area // step,
        capacity=instance.capacity // step,
        overuse=overuse // unit,
        floor=np.unique(instance.floor, return_inverse=True)[1],
        place=place // unit,
        allowed=allowed,
        alone=alone,
        sharing=sharing // unit,
        strict=strict,
        overfull=overfull // unit,
        pairs=tuple(
            pair._replace(weight=pair.weight // unit) for pair in pairs if pair.hard or pair.weight
        ),
        limited=start if start and start.max_moves is not None else None,
    )
