"""Telling a table's data from the totals, notes and other columns that people keep around it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from osa_runner.formats.workbook.answers import says_nothing
from osa_runner.formats.workbook.cells import folded
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.totals import AMOUNTS, leave_out_totals
from osa_runner.formats.workbook.units import is_only_unit

_NOTE = re.compile(r"[*#]|(notes?|source|nb)\b.*[:.]|(exported|generated|printed|(last )?updated) ")
_RULE = re.compile(r"[-=_`~ ]+")


def keep_data_rows(table: Table, key: Sequence[str]) -> None:
    """Leave out the rows that are no data, with a warning. The `key` columns identify a row."""
    table.rows = [row for row in table.rows if not _is_rule(row)]
    _take_row_of_units(table)
    while table.rows and _is_note(table.rows[-1]):
        note = table.rows.pop()
        table.warn(note, "left out, as it looks like a note")
    _leave_out_banners(table)
    leave_out_totals(table, key)
    above = [(row, cells) for row, cells in table.sheet.rows.items() if row < table.header_row]
    for number, cells in above:
        texts = [cells[column].text for column in table.columns.values() if column in cells]
        if len(texts) > 1 and not texts[0].endswith(":") and _may_be_data(table, number):
            table.findings.warn(table.sheet, number, "left out, as it is above the header")
    for row in table.rows:
        if row.number in table.sheet.hidden_rows:
            table.warn(row, "this row is hidden, but it is read like any other")


def _may_be_data(table: Table, number: int) -> bool:
    """Unlike the upper row of a header, data has digits wherever it has an amount."""
    cells = table.sheet.rows[number]
    amounts = [table.columns[ours] for ours in AMOUNTS if ours in table.columns]
    return all(cells[column].text[0].isdigit() for column in amounts if column in cells)


def _take_row_of_units(table: Table) -> None:
    """A header's second row may hold nothing but units, which then join their headings."""
    if not table.rows:
        return
    cells = {
        ours: cell
        for ours, cell in table.rows[0].cells.items()
        if not (cell.is_merged or says_nothing(cell))
    }
    if cells and all(is_only_unit(cell.text) for cell in cells.values()):
        header = table.sheet.rows[table.header_row]
        for ours, cell in cells.items():
            column = table.columns[ours]
            header[column] = header[column]._replace(text=f"{header[column].text} {cell.text}")
        del table.rows[0]


def _is_rule(row: Row) -> bool:
    """Whether it has only such things as dashes, which nobody means as data."""
    return all(_RULE.fullmatch(cell.text) and not cell.fault for cell in row.cells.values())


def _is_note(row: Row) -> bool:
    first, *others = row.cells.values()
    return not others and " " in first.text and bool(_NOTE.match(folded(first.text)))


def _leave_out_banners(table: Table) -> None:
    """A subheading is a row's only cell, merged across several of the table's columns."""
    columns = table.columns.values()
    wide = {
        merged.top
        for merged in table.sheet.merged
        if sum(merged.left <= column <= merged.right for column in columns) > 1
    }
    banners = {row.number for row in table.rows if row.number in wide and len(row.cells) == 1}
    for number in sorted(banners):
        table.findings.warn(table.sheet, number, "left out, as it looks like a subheading")
    table.rows = [row for row in table.rows if row.number not in banners]
