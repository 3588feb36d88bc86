"""A building as a planner describes it: people, rooms and wishes, all by name.

Areas are in units of `AREA_SCALE`, and weights in units of `COST_SCALE`. The module `numbering`
turns a building into an instance.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from osa_runner.problem.constraints import Kind


@dataclass(frozen=True)
class Person:
    """Someone or something that needs a place."""

    name: str
    area: int
    """In a building that counts seats, a seat is an area of 1."""
    group: str = ""
    room: str = ""
    """Today's room, which may be out of use. It is empty for a newcomer."""


@dataclass(frozen=True)
class Room:
    """A room. One that is out of use is no part of the instance, so its people must move."""

    name: str
    floor: str
    capacity: int
    neighbours: tuple[str, ...] = ()
    """Two rooms are adjacent if either lists the other."""
    in_use: bool = True


@dataclass(frozen=True)
class Wish:
    """A row of wishes. Where a person can be named, so can a group."""

    who: str
    kind: Kind
    other: str = ""
    """The column `with`. A group's wish on pairs may leave it empty, to mean its own members."""
    must: bool = False
    weight: int | None = None
    """What each broken constraint of a soft wish costs. None is the weight of its kind."""
    place: str = field(default="", compare=False)
    """Where it was read, such as `Wishes, row 7`. That is no part of the instance's content."""


@dataclass(frozen=True)
class Building:
    """The three tables, each in the order of its rows."""

    people: tuple[Person, ...]
    rooms: tuple[Room, ...]
    wishes: tuple[Wish, ...] = ()
    by_seats: bool = False
    """Whether capacities count seats, so that no room may be overfull. Otherwise they are m²."""

    @cached_property
    def members(self) -> dict[str, list[Person]]:
        """Each group's people."""
        members: dict[str, list[Person]] = {}
        for person in self.people:
            if person.group:
                members.setdefault(person.group, []).append(person)
        return members

    def named(self, name: str) -> list[Person]:
        """The person of this name, or else the members of this group."""
        return [self._people[name]] if name in self._people else self.members[name]

    def is_group(self, name: str) -> bool:
        """Whether a wish means a group by this name."""
        return name in self.members and name not in self._people

    def lead_of(self, group: str, kind: Kind) -> Person:
        """The member around whom a group gathers.

        For one room or one floor, the lead is where most of the group is today, so that today's
        cost counts those who are away from the rest. Then the most area wins, and then the name.
        """
        members, place = self.members[group], {}
        for person in members:
            if kind is not Kind.ADJACENCY and (room := self._rooms_in_use.get(person.room)):
                place[person.name] = room.floor if kind is Kind.NEARBY else room.name
        heads: Counter[str | None] = Counter(place.values())
        return min(members, key=lambda p: (-heads[place.get(p.name)], -p.area, p.name))

    def content(self) -> list[object]:
        """All that the building says, as plain data that does not depend on the order of rows."""
        pairs = {
            tuple(sorted((room.name, near))) for room in self.rooms for near in room.neighbours
        }
        return [
            sorted((p.name, p.area, p.group, p.room) for p in self.people),
            sorted((room.name, room.floor, room.capacity, room.in_use) for room in self.rooms),
            sorted(pair for pair in pairs if pair[0] != pair[1]),
            sorted(map(wish_key, self.wishes)),
            self.by_seats,
        ]

    @cached_property
    def _people(self) -> dict[str, Person]:
        return {person.name: person for person in self.people}

    @cached_property
    def _rooms_in_use(self) -> dict[str, Room]:
        return {room.name: room for room in self.rooms if room.in_use}


def wish_key(wish: Wish) -> tuple[int, str, str, bool, int]:
    """A wish's content, by which wishes can be sorted."""
    weight = -1 if wish.must or wish.weight is None else wish.weight
    return int(wish.kind), wish.who, wish.other, wish.must, weight
