"""The generator's building, the allocation planted in it, and constraints that fit or defy it."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import TypeVar

from osa_runner.problem.constraints import Kind
from osa_runner.problem.generate.recipe import Recipe

T = TypeVar("T")
Pair = tuple[int, int]

# Areas in tenths.
PRIVATE_SIZES = (160, 195, 220, 265, 300)
SHARING_SIZES = (60, 95, 125, 150, 205)

REACH = 2
"""Rooms alternate between the sides of a corridor, so each adjoins the next two on its floor."""


class Dice:
    """Draws built on `random.Random.random` alone: Python keeps only that stream unchanged."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed).random

    def below(self, count: int) -> int:
        """A whole number from 0 to `count - 1`."""
        return int(self._random() * count)

    def pick(self, items: Sequence[T]) -> T:
        """One of the items."""
        return items[self.below(len(items))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in random order."""
        return sorted(items, key=lambda _: self._random())

    def outside(self, gap: range, count: int) -> int:
        """A whole number from 0 to `count - 1` that is not in `gap`."""
        drawn = self.below(count - len(gap))
        return drawn if drawn < gap.start else drawn + len(gap)


class Site:
    """Rooms along corridors, filled exactly by entities.

    Entities are numbered in the order of their rooms here, so that those of one room, floor or
    group form a range.
    """

    def __init__(self, recipe: Recipe, dice: Dice) -> None:
        self.dice = dice
        self.entities, self.rooms = recipe.entities, recipe.room_count
        floors, groups = recipe.floor_count, recipe.group_count
        self.floor = [room * floors // self.rooms for room in range(self.rooms)]
        self.group = [entity * groups // self.entities for entity in range(self.entities)]
        self.heads = self._head_counts(recipe)
        self.room = [room for room, heads in enumerate(self.heads) for _ in range(heads)]
        self.level = [self.floor[room] for room in self.room]
        self.area = [
            dice.pick(PRIVATE_SIZES if self.heads[room] == 1 else SHARING_SIZES)
            for room in self.room
        ]
        self.capacity = [0 if heads else dice.pick(PRIVATE_SIZES) for heads in self.heads]
        for room, area in zip(self.room, self.area, strict=True):
            self.capacity[room] += area

    def _head_counts(self, recipe: Recipe) -> list[int]:
        # With rooms left over in any case, a few entities share, so that same-room can hold.
        used = self.rooms if self.rooms <= self.entities else recipe.share(125)
        private = min(recipe.share(60), used * 15 // 23)
        heads = [1] * used + [0] * (self.rooms - used)
        for extra in range(self.entities - used):
            second = private + extra
            heads[second if second < used else private + self.dice.below(used - private)] += 1
        return self.dice.shuffled(heads)

    def adjacent_pairs(self) -> list[Pair]:
        """Each two adjacent rooms once, in ascending order."""
        return [
            (room, other)
            for room in range(self.rooms)
            for other in range(room + 1, min(room + REACH + 1, self.rooms))
            if self.floor[room] == self.floor[other]
        ]

    def holding(self, kind: Kind) -> list[Pair]:
        """Subjects and targets, in random order, for which the planted allocation meets `kind`."""
        found: Iterable[Pair]
        match kind:
            case Kind.ALLOCATION:
                found = enumerate(self.room)
            case Kind.NON_ALLOCATION:
                found = [
                    (entity, self.dice.outside(range(room, room + 1), self.rooms))
                    for entity, room in enumerate(self.room)
                    if self.rooms > 1
                ]
            case Kind.CAPACITY:
                found = [(room, -1) for room, heads in enumerate(self.heads) if heads]
            case Kind.SAME_ROOM:
                found = self._within(_span(self.room, room, room) for room in self.room)
            case Kind.NOT_SAME_ROOM:
                found = self._beyond(_span(self.room, room, room) for room in self.room)
            case Kind.NOT_SHARING:
                found = [(e, -1) for e, room in enumerate(self.room) if self.heads[room] == 1]
            case Kind.ADJACENCY:
                found = self._within(
                    range(self._around(entity).start, bisect_left(self.room, room))
                    for entity, room in enumerate(self.room)
                )
            case Kind.NEARBY:
                found = self._within(map(self._team, range(self.entities)))
                found = found or self._within(self._floor_mates())
            case Kind.AWAY_FROM:
                found = self._beyond(self._floor_mates())
        return self.dice.shuffled(found)

    def broken(self, kind: Kind) -> list[Pair]:
        """Pairs of entities, in random order, that break adjacency, nearby or away-from."""
        if kind is Kind.ADJACENCY:
            return self.dice.shuffled(self._beyond(map(self._around, range(self.entities))))
        choose = self._beyond if kind is Kind.NEARBY else self._within
        return self.dice.shuffled(choose(self._floor_mates()))

    def _floor_mates(self) -> Iterable[range]:
        return (_span(self.level, level, level) for level in self.level)

    def _team(self, entity: int) -> range:
        """The members of the entity's group on its floor."""
        level, group = self.level[entity], self.group[entity]
        return _overlap(_span(self.level, level, level), _span(self.group, group, group))

    def _around(self, entity: int) -> range:
        """The entities in this entity's room and in those that adjoin it."""
        level, room = self.level[entity], self.room[entity]
        close = _span(self.room, room - REACH, room + REACH)
        return _overlap(_span(self.level, level, level), close)

    def _within(self, spans: Iterable[range]) -> list[Pair]:
        """Pair each entity with an earlier one in its span."""
        earlier = (range(span.start, min(span.stop, e)) for e, span in enumerate(spans))
        return [(self.dice.pick(span), entity) for entity, span in enumerate(earlier) if span]

    def _beyond(self, spans: Iterable[range]) -> list[Pair]:
        """Pair each entity with one outside its span; no pair comes twice."""
        pairs = (
            (entity, self.dice.outside(span, self.entities))
            for entity, span in enumerate(spans)
            if len(span) < self.entities
        )
        return list(dict.fromkeys((min(pair), max(pair)) for pair in pairs))


def _span(ascending: list[int], low: int, high: int) -> range:
    """The places of the values from `low` to `high`."""
    return range(bisect_left(ascending, low), bisect_left(ascending, high + 1))


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
