"""Rows of a text file that have too many cells, since a name's commas were not quoted."""

from __future__ import annotations

import re
from dataclasses import replace

from osa_runner.formats.workbook.cells import EMPTY, Cell, Sheet
from osa_runner.formats.workbook.table import Table
from osa_runner.formats.workbook.units import split_unit


def mended(table: Table) -> tuple[Sheet, set[int], set[int]]:
    """The sheet, the rows in which a name was joined up again, and the rows that were dropped."""
    sheet = table.sheet
    width = max(sheet.rows[table.header_row])
    surplus = {
        row: max(sheet.widths[row] - sheet.widths[table.header_row], max(cells) - width)
        for row, cells in sheet.rows.items()
        if sheet.delimiter and row > table.header_row
    }
    floors = {row.cell("level").text for row in table.rows if surplus.get(row.number, 0) <= 0}
    rows, joined, dropped = dict(sheet.rows), set(), set()
    for row in (row for row, count in surplus.items() if count > 0):
        cells = _with_name_joined(table, sheet.rows[row], surplus[row])
        if cells and cells.get(table.columns["level"], EMPTY).text in floors:
            rows[row] = cells
            joined.add(row)
        else:
            del rows[row]
            dropped.add(row)
    return replace(sheet, rows=rows), joined, dropped


def _with_name_joined(table: Table, cells: dict[int, Cell], surplus: int) -> dict[int, Cell] | None:
    """The row, if the surplus cells can only be the rest of its name.

    They must be words that have pushed a number out of the area's column. So `ATRIUM,1,230` is
    not mended, since its area may be 1,230.
    """
    name, area = table.columns.get("name"), table.columns["area"]
    if name is None or name > area:
        return None
    parts = [cells.get(column, EMPTY).text for column in range(name, name + surplus + 1)]
    if not all(parts) or any(map(_is_amount, parts[1:])):
        return None
    if _is_amount(cells.get(area, EMPTY).text):
        return None
    before = {column: cell for column, cell in cells.items() if column < name}
    after = {column - surplus: cell for column, cell in cells.items() if column > name + surplus}
    return {**before, name: Cell(f"{table.sheet.delimiter} ".join(parts)), **after}


def _is_amount(text: str) -> bool:
    return re.fullmatch(r"[\d.,' ]+", split_unit(text)[0]) is not None
