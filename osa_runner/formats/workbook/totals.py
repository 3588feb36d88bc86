"""Telling the rows that sum up other rows from those of people, rooms and wishes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.amounts import NumberColumn
from osa_runner.formats.workbook.headings import words_of
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.units import split_unit

AMOUNTS = ("area", "seats", "capacity", "weight")
"""The columns that a total may sum."""
_TOTAL = {"total", "totals", "subtotal", "subtotals", "gesamt"}
_SUM = {"sum", "summe"}
"""These may be surnames too."""
_ALL = {"all", "overall", "everyone", "everybody"}
_STATISTIC = {"average", "avg", "mean", "median", "maximum", "minimum", "count", "headcount"}
_FLOOR = {"floor", "floors", "level", "levels", "building"}
_FILLERS = {
    *("grand", "sub", "of", "per", "area", "space", "seats", "desks", "capacity"),
    *("people", "person", "staff", "rooms", "room", "wishes"),
}
_LABEL_WORDS = _TOTAL | _SUM | _ALL | _STATISTIC | _FLOOR | _FILLERS
"""A label with no other words, such as "Grand total (14 rooms)", is hardly anybody's name."""
_ROUNDING = 0.005
"""How far a total may be from the sum, as a share of it."""


class _Verdict(Enum):
    DROP = auto()
    WARN = auto()
    KEEP = auto()


class _Signs(NamedTuple):
    """What speaks for and against a row's being a total."""

    label: str
    """Its name, or all of its text if it has none."""
    has_name: bool
    details: set[str]
    """Its other filled columns that hold no amount, such as the floor or the group."""
    is_sum: bool
    follows_total: bool


def leave_out_totals(table: Table, key: Sequence[str]) -> None:
    """Each total, and each row that may be one, gets a warning. The `key` columns name a row."""
    sums = _Sums({ours: NumberColumn(table, ours) for ours in AMOUNTS if ours in table.columns})
    kept: list[Row] = []
    verdict = _Verdict.KEEP
    for row in table.rows:
        signs = _signs(table, row, key, sums, follows_total=verdict is _Verdict.DROP)
        verdict, label = _verdict(signs), quote(signs.label)
        if verdict is _Verdict.DROP:
            table.warn(row, f"{label} is left out, as it is a total", "total")
        else:
            kept.append(row)
        if verdict is _Verdict.WARN:
            table.warn(row, f"{label} is read as a name; delete the row if it is a total")
        if verdict is _Verdict.DROP or (verdict is _Verdict.WARN and signs.is_sum):
            sums.start_section()
        else:
            sums.add(row)
    table.rows = kept


def _signs(
    table: Table, row: Row, key: Sequence[str], sums: _Sums, *, follows_total: bool
) -> _Signs:
    texts = {
        ours: cell.text
        for ours, cell in row.cells.items()
        if ours not in AMOUNTS and not cell.is_merged
    }
    name = " ".join(texts[ours] for ours in key if ours in texts)
    label = name or " ".join(cell.text for cell in table.sheet.rows[row.number].values())
    return _Signs(label, bool(name), set(texts) - set(key), sums.are_in(row), follows_total)


def _verdict(row: _Signs) -> _Verdict:
    """A row is dropped on two signs that it is a total. One sign earns a warning."""
    words = set(words_of(split_unit(row.label)[0]))
    is_bare = not row.details
    if not row.has_name:  # If it is kept, the missing name is a fault.
        is_total = bool(words & (_TOTAL | _SUM)) or (is_bare and row.is_sum)
        return _Verdict.DROP if is_total else _Verdict.KEEP
    if "wish" in row.details:
        return _Verdict.KEEP
    is_label = words <= _LABEL_WORDS
    if is_label and words & (_TOTAL | _SUM):  # "Grand total"
        is_certain = is_bare or row.is_sum
    elif words & _TOTAL:  # "Finance total", but a real person may have a room today
        is_certain = row.is_sum and "room" not in row.details
    elif is_label and words & _ALL:  # "All staff"
        is_certain = is_bare and row.is_sum
    elif is_label and words & _STATISTIC:  # "Average"
        is_certain = is_bare and row.follows_total
    elif row.is_sum and words & (_SUM | _FLOOR):  # "Ground floor"
        is_certain = False
    else:
        return _Verdict.KEEP
    return _Verdict.DROP if is_certain else _Verdict.WARN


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
