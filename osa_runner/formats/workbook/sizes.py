"""What people need and rooms hold: areas, or else seats."""

from __future__ import annotations

from dataclasses import dataclass, field

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.amounts import NumberColumn
from osa_runner.formats.workbook.cells import folded
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.units import Unit, split_unit
from osa_runner.problem.limits import MAX_AREA, MAX_TOTAL_AREA
from osa_runner.problem.units import AREA_SCALE

_LIKELY_SEATS = 3
"""If people need this many times the rooms' capacity, then that probably counts seats."""


@dataclass(frozen=True)
class Sizes:
    """By the rows' numbers, in units of `AREA_SCALE`. A faulty row's size is 0."""

    people: dict[int, int]
    rooms: dict[int, int]
    by_seats: bool


def read_sizes(people: Table | None, rooms: Table | None, out_of_use: set[int]) -> Sizes:
    """Areas are used if both sheets have them. A table that could not be read is None."""
    needs_area = bool(people and people.is_filled("area"))
    room_column, by_seats = _measure(rooms, needs_area) if rooms else ("area", not needs_area)
    people_column = "seats" if by_seats else "area"
    if people and rooms and people.rows and rooms.rows:
        if not by_seats and not needs_area:
            cause = f"nobody has an area; fill in a column 'area', or give {rooms.sheet.name} seats"
            people.fault(None, "area", cause)
            people = None
        elif by_seats and needs_area:
            people.warn(None, "the areas are not used, since the rooms have only seats")
        elif by_seats and rooms.is_filled("area"):
            rooms.warn(None, "the seats are used and not the areas, since nobody has an area")
        elif not by_seats and (rooms.is_filled("seats") or people.is_filled("seats")):
            (rooms if rooms.is_filled("seats") else people).warn(
                None, "the areas are used and not the seats; to plan by seats, delete the areas"
            )
        if rooms.is_filled("capacity") and room_column != "capacity":
            unread, read = quote(rooms.heading("capacity")), quote(rooms.heading(room_column))
            rooms.warn(None, f"the column {unread} is not read, since {read} is")
    if rooms and not rooms.is_filled(room_column):
        if rooms.rows:
            rooms.fault(None, "area", "no room has an area or seats; fill in one of these columns")
        rooms = None

    needs, capacities = _Column(people, people_column), _Column(rooms, room_column)
    needs.read(by_seats, {row.number: AREA_SCALE for row in needs.rows} if by_seats else {})
    capacities.read(by_seats, dict.fromkeys(out_of_use, 0))
    if not by_seats:
        _check_units(needs, capacities)
    return Sizes(needs.sizes, capacities.sizes, by_seats)


def _measure(rooms: Table, needs_area: bool) -> tuple[str, bool]:
    """The rooms' column to use, and whether it counts seats. A capacity may be either."""
    area, seats = (ours if rooms.is_filled(ours) else None for ours in ("area", "seats"))
    if rooms.is_filled("capacity"):
        texts = [rooms.heading("capacity"), *(row.cell("capacity").text for row in rooms.rows)]
        has_unit = any(split_unit(text)[1] for text in texts)
        says_seats = any(word in texts[0].lower() for word in ("seat", "desk", "people", "person"))
        if has_unit or (needs_area and not area and not says_seats):
            area = area or "capacity"
        else:
            seats = seats or "capacity"
    if seats and not (area and needs_area):
        return seats, True
    return (area, False) if area else ("area", not needs_area)


@dataclass
class _Column:
    """One table's sizes."""

    table: Table | None
    column: str
    sizes: dict[int, int] = field(default_factory=dict)
    first_in: dict[Unit | None, Row] = field(default_factory=dict)
    """The first row with an area in each unit, and the first that states none."""

    @property
    def rows(self) -> list[Row]:
        return self.table.rows if self.table else []

    def read(self, by_seats: bool, if_empty: dict[int, int]) -> None:
        """Fill `sizes`. Only the rows in `if_empty` may lack one."""
        if not (table := self.table):
            return
        what = "the number of seats" if by_seats else "the area"
        numbers = NumberColumn(table, self.column, what)
        total = 0
        for row in table.rows:
            size = 0
            if self.column not in row.cells and row.number in if_empty:
                size = if_empty[row.number]
            elif row.cell(self.column).is_merged:
                cause = f"{what} is merged with the row above; give each row its own"
                table.fault(row, self.column, cause)
            elif by_seats:
                seats = table.read(row, self.column, lambda cell: numbers.number(cell, MAX_AREA))
                size = round((seats or 0) * AREA_SCALE)
            elif area := table.read(row, self.column, numbers.area):
                size = area.units
                self.first_in.setdefault(area.stated, row)
            self.sizes[row.number] = size
            if total <= MAX_TOTAL_AREA * AREA_SCALE < total + size:
                table.fault(row, self.column, f"the total passes the limit of {MAX_TOTAL_AREA:,}")
            total += size


def _check_units(needs: _Column, capacities: _Column) -> None:
    """An area with no unit is in square metres, unless something suggests otherwise."""
    in_feet = [c.table for c in (needs, capacities) if c.table and Unit.SQUARE_FEET in c.first_in]
    for column in (needs, capacities):
        if not (table := column.table) or None not in column.first_in:
            continue
        heading = table.heading(column.column)
        advice = f"write the heading as {quote(heading + ' (m²)')} or {quote(heading + ' (sq ft)')}"
        if in_feet or _mentions_feet(table):
            where = f"{in_feet[0].sheet.name} has" if in_feet else "the sheet speaks of"
            cause = f"{where} square feet, but not all of this column states a unit; {advice}"
            table.fault(None, column.column, cause)
        elif column.column == "capacity" and (
            sum(needs.sizes.values()) > _LIKELY_SEATS * sum(column.sizes.values())
        ):
            table.warn(None, f"{quote(heading)} is read as an area; rename it if it is 'seats'")


def _mentions_feet(table: Table) -> bool:
    """Whether a title does, or a footnote, or a column of units."""
    header = table.sheet.rows[table.header_row]
    of_units = {column for column, cell in header.items() if "unit" in folded(cell.text)}
    data_rows = {row.number for row in table.rows}
    return any(
        split_unit(cell.text)[1] is Unit.SQUARE_FEET
        for row, cells in table.sheet.rows.items()
        for column, cell in cells.items()
        if column in of_units or (row not in data_rows and cell != header.get(column))
    )
