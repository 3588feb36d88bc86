"""A building as the rows of its three sheets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.problem.building import Building
from osa_runner.problem.units import AREA_SCALE, COST_SCALE, decimal_text

PEOPLE, ROOMS, WISHES = "People", "Rooms", "Wishes"

Value = str | Decimal
"""A cell's text or number. An empty cell is an empty text."""


@dataclass(frozen=True)
class Table:
    """A sheet, or a CSV file."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]

    def with_column(self, heading: str, values: Sequence[Value]) -> Table:
        """The table with one more column on its right."""
        rows = [[*row, value] for row, value in zip(self.rows, values, strict=True)]
        return Table(self.name, [*self.headings, heading], rows)

    def emptied(self, heading: str) -> Table:
        """The table with nothing under this heading."""
        place = self.headings.index(heading)
        rows = [[*row[:place], "", *row[place + 1 :]] for row in self.rows]
        return Table(self.name, self.headings, rows)


def tables_of(building: Building) -> tuple[Table, Table, Table]:
    """The people, the rooms and the wishes, each in the building's own order."""
    return _people(building), _rooms(building), _wishes(building)


def _people(building: Building) -> Table:
    people = building.people
    if building.by_seats and all(person.area == AREA_SCALE for person in people):
        return Table(PEOPLE, ("name", "group", "room"), [(p.name, p.group, p.room) for p in people])
    rows = [(p.name, _number(p.area, AREA_SCALE), p.group, p.room) for p in people]
    return Table(PEOPLE, ("name", _measure(building), "group", "room"), rows)


def _rooms(building: Building) -> Table:
    headings = ("name", "floor", _measure(building), "neighbours", "use")
    rows = [
        (
            room.name,
            room.floor,
            _number(room.capacity, AREA_SCALE),
            "; ".join(room.neighbours),
            _yes_or_no(room.in_use),
        )
        for room in building.rooms
    ]
    return Table(ROOMS, headings, rows)


def _wishes(building: Building) -> Table:
    rows = [
        (
            wish.who,
            WISH_WORDS[wish.kind],
            wish.other,
            _yes_or_no(wish.must),
            "" if wish.must or wish.weight is None else _number(wish.weight, COST_SCALE),
        )
        for wish in building.wishes
    ]
    return Table(WISHES, ("who", "wish", "with", "must", "weight"), rows)


def _measure(building: Building) -> str:
    return "seats" if building.by_seats else "area"


def _number(units: int, scale: int) -> Decimal:
    return Decimal(decimal_text(units, scale))


def _yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"
