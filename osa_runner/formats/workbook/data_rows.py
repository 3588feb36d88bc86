"""Telling a table's data from the totals, notes and other columns that people keep around it."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.amounts import NumberColumn
from osa_runner.formats.workbook.answers import says_nothing
from osa_runner.formats.workbook.cells import folded
from osa_runner.formats.workbook.headings import words_of
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.units import split_unit

_AMOUNTS = ("area", "seats", "capacity", "weight")
"""The columns that a total may sum."""
_TOTAL_WORDS = {"total", "totals", "subtotal", "sum", "summe", "gesamt"}
_LABEL_WORDS = _TOTAL_WORDS | {
    *("grand", "sub", "overall", "all", "of", "area", "space", "seats", "desks", "capacity"),
    *("people", "staff", "rooms", "wishes", "floor", "level"),
}
"""A label with no other words, such as "Grand total (14 rooms)", is nobody's name."""
_NOTE = re.compile(r"[*#]|(notes?|source|nb)\b.*[:.]|(exported|generated|printed|(last )?updated) ")
_RULE = re.compile(r"[-=_`~ ]+")
_ROUNDING = 0.005
"""How far a total may be from the sum, as a share of it."""


def keep_data_rows(table: Table, key: Sequence[str]) -> None:
    """Leave out the rows that are no data, with a warning. The `key` columns identify a row."""
    table.rows = [row for row in table.rows if not _is_rule(row)]
    _take_row_of_units(table)
    while table.rows and _is_note(table.rows[-1]):
        note = table.rows.pop()
        table.warn(note, "left out, as it looks like a note")
    _leave_out_banners(table)
    _leave_out_totals(table, key)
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
    amounts = [table.columns[ours] for ours in _AMOUNTS if ours in table.columns]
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
    parts = [split_unit(cell.text) for cell in cells.values()]
    if parts and all(unit and not rest.strip("()[] ") for rest, unit in parts):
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


def _leave_out_totals(table: Table, key: Sequence[str]) -> None:
    readers = {ours: NumberColumn(table, ours) for ours in _AMOUNTS if ours in table.columns}
    kept: list[Row] = []
    sums = _Sums(readers)
    for row in table.rows:
        texts = {
            ours: cell.text
            for ours, cell in row.cells.items()
            if ours not in readers and not cell.is_merged
        }
        name = " ".join(texts[ours] for ours in key if ours in texts)
        label = name or " ".join(cell.text for cell in table.sheet.rows[row.number].values())
        words = set(words_of(split_unit(label)[0]))
        says_total = bool(words & _TOTAL_WORDS)
        is_described = any(ours not in key for ours in texts)
        if not name:
            is_total = says_total or (not texts and sums.are_in(row))
        elif words <= _LABEL_WORDS:
            is_total = says_total and (not is_described or sums.are_in(row))
        else:
            is_total = says_total and not is_described and sums.are_in(row)
        if is_total:
            table.warn(row, f"{quote(label)} is left out, as it is a total", "total")
            sums.start_section()
            continue
        if says_total and (words <= _LABEL_WORDS or ("total" in words and not is_described)):
            table.warn(row, f"{quote(label)} is read as a name; delete the row if it is a total")
        kept.append(row)
        sums.add(row)
    table.rows = kept


class _Sums:
    """The sum of each column so far, both from the top and from the latest subtotal."""

    def __init__(self, readers: dict[str, NumberColumn]) -> None:
        self._readers = readers
        self._whole = dict.fromkeys(readers, 0.0)
        self._section = dict.fromkeys(readers, 0.0)
        self._rows = 0

    def add(self, row: Row) -> None:
        self._rows += 1
        for ours, value in self._values(row).items():
            self._whole[ours] += value
            self._section[ours] += value

    def start_section(self) -> None:
        self._section = dict.fromkeys(self._readers, 0.0)

    def are_in(self, row: Row) -> bool:
        """Whether a row holds such a sum. To equal the only row above it proves nothing."""
        return self._rows > 1 and any(
            value and math.isclose(value, sums[ours], rel_tol=_ROUNDING)
            for ours, value in self._values(row).items()
            for sums in (self._whole, self._section)
        )

    def _values(self, row: Row) -> dict[str, float]:
        return {ours: reader.or_zero(row.cell(ours)) for ours, reader in self._readers.items()}
