"""The integer program that has a solution exactly if a subproblem is feasible.

Only a linked unit has a variable for each room. All others are *pooled*: the program counts how
many of each type go where, a type being an area and whether the unit must be alone. So 900 people
who must be alone are one number, and the solver never tries them in another order. Under a limit on
moves, a pooled unit also has a variable for staying in today's room.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import NEWCOMER, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.conflicts.program import ABSENT, Program
from osa_runner.solvers.conflicts.units import Units


class Pool(NamedTuple):
    """The pooled units of one type, and the variables that count them."""

    units: list[int]
    in_room: Ints
    """For each room with a limit, how many are in it."""
    on_floor: Ints
    """For each floor, how many are in its rooms without a limit."""


def model_size(units: Units) -> int:
    """About how many terms the program would have."""
    types = len(set(zip(units.area.tolist(), units.alone.tolist(), strict=True)))
    partners = sum(map(len, units.partners.values()))
    for_each_room = len(units.linked) - len(units.fixed) + sum(map(len, units.apart)) + 1
    return (
        for_each_room * units.instance.rooms
        + partners * (units.instance.rooms + len(units.instance.adjacent_pairs))
        + types * int(units.limited.sum())
    )


class Model:
    """The program, and how to read an allocation from its solution."""

    def __init__(self, units: Units, limit: Start | None) -> None:
        self.program, self._units = Program(), units
        self._placed: dict[int, tuple[Ints, Ints]] = {}
        """For a unit, some rooms and the variables that put it in them."""
        self._add_rooms()
        self._add_teams()
        self._add_linked_units()
        if limit:
            self._add_limit(limit)
        by_type = defaultdict(list)
        for unit in sorted(set(range(units.count)).difference(units.linked)):
            by_type[units.area[unit], units.alone[unit]].append(unit)
        self._pools = [self._add_pool(members) for members in by_type.values()]

    def _add_rooms(self) -> None:
        """A room is open to sharers, or is taken by one unit that is alone, or is empty."""
        program, units, rooms = self.program, self._units, self._units.instance.rooms
        self._shared = program.variables(np.ones(rooms))
        self._reserved = program.variables(~units.limited & units.alone.any())
        """Whether a room without a limit is kept for a pooled unit that is alone."""
        self._use = program.rows(rooms, most=1)
        program.put(self._use, [self._shared, self._reserved])
        self._load = program.rows(rooms, most=0)
        program.put(self._load, self._shared, -units.capacity * units.limited)
        self._reservations = program.rows(units.floors, most=0)
        program.put(self._reservations[units.level], self._reserved, -1)
        self._open_floor = program.variables(np.ones(units.floors))
        """Whether a floor has a room without a limit that is open to sharers."""
        opening = program.rows(units.floors, most=0)
        program.put(opening, self._open_floor)
        program.put(opening[units.level[~units.limited]], self._shared[~units.limited], -1)

    def _occupy(self, like: int, rooms: Ints, most: Ints) -> Ints:
        """Return variables that put up to `most` units of this one's type in each room."""
        program, units = self.program, self._units
        variables = program.variables(most)
        if units.alone[like]:
            program.put(self._use[rooms], variables)
        else:
            program.put(self._load[rooms], variables, units.area[like] * units.limited[rooms])
            if units.alone.any():
                sharing = program.rows(len(rooms), most=0)
                program.put(sharing, variables)
                program.put(sharing, self._shared[rooms], -most)
        return variables

    def _add_teams(self) -> None:
        program, units = self.program, self._units
        bound = sorted(units.bound_teams)
        self._floor_of = {team: program.variables(units.floors_for(team)) for team in bound}
        for variables in self._floor_of.values():
            program.put(program.rows(1, least=1, most=1), variables)
        for clique in units.away:
            program.put(program.rows(units.floors, most=1), [self._floor_of[t] for t in clique])

    def _add_linked_units(self) -> None:
        program, units, count = self.program, self._units, self._units.instance.rooms
        for unit in units.linked:
            rooms = np.flatnonzero(units.rooms_for(unit))
            variables = self._occupy(unit, rooms, np.ones_like(rooms))
            self._placed[unit] = rooms, variables
            program.put(program.rows(1, least=1, most=1), variables)
            if (floor := self._floor_of.get(units.team[unit])) is not None:
                with_team = program.rows(units.floors, least=0, most=0)
                program.put(with_team[units.level[rooms]], variables)
                program.put(with_team, floor, -1)
        for clique in units.apart:
            program.put(program.rows(count, most=1), [self._by_room(unit) for unit in clique])
        first, neighbour = units.instance.neighbours
        room = np.repeat(np.arange(count), np.diff(first))
        for unit, partners in units.partners.items():
            for partner in sorted(partners):
                near, there = program.rows(count, most=0), self._by_room(partner)
                program.put(near, self._by_room(unit))
                program.put(near[room], there[neighbour], -1)
                if not (units.alone[unit] or units.alone[partner]):
                    program.put(near, there, -1)

    def _by_room(self, unit: int) -> Ints:
        rooms, variables = self._placed[unit]
        by_room = np.full(self._units.instance.rooms, ABSENT, np.int64)
        by_room[rooms] = variables
        return by_room

    def _add_limit(self, limit: Start) -> None:
        assert limit.max_moves is not None
        program, units = self.program, self._units
        today: dict[int, Counter[int]] = defaultdict(Counter)
        for unit, room in zip(units.of_entity.tolist(), limit.rooms.tolist(), strict=True):
            if room >= 0:
                today[unit][room] += 1
        staying = program.rows(1, least=int((limit.rooms != NEWCOMER).sum()) - limit.max_moves)
        for unit, entities in today.items():
            rooms = np.array(list(entities))
            if unit not in self._placed:
                stays = self._occupy(unit, rooms, 1 * (units.capacity[rooms] >= units.area[unit]))
                self._placed[unit] = rooms, stays
                if len(rooms) > 1:
                    program.put(program.rows(1, most=1), stays)
                if (floor := self._floor_of.get(units.team[unit])) is not None:
                    with_team = program.rows(len(rooms), most=0)
                    program.put(with_team, stays)
                    program.put(with_team, floor[units.level[rooms]], -1)
            program.put(staying, self._by_room(unit)[rooms], list(entities.values()))

    def _add_pool(self, members: list[int]) -> Pool:
        program, units, like, count = self.program, self._units, members[0], len(members)
        area, rooms = units.area[like], np.flatnonzero(units.limited)
        most = np.minimum(units.capacity[rooms] // area if area else count, count)
        most = np.broadcast_to(np.minimum(most, 1) if units.alone[like] else most, rooms.shape)
        in_room = np.full(units.instance.rooms, ABSENT, np.int64)
        in_room[rooms] = self._occupy(like, rooms, most)
        on_floor = program.variables(np.full(units.floors, count))
        if units.alone[like]:
            program.put(self._reservations, on_floor)
        else:
            sharing = program.rows(units.floors, most=0)
            program.put(sharing, on_floor)
            program.put(sharing, self._open_floor, -count)
        # There is a place for each unit, and on each floor one for each unit of the teams there.
        in_all = program.rows(1, least=count, most=count)
        for_teams = program.rows(units.floors, least=0)
        for places, floors in ((in_room, units.level), (on_floor, np.arange(units.floors))):
            program.put(in_all, places)
            program.put(for_teams[floors], places)
        for team, size in Counter(units.team[members].tolist()).items():
            if team in self._floor_of:
                program.put(for_teams, self._floor_of[team], -size)
        for unit in self._placed.keys() & members:
            todays, stays = self._placed[unit]
            program.put(in_all, stays)
            if units.team[unit] in self._floor_of:
                program.put(for_teams[units.level[todays]], stays)
        return Pool(members, in_room, on_floor)

    def allocation(self, values: Ints) -> Ints:
        """Give each unit one of the places that a solution has for its type."""
        units = self._units
        room_of = np.full(units.count, -1, np.int64)
        for unit, (rooms, variables) in self._placed.items():
            room_of[unit] = next(iter(rooms[values[variables] > 0]), -1)
        reserved = self._by_floor(values[self._reserved])
        shared = self._by_floor(values[self._shared] * ~units.limited)
        for pool in self._pools:
            places, is_alone = self._by_floor(values[pool.in_room]), units.alone[pool.units[0]]
            for floor, count in enumerate(values[pool.on_floor].tolist()):
                for _ in range(count):
                    places[floor].append(reserved[floor].pop() if is_alone else shared[floor][0])
            for unit in pool.units:
                if room_of[unit] < 0 and units.team[unit] in self._floor_of:
                    room_of[unit] = places[values[self._floor_of[units.team[unit]]].argmax()].pop()
            rest = [unit for unit in pool.units if room_of[unit] < 0]
            room_of[rest] = [room for on_floor in places for room in on_floor]
        allocation: Ints = room_of[units.of_entity]
        return allocation

    def _by_floor(self, counts: Ints) -> list[list[int]]:
        """Each floor's rooms, each as often as it is counted."""
        places: list[list[int]] = [[] for _ in range(self._units.floors)]
        for room in np.repeat(np.arange(len(counts)), counts).tolist():
            places[self._units.level[room]].append(room)
        return places
