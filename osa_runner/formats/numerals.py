"""Whole numbers and areas, read exactly. A fault is a ValueError worded for the user."""

from __future__ import annotations

import re
from decimal import Context, Decimal
from itertools import pairwise

from osa_runner.errors import InputError, warn
from osa_runner.formats.rows import ERROR_VALUE, MAX_TITLE_LENGTH, quote, without_comment
from osa_runner.problem.limits import MAX_AREA, MAX_ID
from osa_runner.problem.units import AREA_SCALE

_MAX_NUMBER_LENGTH = 80
_EXACT = Context(prec=2 * _MAX_NUMBER_LENGTH)
_DECIMALS = len(str(AREA_SCALE)) - 1
_FLOAT_NOISE = Decimal("1e-14")
"""The relative error that a few operations on binary floats leave."""

_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][+-]?(\d++))?", re.ASCII)
_NUMBER_LIKE = re.compile(
    r"[+-]?(?:[.,]?\d[\d.,]*+(?:e[+-]?\d++)?|nan|inf(?:inity)?)|n/a|" + ERROR_VALUE, re.I
)
_PLAIN_AREA = re.compile(rf"(\d{{1,6}})(?:\.(\d{{1,{_DECIMALS}}}))?", re.ASCII)
_DECIMAL_OR_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"\+?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)


def number_like(cell: str) -> bool:
    """Whether a cell was meant as a number, and so cannot be part of a title."""
    return _NUMBER_LIKE.fullmatch(cell) is not None


def has_adjacent_numbers(line: str) -> bool:
    """Whether two consecutive cells are numbers under some separator, which marks a data row.

    The comma in "March 12, 2024" belongs to the sentence, so that date is no such pair.
    """
    bare = without_comment(line)[:MAX_TITLE_LENGTH].replace('"', "")
    for mark in (",", ";", None):
        row = [cell.strip() for cell in bare.split(mark)]
        numbers = [number_like(cell) and cell[-1] not in ",." for cell in row]
        if (True, True) in pairwise(numbers):
            return True
    return False


def parse_integer(cell: str, what: str, *, signed: bool = False) -> int:
    """A whole number, which may be written as 3, 3.0 or 3.0e+00."""
    if len(cell) < 16 and cell.isdigit() and cell.isascii():
        return int(cell)
    if cell == "-1" and signed:
        return -1
    value = parse_decimal(cell, what)
    if _DECIMAL_OR_THOUSANDS.fullmatch(cell.lstrip("-")):
        raise ValueError(f"{what} {quote(cell)} may be a decimal or thousands; write digits only")
    if value != value.to_integral_value():
        raise ValueError(f"{what} {quote(cell)} is not a whole number")
    if value < 0 and not signed:
        raise ValueError(f"{what} {quote(cell)} is negative")
    if value.copy_abs() > MAX_ID:
        raise ValueError(f"{what} {quote(cell)} is above the limit of {MAX_ID:,}")
    if value and int(value.as_tuple().exponent) > 0:
        raise ValueError(f"{what} {quote(cell)} may have lost digits; write it in full")
    return int(value)


def parse_integers(row: list[str], what: str) -> list[int]:
    """Parse every cell of a row as a whole number that is not negative."""
    joined = "".join(row)
    if joined.isascii() and joined.isdigit() and all(row) and max(map(len, row)) < 16:
        return list(map(int, row))
    return [parse_integer(cell, what) for cell in row]


def parse_decimal(cell: str, what: str) -> Decimal:
    """A number with a decimal point or comma, and no separators of thousands."""
    if not cell:
        raise ValueError(f"{what} is missing")
    if len(cell) > _MAX_NUMBER_LENGTH:
        raise ValueError(f"{what} {quote(cell)} is too long for a number")
    match = _NUMBER.fullmatch(cell)
    if match is None:
        kind = "finite number" if cell.lstrip("+-")[:3].lower() in ("nan", "inf") else "number"
        raise ValueError(f"{what} {quote(cell)} is not a {kind}")
    if int(match[1] or 0) > 999:
        raise ValueError(f"{what} {quote(cell)} has an exponent out of range")
    return Decimal(cell.replace(",", "."))


