"""The facts of a building that take part in a conflict.

Every sentence is true of the instance. Which ones are shown is a rule of thumb, by the kinds of
constraint in the conflict, so it is no part of the proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from osa_runner.analysis.conflict.reasons import entity_phrase, name_list, people
from osa_runner.errors import plural
from osa_runner.formats.sentences import floor_phrase, room_phrase
from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.wording import wording_of

MOST_OF_A_SORT = 4
"""Facts about single rooms or people are given only if there are at most this many."""


def facts_of(instance: Instance, constraints: Sequence[int], limit: Start | None) -> list[str]:
    """`limit` is today's seating, if the limit on moves is part of the conflict."""
    conflict = _Conflict(instance, np.array(constraints, np.int64))
    found = [*conflict.rooms(), *conflict.space(), *conflict.floors(), *conflict.neighbours()]
    found += conflict.today(limit) if limit else []
    return [_opening(fact, instance) for fact in dict.fromkeys(found)]


def _opening(fact: str, instance: Instance) -> str:
    """Only our own words get a capital, since a name is shown as it was given."""
    is_ours = not instance.names or fact.startswith(("room ", "floor ", "the "))
    return fact[0].upper() + fact[1:] if is_ours else fact


class _Conflict:
    def __init__(self, instance: Instance, constraints: Ints) -> None:
        self._instance, self._constraints = instance, constraints
        self._area = wording_of(instance).area
        self._by_seats = bool(instance.names and instance.names.building.by_seats)
        rooms = instance.names.building.rooms if instance.names else ()
        self._closed = sum(not room.in_use for room in rooms)
        self._limited = self._subjects(Kind.CAPACITY)
        self._fixed = sorted(set(instance.target[self._of(Kind.ALLOCATION)].tolist()))
        self._named = self._entities(*(kind for kind in Kind if kind is not Kind.CAPACITY))
        self._keeps_apart = self._has(Kind.NOT_SHARING, Kind.NOT_SAME_ROOM)

    def _of(self, *kinds: Kind) -> Ints:
        return self._constraints[np.isin(self._instance.kind[self._constraints], kinds)]

    def _has(self, *kinds: Kind) -> bool:
        return len(self._of(*kinds)) > 0

    def _subjects(self, *kinds: Kind) -> list[int]:
        return sorted(set(self._instance.subject[self._of(*kinds)].tolist()))

    def _entities(self, *kinds: Kind) -> list[int]:
        pairs = self._of(*(kind for kind in kinds if kind in ENTITY_TARGET))
        return sorted({*self._subjects(*kinds), *self._instance.target[pairs].tolist()})

    def _room(self, room: int) -> str:
        return room_phrase(str(self._instance.room_label(room)))

    def rooms(self) -> Iterator[str]:
        """The number of rooms, if the conflict has enough constraints to use them all up."""
        instance, alone = self._instance, self._subjects(Kind.NOT_SHARING)
        claims = self._of(Kind.NOT_SHARING, Kind.NOT_SAME_ROOM, Kind.CAPACITY, *ROOM_TARGET)
        is_local = self._has(Kind.NEARBY, Kind.ADJACENCY) or len(self._limited) == instance.rooms
        is_counted = self._keeps_apart or self._has(Kind.NON_ALLOCATION)
        if is_local or not is_counted or len(claims) < instance.rooms:
            return
        besides = f" in use, and {self._closed:,} out of use" if self._closed else ""
        yield f"The building has {plural(instance.rooms, 'room')}{besides}."
        if len(alone) >= instance.rooms and instance.entities > len(alone):
            everyone = people(instance, instance.entities)
            yield f"There are {everyone} in all, and each needs a place."

    def space(self) -> Iterator[str]:
        """What the rooms with a limit hold, and what people need."""
        instance, limited, area = self._instance, self._limited, self._area
        if not limited:
            return
        if len(limited) <= MOST_OF_A_SORT:
            for room in limited:
                yield f"{self._room(room)} holds {area(instance.capacity[room])}."
        elif self._has(Kind.NEARBY):
            level = np.unique(instance.floor, return_inverse=True)[1]
            held = np.zeros(instance.floors, np.int64)
            np.add.at(held, level, instance.capacity)
            if len(floors := set(level[limited].tolist())) == 1:
                yield f"{self._floor(limited[0])} holds {area(held[floors.pop()])}."
            else:
                yield f"No floor holds more than {area(held.max())}."
        elif self._has(Kind.SAME_ROOM, Kind.ADJACENCY) or (
            instance.area.max() > instance.capacity.max()
        ):
            yield f"None of those rooms holds more than {area(instance.capacity[limited].max())}."
        yield from self._needs()

    def _needs(self) -> Iterator[str]:
        instance, area = self._instance, self._area
        is_local = self._has(Kind.NEARBY, Kind.ADJACENCY, Kind.SAME_ROOM)
        if len(self._limited) == instance.rooms and not is_local:
            if (largest := instance.area.max()) > instance.capacity.max():
                who = entity_phrase(instance, int(instance.area.argmax()))
                yield f"{who} needs {area(largest)}."
                return
            yield (
                f"The building holds {area(instance.capacity.sum())} in all, and it must take "
                f"{people(instance, instance.entities)}{self._need(slice(None))}."
            )
            if self._closed:
                yield f"That leaves out {plural(self._closed, 'room')} out of use."
            if self._has(Kind.NOT_SHARING):
                yield "Whoever is alone leaves the rest of a room unused."
        elif len(self._named) > MOST_OF_A_SORT:
            count = people(instance, len(self._named))
            yield f"The conflict concerns {count}{self._need(self._named)}."
        elif not self._by_seats:
            for entity in self._named:
                yield f"{entity_phrase(instance, entity)} needs {area(instance.area[entity])}."

    def _need(self, entities: list[int] | slice) -> str:
        areas = self._instance.area[entities]
        if self._by_seats and self._area(areas.sum()) == plural(len(areas), "seat"):
            return ""
        return f", with a need of {self._area(areas.sum())}"

    def floors(self) -> Iterator[str]:
        """The floors of the rooms that are named, and how many floors or rooms on one there are."""
        instance = self._instance
        is_crowded = self._keeps_apart and self._has(Kind.NEARBY)
        if self._has(Kind.NEARBY, Kind.AWAY_FROM) and len(self._fixed) <= MOST_OF_A_SORT:
            for room in self._fixed:
                count = int((instance.floor == instance.floor[room]).sum())
                size = f", which has {plural(count, 'room')}" if is_crowded else ""
                yield f"{self._room(room)} is on {self._floor(room)}{size}."
        if is_crowded and not self._fixed:
            most = int(np.unique(instance.floor, return_counts=True)[1].max())
            yield f"No floor has more than {plural(most, 'room')}."
        if self._has(Kind.AWAY_FROM) and len(self._of(Kind.AWAY_FROM)) >= instance.floors:
            yield f"The building has {plural(instance.floors, 'floor')}."

    def _floor(self, room: int) -> str:
        return floor_phrase(str(self._instance.floor_label(self._instance.floor[room])))

    def neighbours(self) -> Iterator[str]:
        """Which rooms are next to which."""
        if not self._has(Kind.ADJACENCY):
            return
        instance = self._instance
        first, rooms = instance.neighbours
        if not len(rooms):
            yield "No room has a neighbour, so only those who share a room are next to each other."
        elif 0 < len(self._fixed) <= MOST_OF_A_SORT:
            for room in self._fixed:
                near = [str(instance.room_label(r)) for r in rooms[first[room] : first[room + 1]]]
                which = f"is next to only {name_list(near)}" if near else "has no neighbour"
                yield f"{self._room(room)} {which}."
        elif not self._has(Kind.AWAY_FROM):
            yield f"No room has more than {plural(int(np.diff(first).max()), 'neighbour')}."
        elif not np.diff(instance.floor[instance.adjacent_pairs]).any():
            yield "Rooms that are next to each other are always on one floor."

    def today(self, start: Start) -> Iterator[str]:
        """Who must move anyway, and who is in the rooms that the conflict is about."""
        instance = self._instance
        if start.displaced:
            yield f"Rooms that are out of use already force {plural(start.displaced, 'move')}."
        rooms = {*start.rooms[self._named].tolist(), *self._limited}
        if self._keeps_apart:
            rooms.update(self._fixed)
        in_use = sorted(room for room in rooms if room >= 0)
        for room in in_use if len(in_use) <= 2 * MOST_OF_A_SORT else ():
            there = [entity_phrase(instance, int(e)) for e in np.flatnonzero(start.rooms == room)]
            if there:
                yield f"Today, {self._room(room)} has {name_list(there)}."
