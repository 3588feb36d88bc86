"""A greedy allocation, team by team.

Annealing moves one or two entities at a time, so it can hardly take a team to another floor. Here
each team gets the first floor on which it fits, the largest team first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.conflicts.units import Units

UNPLACED = -1


def packed(units: Units, seed: int) -> Ints:
    """An allocation that meets the hard constraints, except those of teams that found no floor."""
    packing, rng = _Packing(units), np.random.default_rng(seed)
    teams = sorted(units.bound_teams | set(units.team[units.linked].tolist()))
    floors = {team: rng.permutation(np.flatnonzero(units.floors_for(team))) for team in teams}
    for team in sorted(teams, key=lambda team: (len(floors[team]), -len(units.members(team)))):
        members = packing.in_order(units.members(team).tolist())
        for floor in floors[team].tolist():
            if packing.place_team(team, members, floor):
                break
    everywhere = np.arange(units.instance.rooms)
    for unit in packing.in_order(np.flatnonzero(packing.room_of == UNPLACED).tolist()):
        if not packing.place(unit, everywhere):
            packing.room_of[unit] = packing.spare.argmax()
    allocation: Ints = packing.room_of[units.of_entity]
    return allocation


class _Packing:
    def __init__(self, units: Units) -> None:
        self._units = units
        self.room_of = np.full(units.count, UNPLACED, np.int64)
        self.spare = units.capacity.copy()
        """Each room's free area, or -1 once someone has it alone."""
        self._empty: Flags = np.ones(units.instance.rooms, np.bool_)
        self._floor_of: dict[int, int] = {}
        self._allowed = {unit: units.rooms_for(unit) for unit in units.linked}
        self._apart, self._away = _cliques_of(units.apart), _cliques_of(units.away)

    def in_order(self, members: list[int]) -> list[int]:
        """The hardest to place come first, each followed by those that must be next to it."""
        units = self._units

        def ease(unit: int) -> tuple[bool, int, bool, int]:
            partners = len(units.partners.get(unit, ()))
            return unit not in units.fixed, -partners, not units.alone[unit], -units.area[unit]

        ordered: dict[int, None] = {}
        wanted, by_ease = set(members), sorted(members, key=ease)
        ordered.update((unit, None) for unit in by_ease if unit in units.fixed)
        for unit in by_ease:
            partners = sorted(wanted.intersection(units.partners.get(unit, ())), key=ease)
            ordered.update(dict.fromkeys([unit, *partners]))
        return list(ordered)

    def place_team(self, team: int, members: list[int], floor: int) -> bool:
        """Place all of the members on this floor, or else none."""
        rooms = np.flatnonzero(self._units.level == floor)
        spare, empty = self.spare[rooms], self._empty[rooms]
        if spare.clip(min=0).sum() < self._units.area[members].sum() or any(
            self._floor_of.get(other) == floor for clique in self._away[team] for other in clique
        ):
            return False
        if all(self.place(unit, self._suitable(unit, rooms)) for unit in members):
            self._floor_of[team] = floor
            return True
        self.spare[rooms], self._empty[rooms], self.room_of[members] = spare, empty, UNPLACED
        return False

    def _suitable(self, unit: int, rooms: Ints) -> Ints:
        """Those of the rooms that agree with the unit's links to the units placed so far."""
        if unit not in self._allowed:
            return rooms
        rooms = rooms[self._allowed[unit][rooms]]
        if cliques := self._apart[unit]:
            rooms = rooms[~np.isin(rooms, self.room_of[np.concatenate(cliques)])]
        for partner in self._units.partners.get(unit, ()):
            if (there := self.room_of[partner]) != UNPLACED:
                rooms = rooms[self._units.instance.adjacent(rooms, np.full_like(rooms, there))]
        return rooms

    def place(self, unit: int, rooms: Ints) -> bool:
        """Who is alone takes the smallest room. Others fill a shared one, or open the largest."""
        area, is_alone = self._units.area[unit], self._units.alone[unit]
        rooms = rooms[self.spare[rooms] >= area]
        empty = self._empty[rooms]
        if is_alone:
            rooms = rooms[empty]
        elif not empty.all():
            rooms = rooms[~empty]
        if not len(rooms):
            return False
        opens = not is_alone and empty.all()
        room = rooms[self.spare[rooms].argmax() if opens else self.spare[rooms].argmin()]
        self.room_of[unit], self._empty[room] = room, False
        self.spare[room] = -1 if is_alone else self.spare[room] - area
        return True


def _cliques_of(cliques: Iterable[list[int]]) -> dict[int, list[list[int]]]:
    found = defaultdict(list)
    for clique in cliques:
        for member in clique:
            found[member].append(clique)
    return found
