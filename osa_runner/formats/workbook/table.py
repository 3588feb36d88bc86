"""The table on a sheet: its header, under any titles, and the rows below it."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import EMPTY, Cell, Sheet, cell_name, column_letters, folded
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import Synonyms, match_headings
from osa_runner.formats.workbook.limits import MAX_TITLE_ROWS
from osa_runner.formats.workbook.units import Unit, split_unit

T = TypeVar("T")


class Row(NamedTuple):
    """A row that has something in a column of ours."""

    number: int
    cells: dict[str, Cell]
    """The filled ones, by our word for their column."""

    def cell(self, column: str) -> Cell:
        """The cell, which is empty if the table lacks the column."""
        return self.cells.get(column, EMPTY)


@dataclass
class Table:
    """Columns are named by our own words, whatever the sheet calls them."""

    sheet: Sheet
    header_row: int
    columns: dict[str, int]
    rows: list[Row]
    findings: Findings
    passed_over: set[int] = field(default_factory=set)
    """The columns that lost to a synonym. Each that differs from it has had a warning."""

    def heading(self, column: str) -> str:
        """What the sheet calls a column that it has."""
        return self.sheet.rows[self.header_row][self.columns[column]].text.replace("\n", " ")

    def is_filled(self, column: str) -> bool:
        """Whether any row has something in this column."""
        return any(column in row.cells for row in self.rows)

    def limit_rows(self, most: int, noun: str) -> bool:
        """Drop any rows beyond a limit, with a fault. Returns whether all are kept."""
        if len(self.rows) <= most:
            return True
        self.fault(self.rows[most], None, f"more than the limit of {most:,} {noun}")
        del self.rows[most:]
        return False

    def fault(self, row: Row | None, column: str | None, cause: str) -> None:
        """Note a fault in a row, or else in the header."""
        number = row.number if row else self.header_row
        self.findings.fault(self.sheet, number, self.columns.get(column or ""), cause)

    def warn(self, row: Row | None, message: str, topic: str = "") -> None:
        """Note a doubt about a row, or else about the whole table."""
        self.findings.warn(self.sheet, row.number if row else None, message, topic)

    def read(self, row: Row, column: str, parse: Callable[[Cell], T]) -> T | None:
        """What `parse` makes of a cell. A ValueError is noted as a fault, and gives None."""
        cell = row.cell(column)
        try:
            if cell.fault:
                raise ValueError(cell.fault)
            return parse(cell)
        except ValueError as error:
            self.fault(row, column, str(error))
            return None

    def name(self, row: Row, column: str) -> str | None:
        """A cell as a name: empty if the cell is, and None after a fault."""
        return self.read(row, column, cell_name)


def find_table(
    sheet: Sheet, columns: Synonyms, required: Sequence[str], findings: Findings
) -> Table | None:
    """The header is the row that names most columns. Without a required one, it notes a fault."""
    heads = {
        row: match_headings(cells, columns)
        for row, cells in itertools.islice(sheet.rows.items(), MAX_TITLE_ROWS)
    }

    def merit(row: int) -> tuple[int, int]:
        return len(heads[row]), -sum(matches[0][0] for matches in heads[row].values())

    header_row = max(heads, key=merit, default=None)
    if header_row is None or not heads[header_row]:
        wanted = ", ".join(map(quote, required or list(columns)[:1]))
        cause = f"no header was found; it needs a row of headings, such as {wanted}"
        findings.fault(sheet, None, None, cause)
        return None
    table = Table(sheet, header_row, {}, [], findings)
    for ours, matches in heads[header_row].items():
        table.columns[ours] = _choose(table, ours, matches)
    if missing := [ours for ours in required if ours not in table.columns]:
        for ours in missing:
            table.fault(None, None, f"the header has no column '{ours}'")
        return None
    table.rows = _rows(table)
    return table


def _choose(table: Table, ours: str, matches: list[tuple[int, int]]) -> int:
    """Among headings that mean the same, the likeliest wins, and square metres win over feet."""
    sheet, row, findings = table.sheet, table.header_row, table.findings
    header = sheet.rows[row]
    ranked = sorted(
        (rank, split_unit(header[column].text)[1] is not Unit.SQUARE_METRES, column)
        for rank, column in matches
    )
    best = ranked[0][-1]
    for *merit, other in ranked[1:]:
        first, second = quote(header[best].text), quote(header[other].text)
        if tuple(merit) == ranked[0][:-1]:
            cause = f"{second} means the same as column {column_letters(best)}; rename one of them"
            findings.fault(sheet, row, other, cause)
        elif _differs(table, other, best):
            message = f"{first} is read as the column '{ours}', and {second} is not read"
            findings.warn(sheet, row, message)
        table.passed_over.add(other)
    return best


def _differs(table: Table, column: int, chosen: int) -> bool:
    """Whether a column says anything that the chosen one does not."""
    heading = table.sheet.rows[table.header_row][column]
    return any(
        folded(cells[column].text) != folded(cells.get(chosen, EMPTY).text)
        for row, cells in table.sheet.rows.items()
        if row > table.header_row and cells.get(column, heading) != heading
    )


def _rows(table: Table) -> list[Row]:
    sheet, header = table.sheet, table.sheet.rows[table.header_row]
    headings = {ours: header[column] for ours, column in table.columns.items()}
    rows = []
    for number, cells in sheet.rows.items():
        own = {ours: cells[column] for ours, column in table.columns.items() if column in cells}
        if number <= table.header_row or not own or own == headings:  # as on each printed page
            continue
        rows.append(Row(number, own))
        if sheet.delimiter and max(cells) > sheet.widths[table.header_row]:
            cause = (
                "the row has more cells than the header; put quotation marks around a cell that "
                f"has a {sheet.delimiter!r} in it"
            )
            table.findings.fault(sheet, number, max(cells), cause)
    _fill_merged(table, rows)
    return rows


def _fill_merged(table: Table, rows: list[Row]) -> None:
    """Give each row the cell with which it is merged, in place of anything that this covers."""
    numbers = [row.number for row in rows]
    ours_at = {column: ours for ours, column in table.columns.items()}
    for top, left, bottom, _ in table.sheet.merged:
        first = table.sheet.rows.get(top, {}).get(left)
        if first and left in ours_at and top > table.header_row:
            for row in rows[bisect.bisect(numbers, top) : bisect.bisect(numbers, bottom)]:
                row.cells[ours_at[left]] = first._replace(is_merged=True)
