"""The units that the integer program places, and the rooms and floors that are open to them.

A unit is a set of entities that must share a room. A team is a set of units that must share a
floor. The quick proofs must have found nothing, so a unit that is alone has one entity, no unit is
fixed to two places, and nothing is to be kept apart from itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.implied import Implications
from osa_runner.problem.instance import Flags, Instance, Ints


class Units:
    """The hard constraints of an instance, in terms of units and teams."""

    def __init__(self, instance: Instance) -> None:
        implied = Implications(instance)
        self.instance, self._implied = instance, implied
        _, self._first, self.of_entity = np.unique(
            implied.room.class_of, return_index=True, return_inverse=True
        )
        self.count = len(self._first)
        self.alone: Flags = np.isin(self._first, list(implied.alone))
        self.team: Ints = np.unique(implied.floor.class_of, return_inverse=True)[1][self._first]
        self.level: Ints = np.unique(instance.floor, return_inverse=True)[1]
        """Each room's floor, counted from 0."""
        self.floors = len(implied.floor_id)

        self.limited: Flags = np.zeros(instance.rooms, np.bool_)
        self.limited[[constraint.subject for constraint in implied.hard[Kind.CAPACITY]]] = True
        # Areas are counted in their greatest common divisor, so a room that is overfull is so by
        # at least 1, which is far beyond the solver's tolerance.
        self.area: Ints = np.zeros(self.count, np.int64)
        np.add.at(self.area, self.of_entity, instance.area * self.limited.any())
        divisor = max(int(np.gcd.reduce(self.area)), 1)
        self.area //= divisor
        everyone = self.area.sum()
        self.capacity: Ints = np.where(
            self.limited, np.minimum(instance.capacity // divisor, everyone), everyone
        )
        """What each room may hold. One without a limit holds everyone."""

        self.apart = cliques(self._pairs(Kind.NOT_SAME_ROOM, self.of_entity))
        self.away = cliques(self._pairs(Kind.AWAY_FROM, self.team[self.of_entity]))
        self.partners = _neighbours(self._pairs(Kind.ADJACENCY, self.of_entity))
        """For a unit, those that must be next to it."""
        self._barred: dict[int, list[int]] = defaultdict(list)
        for constraint in implied.hard[Kind.NON_ALLOCATION]:
            self._barred[int(self.of_entity[constraint.subject])].append(constraint.target)
        self.fixed = {int(self.of_entity[one.subject]) for one in implied.hard[Kind.ALLOCATION]}
        self.linked = sorted(self.fixed.union(self._barred, self.partners, *self.apart))
        """The units for which it matters which room they get. Others are told apart by type."""
        several = np.flatnonzero(np.bincount(self.team) > 1).tolist()
        self.bound_teams: set[int] = set(several).union(*self.away)
        """The teams for which it matters which floor they get."""

        self._floor_area = np.zeros(self.floors, np.int64)
        np.add.at(self._floor_area, self.level, self.capacity)
        self._largest_clique: dict[int, int] = {}
        """For a team, a number of its units that must all have different rooms."""
        for clique in self.apart:
            for team, size in Counter(self.team[clique].tolist()).items():
                self._largest_clique[team] = max(size, self._largest_clique.get(team, 0))

    def is_stuck(self) -> bool:
        """Whether counting alone proves that the hard constraints cannot all hold."""
        return (
            any(len(clique) > self.instance.rooms for clique in self.apart)
            or any(len(clique) > self.floors for clique in self.away)
            or not all(self.floors_for(team).any() for team in self.bound_teams)
            or not all(self.rooms_for(unit).any() for unit in self.linked)
        )

    def members(self, team: int) -> Ints:
        """The units of a team."""
        return np.flatnonzero(self.team == team)

    def floors_for(self, team: int) -> Flags:
        """Which floors have the rooms and the area for a team, and are not ruled out."""
        members, rooms = self.members(team), np.array(self._implied.rooms_on)
        allowed = self._fit(members, rooms, self._floor_area)
        allowed &= rooms >= self._largest_clique.get(team, 0)
        if (fixed := self._implied.floor.place[self._first[members[0]]]) is not None:
            allowed &= np.arange(self.floors) == fixed
        return allowed

    def rooms_for(self, unit: int) -> Flags:
        """Which rooms hold a unit, have space around them for its partners, and are not barred."""
        allowed: Flags = self.capacity >= self.area[unit]
        allowed[self._barred.get(unit, [])] = False
        if (fixed := self._implied.room.place[self._first[unit]]) is not None:
            allowed &= np.arange(self.instance.rooms) == fixed
        if unit in self.partners:
            first, rooms = self.instance.neighbours
            around = np.diff(np.append(0, np.cumsum(self.capacity[rooms]))[first])
            own = self.area[unit] if self.alone[unit] else self.capacity
            together = np.array([unit, *self.partners[unit]])
            allowed &= self._fit(together, np.diff(first) + 1, around + own)
        return allowed

    def _fit(self, units: Ints, rooms: Ints, area: Ints) -> Flags:
        """For each part of the building, whether counting leaves it able to hold these units."""
        alone = self.alone[units]
        fits: Flags = (rooms >= alone.sum() + (not alone.all())) & (area >= self.area[units].sum())
        return fits

    def _pairs(self, kind: Kind, of_entity: Ints) -> set[tuple[int, int]]:
        owner = of_entity.tolist()
        pairs = ((owner[link.subject], owner[link.target]) for link in self._implied.hard[kind])
        return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}


def cliques(edges: set[tuple[int, int]]) -> list[list[int]]:
    """Cover a graph's edges with cliques, greedily.

    "At most one of these 15 in each room" shows at once that 14 rooms are too few. The same demand
    as 105 pairs is met by half of everyone in every room, and takes a long search to refute.
    """
    neighbours, uncovered = _neighbours(edges), _neighbours(edges)
    found = []
    for one, other in sorted(edges):
        if other in uncovered[one]:
            clique, common = [one, other], neighbours[one] & neighbours[other]
            while common:
                clique.append(min(common))
                common &= neighbours[clique[-1]]
            for vertex in clique:
                uncovered[vertex].difference_update(clique)
            found.append(clique)
    return found


def _neighbours(edges: Iterable[tuple[int, int]]) -> dict[int, set[int]]:
    neighbours: dict[int, set[int]] = {}
    for one, other in edges:
        neighbours.setdefault(one, set()).add(other)
        neighbours.setdefault(other, set()).add(one)
    return neighbours
