"""The template's example, which shows each column in use and is quick to delete."""

from __future__ import annotations

from osa_runner.problem.building import Building, Person, Room, Wish
from osa_runner.problem.constraints import Kind
from osa_runner.problem.units import AREA_SCALE, COST_SCALE

_PEOPLE = (
    # name, area, group, today's room
    ("Head of department", 18, "", "1.01"),
    ("Lecturer 1", 12, "Teaching", "1.02"),
    ("Lecturer 2", 12, "Teaching", "1.02"),
    ("New lecturer", 12, "Teaching", ""),
    ("Finance officer", 8, "Finance", "001"),
    ("Finance assistant", 8, "Finance", "1.10"),
    ("Researcher 1", 7, "Research", "002"),
    ("Researcher 2", 7, "Research", "003"),
)
_ROOMS = (
    # name, floor, area, seats, neighbours, in use
    ("001", "G", 17, 2, ("002",), True),
    ("002", "G", 15, 2, ("001", "003"), True),
    ("003", "G", 9, 1, ("002",), False),
    ("1.01", "1", 18, 1, ("1.02",), True),
    ("1.02", "1", 24, 2, ("1.01", "1.10"), True),
    ("1.10", "1", 12, 1, ("1.02",), True),
)
_WISHES = (
    Wish("Head of department", Kind.NOT_SHARING, must=True),
    Wish("Finance", Kind.NEARBY, weight=30 * COST_SCALE),
    Wish("Researcher 1", Kind.SAME_ROOM, "Researcher 2"),
    Wish("New lecturer", Kind.ADJACENCY, "Lecturer 1"),
    Wish("Lecturer 2", Kind.ALLOCATION, "1.01", weight=5 * COST_SCALE),
)
"""The last one is not worth meeting, so that the plan shows an unmet wish."""


def example(*, by_seats: bool) -> Building:
    """A small department, with areas or with seats."""
    people = tuple(
        Person(name, (1 if by_seats else area) * AREA_SCALE, group, room)
        for name, area, group, room in _PEOPLE
    )
    rooms = tuple(
        Room(name, floor, (seats if by_seats else area) * AREA_SCALE, neighbours, in_use)
        for name, floor, area, seats, neighbours, in_use in _ROOMS
    )
    return Building(people, rooms, _WISHES, by_seats)