class Separators:
    """The decimal and thousands separators that some numbers use, inferred from all of them."""

    def __init__(self, numbers: set[str], *, point_is_usual: bool = True) -> None:
        """Where the point is the usual mark, it needs no evidence to be a decimal one."""
        self._point_is_usual = point_is_usual
        self._decimal_marks: set[str] = set()
        self._thousands_marks: set[str] = set()
        for cell in numbers:
            if len(cell) > _MAX_NUMBER_LENGTH or _DECIMAL_OR_THOUSANDS.fullmatch(cell):
                continue
            if grouped := _GROUPED.fullmatch(cell):
                self._thousands_marks.add(grouped[1])
                self._decimal_marks.update(grouped[2] or "")
            else:
                self._decimal_marks.update(mark for mark in ".," if mark in cell)

    def without_thousands(self, cell: str, what: str) -> str:
        """The number without separators of thousands. One that may be read both ways is refused."""
        if len(cell) > _MAX_NUMBER_LENGTH:
            return cell
        ambiguous = _DECIMAL_OR_THOUSANDS.fullmatch(cell)
        if ambiguous is None:
            grouped = _GROUPED.fullmatch(cell)
            return cell.replace(grouped[1], "") if grouped else cell
        mark, decimal, thousands = ambiguous[1], self._decimal_marks, self._thousands_marks
        is_usual = mark == "." and self._point_is_usual
        if mark not in thousands and (decimal == {mark} or (is_usual and not decimal)):
            return cell
        if mark not in decimal and (mark in thousands or (mark == "," and decimal)):
            return cell.replace(mark, "")
        raise ValueError(
            f"{what} {quote(cell)} may be a decimal or thousands; "
            f"write {cell}0 or {cell.replace(mark, '')}"
        )


class AreaReader:
    """Parses one file's areas, inferring its decimal and thousands separators from all of them."""

    def __init__(self, source: str, areas: set[str]) -> None:
        self._source = source
        self._known: dict[str, int] = {}
        self._warned: set[str] = set()
        self._separators = Separators(areas)

    def units(self, cell: str, line: int, what: str) -> int:
        """An area in units of `AREA_SCALE`."""
        if cell not in self._known:
            try:
                self._known[cell] = self._units(cell, line, what)
            except ValueError as error:
                raise InputError(self._source, line, str(error)) from None
        return self._known[cell]

    def _units(self, cell: str, line: int, what: str) -> int:
        text = self._separators.without_thousands(cell, what)
        if text != cell and _DECIMAL_OR_THOUSANDS.fullmatch(cell):
            self._warn_once("thousands", line, f"{what} {quote(cell)} is read as {text}")
        if plain := _PLAIN_AREA.fullmatch(text):
            return int(plain[1] + (plain[2] or "").ljust(_DECIMALS, "0"))
        value = parse_decimal(text, what)
        if value < 0:
            raise ValueError(f"{what} {quote(cell)} is negative")
        if value > MAX_AREA:
            raise ValueError(f"{what} {quote(cell)} is above the limit of {MAX_AREA:,}")
        exact = _EXACT.multiply(value, AREA_SCALE)
        units = round(exact)
        if exact != units:
            if _EXACT.subtract(exact, units).copy_abs() > _EXACT.multiply(exact, _FLOAT_NOISE):
                raise ValueError(f"{what} {quote(cell)} has more than {_DECIMALS} decimals")
            note = f"{what} {quote(cell)} and any like it are rounded to {_DECIMALS} decimals"
            self._warn_once("noise", line, f"{note}; the rest is floating-point noise")
        return units

    def _warn_once(self, topic: str, line: int, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._source}, line {line}: {message}")
