"""Cells as numbers and as areas. A fault is a ValueError worded for the user."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from osa_runner.formats.numerals import Separators, parse_decimal
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import Cell, number_text
from osa_runner.formats.workbook.table import Table
from osa_runner.formats.workbook.units import Unit, split_unit
from osa_runner.problem.limits import MAX_AREA
from osa_runner.problem.units import AREA_SCALE

SQUARE_FOOT = Decimal("0.09290304")
"""In square metres, exactly."""


class Area(NamedTuple):
    """An area as it was read."""

    units: int
    """In units of `AREA_SCALE`, rounded. Square feet have been converted to square metres."""
    stated: Unit | None
    """The unit that the cell states, or else its heading."""


class NumberColumn:
    """Reads a column's numbers. Those stored as text tell each other's decimal mark."""

    def __init__(self, table: Table, column: str, what: str = "") -> None:
        self._what = what or f"the {column}"
        self.unit = split_unit(table.heading(column))[1] if column in table.columns else None
        """What the heading states."""
        cells = (row.cell(column) for row in table.rows)
        texts = {_split(cell.text)[0] for cell in cells if cell.number is None}
        # Where CSV has semicolons, 1.250 is as likely to be a thousand and more.
        self._separators = Separators(texts, point_is_usual=table.sheet.delimiter != ";")

    def number(self, cell: Cell, most: int) -> Decimal:
        """A number from 0 to `most`, with no unit."""
        value, unit = self._amount(cell)
        if unit:
            raise ValueError(f"{self._what} {quote(cell.text)} is an area, not a plain number")
        return self._at_most(cell, value, most)

    def area(self, cell: Cell) -> Area:
        """An area, such as 12.5, `12,5 m²` or `135 sq ft`."""
        value, unit = self._amount(cell)
        unit = unit or self.unit
        if unit is Unit.OTHER:
            raise ValueError(f"{self._what} is neither in square metres nor in square feet")
        if unit is Unit.SQUARE_FEET:
            value *= SQUARE_FOOT
        return Area(round(self._at_most(cell, value, MAX_AREA) * AREA_SCALE), unit)

    def or_zero(self, cell: Cell) -> float:
        """The number as a spreadsheet would sum it, whatever its unit and its faults."""
        try:
            return float(self._amount(cell)[0]) if cell.number is None else cell.number
        except ValueError:
            return 0

    def _amount(self, cell: Cell) -> tuple[Decimal, Unit | None]:
        if cell.fault:
            raise ValueError(cell.fault)
        if cell.moment is not None:
            raise ValueError(
                f"the spreadsheet has turned {self._what} into a date or time, {cell.text}; "
                "format the column as Number, and type it again"
            )
        text, unit = _split(cell.text)
        if cell.number is not None:
            text = number_text(cell.number)
        else:
            text = self._separators.without_thousands(text, self._what)
        try:
            value = parse_decimal(text, self._what)
        except ValueError:
            if not cell.text:
                raise
            raise ValueError(f"{self._what} {quote(cell.text)} is not a number") from None
        if value < 0:
            raise ValueError(f"{self._what} {quote(cell.text)} is negative")
        return value, unit

    def _at_most(self, cell: Cell, value: Decimal, most: int) -> Decimal:
        if value > most:
            raise ValueError(f"{self._what} {quote(cell.text)} is above the limit of {most:,}")
        return value


def _split(text: str) -> tuple[str, Unit | None]:
    """An apostrophe in front is how a spreadsheet marks a number as text."""
    return split_unit(text.removeprefix("'"))
