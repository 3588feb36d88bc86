"""The sheet Rooms."""

from __future__ import annotations

import re
from collections.abc import Mapping

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.answers import answer_in, read_answer, says_nothing
from osa_runner.formats.workbook.cells import Cell, Sheet
from osa_runner.formats.workbook.data_rows import keep_data_rows
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import words_of
from osa_runner.formats.workbook.lookalikes import floor_meaning
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.name_columns import distinct_names, shared_names
from osa_runner.formats.workbook.table import Row, Table, find_table
from osa_runner.formats.workbook.unread import warn_of_unread_columns
from osa_runner.formats.workbook.vocabulary import CLOSED_ANSWERS, ROOM_COLUMNS, USE_ANSWERS
from osa_runner.problem.building import Room
from osa_runner.problem.limits import MAX_ADJACENCIES, MAX_ROOMS

ONLY_FLOOR = "1"
"""The name of the floor if the sheet gives none."""

_SEPARATORS = (re.compile(r"[;\n]"), re.compile(","))
"""Between neighbours. A part is split further only if it is no room, so a name may have a comma."""
_DENIALS = {"no", "not", "closed", "unavailable", "unusable"}
"""A cell with such a word, as in "closed for repair", may be meant to take its room out of use."""


class RoomSheet:
    """The rooms' names are read first, since every sheet refers to them."""

    def __init__(self, sheet: Sheet | None, findings: Findings) -> None:
        self.table = table = find_table(sheet, ROOM_COLUMNS, ["name"], findings) if sheet else None
        self.lookup = Lookup("room", is_complete=False)
        self.out_of_use: set[int] = set()
        """The numbers of their rows."""
        self._names: dict[int, str] = {}
        if not table:
            return
        keep_data_rows(table, ["name"])
        use = "closed" if "closed" in table.columns else "use"
        warn_of_unread_columns(table, ["floor", "neighbours", use])
        is_whole = table.limit_rows(MAX_ROOMS, "rooms")
        self._names, self.lookup = distinct_names(
            table, "room", "name", lambda row: table.name(row, "name")
        )
        self.lookup.is_complete = is_whole and bool(table.rows)
        self.out_of_use = _out_of_use(table)
        if not table.rows:
            table.fault(None, None, "there are no rooms under the header")
        elif len(self.out_of_use) == len(table.rows):
            table.fault(None, use, "no room is in use")

    def rooms(self, capacities: dict[int, int]) -> tuple[Room, ...]:
        """Read the rest of each row."""
        if not (table := self.table):
            return ()
        floors = self._floors(table)
        rooms = []
        entries = 0
        for row in table.rows:
            number, neighbours = row.number, self._neighbours(table, row)
            if (entries := entries + len(neighbours)) > MAX_ADJACENCIES:
                cause = f"the neighbours pass the limit of {MAX_ADJACENCIES:,} in all"
                table.fault(row, "neighbours", cause)
                break
            if name := self._names.get(number):
                capacity, in_use = capacities.get(number, 0), number not in self.out_of_use
                rooms.append(Room(name, floors[number], capacity, neighbours, in_use))
        return tuple(rooms)

    def _floors(self, table: Table) -> dict[int, str]:
        if table.rows and not table.is_filled("floor"):
            table.warn(None, "no floors are given, so all rooms are taken to be on one floor")
            return {row.number: ONLY_FLOOR for row in table.rows}
        advice = "; CSV does not keep merged cells" if table.sheet.delimiter else ""
        for row in table.rows:
            if "floor" not in row.cells and row.number not in self.out_of_use:
                table.fault(row, "floor", f"the floor is missing{advice}")
        return shared_names(table, "floor", floor_meaning)

    def _neighbours(self, table: Table, row: Row) -> tuple[str, ...]:
        parts = [row.cell("neighbours")]
        for separator in _SEPARATORS:
            parts = [piece for part in parts for piece in self._split(part, separator)]
        found = (
            self.lookup.find(table, row, "neighbours", part)
            for part in parts
            if self.lookup.exact(part.text) or not says_nothing(part)
        )
        return tuple(dict.fromkeys(filter(None, found)))

    def _split(self, cell: Cell, separator: re.Pattern[str]) -> list[Cell]:
        """A number is split too, since a spreadsheet takes `101,102` for one."""
        if cell.fault or self.lookup.exact(cell.text) or not separator.search(cell.text):
            return [cell]
        pieces = [Cell(text.strip()) for text in separator.split(cell.text)]
        if self.lookup.candidates(cell) and not all(map(self.lookup.candidates, pieces)):
            return [cell]
        return pieces


def _out_of_use(table: Table) -> set[int]:
    """Either column is enough, since a room that is in use today may be closing."""
    unused = _rows_saying(table, "use", USE_ANSWERS, answer=False)
    return unused | _rows_saying(table, "closed", CLOSED_ANSWERS, answer=True)


def _is_description(cell: Cell, answers: Mapping[str, bool]) -> bool:
    return (
        answer_in(cell, answers) is None
        and not cell.fault
        and len(cell.text) > len("yes")
        and _DENIALS.isdisjoint(words_of(cell.text))
    )


def _rows_saying(
    table: Table, column: str, answers: Mapping[str, bool], *, answer: bool
) -> set[int]:
    """The column may instead say what each room is used for, or when it closes."""
    cells = [row.cells[column] for row in table.rows if column in row.cells]
    if cells and all(_is_description(cell, answers) for cell in cells):
        heading = quote(table.heading(column))
        table.warn(None, f"the column {heading} is not read, as it says neither yes nor no")
        return set()
    return {row.number for row in table.rows if read_answer(table, row, column, answers) is answer}
