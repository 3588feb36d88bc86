"""A table of rooms: a Revit room schedule, or the sheet Space of a COBie workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from osa_runner.formats.room_list import stray_commas
from osa_runner.formats.room_list.listed import NO_CATEGORY, ListedRow, RoomList
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.amounts import Area, NumberColumn
from osa_runner.formats.workbook.cells import Cell, Sheet, cell_name, folded
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.table import Row, Table, find_table
from osa_runner.formats.workbook.units import Unit, split_unit

COLUMNS = {
    "number": ("room number", "room no", "no"),
    "name": ("room name", "room"),
    "level": ("floor", "floor name", "level name", "storey", "story"),
    "area": ("net area", "room area"),
    "gross area": (),
    "category": ("room category", "space category"),
    "type": ("room type", "room type description", "space type"),
    "department": (),
    "occupancy": (),
    "description": (),
    "room tag": (),
    "count": (),
}
"""The columns that are read, each with its other headings."""
NOT_GIVEN = "n/a"
"""What COBie puts in a cell that has no value."""

_CATEGORIES = ("category", "type", "department", "occupancy")
_NO_ROOM = "it is a heading or a total"
_TOTAL = re.compile(r"(grand |sub-?)?totals?(:.*)?")
_FOOTER = re.compile(r".*: \d+")
"""Revit ends a group of rooms with a row such as `Level 1: 12`."""
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_schedule(sheet: Sheet, unit: Unit | None = None) -> RoomList:
    """`unit` is that of areas whose cells and headings state none."""
    sheet, joined, dropped = stray_commas.mended(_table(sheet, is_final=False))
    table = _table(sheet, is_final=True)
    reader = _RowReader(table, unit)
    rows = {row.number: reader.read(row) for row in table.rows}
    for number in joined & rows.keys():
        guess = "the row has too many cells, so those after the name are read as part of it"
        rows[number] = replace(rows[number], guesses=(*rows[number].guesses, guess))
    for number in dropped:
        fault = "it has more cells than the header; put quotation marks around its text"
        rows[number] = ListedRow(number=number, name="", fault=fault)
    for number in sheet.rows.keys() - rows.keys():
        if number > table.header_row:
            rows[number] = ListedRow(number=number, name="", fault=_NO_ROOM)
    return RoomList(tuple(rows[number] for number in sorted(rows)), tuple(_notes(table, reader)))


def _table(sheet: Sheet, *, is_final: bool) -> Table:
    """Until rows with too many cells have been seen to, only a fault in the header counts."""
    findings = Findings(sheet.path)
    table = find_table(sheet, COLUMNS, ("level", "area"), findings)
    if table and not table.columns.keys() & {"number", "name"}:
        table.fault(None, None, "the header has no column 'number' or 'name'")
        table = None
    if is_final or table is None:
        findings.report()
    assert table is not None, "a table is missing only after a fault"
    return table


def _notes(table: Table, reader: _RowReader) -> Iterator[str]:
    for number, cells in table.sheet.rows.items():
        if number < table.header_row:
            yield f"Row {number}, {quote(next(iter(cells.values())).text)}, is taken for a title."
    if reader.has_met_feet:
        yield "Square feet are converted to square metres, so give people's areas in square metres."


class _RowReader:
    """A room goes by its number. Its name, such as "Office", is then one of its categories."""

    def __init__(self, table: Table, unit: Unit | None) -> None:
        self._table = table
        is_numbered = table.is_filled("number")
        self._naming = "number" if is_numbered else "name"
        categories = (*_CATEGORIES, "name") if is_numbered else _CATEGORIES
        self._categories = [column for column in categories if table.is_filled(column)]
        self._areas = {column: NumberColumn(table, column) for column in ("area", "gross area")}
        for areas in self._areas.values():
            areas.unit = areas.unit or unit
        self.has_met_feet = False

    def read(self, row: Row) -> ListedRow:
        """The row as a room, or with the reason why it is none."""
        first = next(iter(self._table.sheet.rows[row.number].values())).text
        name = self._text(row, self._naming) or self._text(row, "name")
        is_whole = name and self._text(row, "level")
        is_between_groups = not is_whole and (len(row.cells) == 1 or _FOOTER.fullmatch(first))
        if is_between_groups or _TOTAL.fullmatch(folded(name or first)):
            return ListedRow(number=row.number, name=first, fault=_NO_ROOM)
        descriptions = (self._text(row, column) for column in ("description", "room tag"))
        listed = ListedRow(
            number=row.number,
            name=name,
            description="; ".join(filter(None, descriptions)),
            categories={
                self._table.heading(column): self._text(row, column) or NO_CATEGORY
                for column in self._categories
            },
        )
        try:
            return self._completed(listed, row)
        except ValueError as error:
            return replace(listed, fault=str(error))

    def _completed(self, listed: ListedRow, row: Row) -> ListedRow:
        if self._text(row, "count") not in ("", "1") or row.cell("area").is_merged:
            raise ValueError("it stands for several rooms; export each room in a row of its own")
        if not listed.name:
            raise ValueError("it has no number or name")
        guesses = []
        column = "area"
        if not self._text(row, "area") and self._text(row, "gross area"):
            column = "gross area"
            guesses.append("there is no net area, so the gross area is taken")
        area = self._area(row.cell(column), self._areas[column])
        if not area.units:
            raise ValueError("the area is 0")
        if not self._text(row, "level"):
            raise ValueError("it has no floor")
        if area.stated is None:
            guesses.append(
                "no unit is given, so the area is taken to be in square metres; if it is in square "
                "feet, add (SF) to its heading"
            )
        self.has_met_feet |= area.stated is Unit.SQUARE_FEET
        naming = self._naming if self._text(row, self._naming) else "name"
        name, floor = cell_name(row.cell(naming)), cell_name(row.cell("level"))
        return replace(listed, name=name, floor=floor, area=area.units, guesses=tuple(guesses))

    @staticmethod
    def _area(cell: Cell, areas: NumberColumn) -> Area:
        """Where the column leaves it open, the comma in `1,230 SF` marks thousands."""
        try:
            return areas.area(cell)
        except ValueError:
            amount, unit = split_unit(cell.text)
            if (unit or areas.unit) is Unit.SQUARE_FEET and _THOUSANDS.fullmatch(amount):
                return areas.area(Cell(cell.text.replace(",", "")))
            raise

    @staticmethod
    def _text(row: Row, column: str) -> str:
        text = row.cell(column).text.replace("\n", " ")
        return "" if folded(text) == NOT_GIVEN else text
