"""The generator's building, its planted allocation, and constraints that this meets or breaks."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import TypeVar, assert_never

from osa_runner.problem.constraints import Kind
from osa_runner.problem.generate.recipe import Recipe

T = TypeVar("T")
Pair = tuple[int, int]

# Areas in tenths.
PRIVATE_SIZES = (160, 195, 220, 265, 300)
SHARING_SIZES = (60, 95, 125, 150, 205)

ADJACENCY_REACH = 2
"""Rooms alternate between the sides of a corridor, so each adjoins the next two on its floor."""


class RandomStream:
    """Random draws that use only `random.Random.random`, the one stream that Python keeps fixed."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed).random

    def below(self, count: int) -> int:
        """A whole number from 0 to `count - 1`."""
        return int(self._random() * count)

    def choice(self, items: Sequence[T]) -> T:
        """One of the items."""
        return items[self.below(len(items))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in random order."""
        return sorted(items, key=lambda _: self._random())

    def outside(self, gap: range, count: int) -> int:
        """A whole number from 0 to `count - 1` that is not in `gap`."""
        drawn = self.below(count - len(gap))
        return drawn if drawn < gap.start else drawn + len(gap)


class PlantedBuilding:
    """Rooms along corridors, filled exactly by entities.

    Entities are numbered in the order of their rooms here, so that those of one room, floor or
    group form a range.
    """

    def __init__(self, recipe: Recipe, rng: RandomStream) -> None:
        self.rng = rng
        self.entities, self.rooms = recipe.entities, recipe.room_count
        floors, groups = recipe.floor_count, recipe.group_count
        self.floor = [room * floors // self.rooms for room in range(self.rooms)]
        self.group = [entity * groups // self.entities for entity in range(self.entities)]
        self.occupancy = self._occupancies(recipe)
        self.room = [room for room, count in enumerate(self.occupancy) for _ in range(count)]
        self.entity_floor = [self.floor[room] for room in self.room]
        self.area = [
            rng.choice(PRIVATE_SIZES if self.occupancy[room] == 1 else SHARING_SIZES)
            for room in self.room
        ]
        self.capacity = [0 if count else rng.choice(PRIVATE_SIZES) for count in self.occupancy]
        for room, area in zip(self.room, self.area, strict=True):
            self.capacity[room] += area

    def _occupancies(self, recipe: Recipe) -> list[int]:
        """How many entities each room holds."""
        # With rooms left over in any case, a few entities share, so that same-room can hold.
        used = self.rooms if self.rooms <= self.entities else recipe.share(125)
        private = min(recipe.share(60), used * 15 // 23)
        occupancy = [1] * used + [0] * (self.rooms - used)
        for extra in range(self.entities - used):
            second = private + extra
            occupancy[second if second < used else private + self.rng.below(used - private)] += 1
        return self.rng.shuffled(occupancy)

    def adjacent_pairs(self) -> list[Pair]:
        """Each two adjacent rooms once, in ascending order."""
        return [
            (room, other)
            for room in range(self.rooms)
            for other in range(room + 1, min(room + ADJACENCY_REACH + 1, self.rooms))
            if self.floor[room] == self.floor[other]
        ]

    def satisfied_pairs(self, kind: Kind) -> list[Pair]:
        """The (subject, target) pairs, shuffled, for which the planted allocation meets `kind`."""
        found: Iterable[Pair]
        match kind:
            case Kind.ALLOCATION:
                found = enumerate(self.room)
            case Kind.NON_ALLOCATION:
                found = [
                    (entity, self.rng.outside(range(room, room + 1), self.rooms))
                    for entity, room in enumerate(self.room)
                    if self.rooms > 1
                ]
            case Kind.CAPACITY:
                found = [(room, -1) for room, count in enumerate(self.occupancy) if count]
            case Kind.SAME_ROOM:
                found = self._pairs_inside(_span(self.room, room, room) for room in self.room)
            case Kind.NOT_SAME_ROOM:
                found = self._pairs_outside(_span(self.room, room, room) for room in self.room)
            case Kind.NOT_SHARING:
                found = [(e, -1) for e, room in enumerate(self.room) if self.occupancy[room] == 1]
            case Kind.ADJACENCY:
                found = self._pairs_inside(
                    range(self._neighbourhood(entity).start, bisect_left(self.room, room))
                    for entity, room in enumerate(self.room)
                )
            case Kind.NEARBY:
                found = self._pairs_inside(map(self._group_on_floor, range(self.entities)))
                found = found or self._pairs_inside(self._floor_spans())
            case Kind.AWAY_FROM:
                found = self._pairs_outside(self._floor_spans())
            case _:
                assert_never(kind)
        return self.rng.shuffled(found)

    def violated_pairs(self, kind: Kind) -> list[Pair]:
        """The pairs of entities, shuffled, for which the planted allocation breaks `kind`."""
        match kind:
            case Kind.ADJACENCY:
                found = self._pairs_outside(map(self._neighbourhood, range(self.entities)))
            case Kind.NEARBY:
                found = self._pairs_outside(self._floor_spans())
            case Kind.AWAY_FROM:
                found = self._pairs_inside(self._floor_spans())
            case (
                Kind.ALLOCATION
                | Kind.NON_ALLOCATION
                | Kind.CAPACITY
                | Kind.SAME_ROOM
                | Kind.NOT_SAME_ROOM
                | Kind.NOT_SHARING
            ):
                raise ValueError(f"the generator plants no violated {kind.key} constraints")
            case _:
                assert_never(kind)
        return self.rng.shuffled(found)

    def _floor_spans(self) -> Iterable[range]:
        """For each entity, the entities on its floor."""
        return (_span(self.entity_floor, floor, floor) for floor in self.entity_floor)

    def _group_on_floor(self, entity: int) -> range:
        """The members of the entity's group on its floor."""
        floor, group = self.entity_floor[entity], self.group[entity]
        return _overlap(_span(self.entity_floor, floor, floor), _span(self.group, group, group))

    def _neighbourhood(self, entity: int) -> range:
        """The entities in this entity's room and in those that adjoin it."""
        floor, room = self.entity_floor[entity], self.room[entity]
        close = _span(self.room, room - ADJACENCY_REACH, room + ADJACENCY_REACH)
        return _overlap(_span(self.entity_floor, floor, floor), close)

    def _pairs_inside(self, spans: Iterable[range]) -> list[Pair]:
        """Pair each entity with an earlier one in its span."""
        earlier = (range(span.start, min(span.stop, e)) for e, span in enumerate(spans))
        return [(self.rng.choice(span), entity) for entity, span in enumerate(earlier) if span]

    def _pairs_outside(self, spans: Iterable[range]) -> list[Pair]:
        """Pair each entity with one outside its span; no pair comes twice."""
        pairs = (
            (entity, self.rng.outside(span, self.entities))
            for entity, span in enumerate(spans)
            if len(span) < self.entities
        )
        return list(dict.fromkeys((min(pair), max(pair)) for pair in pairs))


def _span(ascending: list[int], low: int, high: int) -> range:
    """The indices of the values from `low` to `high`."""
    return range(bisect_left(ascending, low), bisect_left(ascending, high + 1))


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
