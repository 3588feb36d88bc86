"""Sheets and their cells, whatever file they came from. Rows and columns count from 1."""

from __future__ import annotations

import datetime
import functools
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from osa_runner.formats.rows import ERROR_VALUE, quote
from osa_runner.formats.workbook.limits import MAX_NAME_LENGTH

KEEP_AS_TEXT = "format the column as Text, and type it again"
"""The advice for a name that the spreadsheet has changed."""

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_ERROR = re.compile(rf"{ERROR_VALUE}|Err:\d{{3}}|#{{3,}}")
_PLAIN_SIGNS = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u02bc", "------'''")
_LETTERS = 26
_EXCEL_DIGITS = 15


class Cell(NamedTuple):
    """What a cell holds."""

    text: str
    """As the sheet shows it, so the number 7 with the format `000` has the text `007`."""
    number: float | None = None
    """Only if it is stored as a number, which nothing in a CSV file is."""
    moment: datetime.date | datetime.time | datetime.timedelta | None = None
    """Only if it is stored as a date or a time."""
    fault: str = ""
    """Why it has no value, though it is not empty."""
    is_merged: bool = False
    """Whether it repeats a cell above it, with which it is merged."""


EMPTY = Cell("")


class Range(NamedTuple):
    """A rectangle of cells, with its ends."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or a CSV file."""

    path: Path
    name: str
    """For a CSV file it is the file's name."""
    rows: dict[int, dict[int, Cell]]
    """The filled cells by row and then by column, both in order."""
    merged: list[Range] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    delimiter: str = ""
    """It is empty unless this is a CSV file."""
    widths: dict[int, int] = field(default_factory=dict)
    """How many cells each row of a CSV file has, empty ones included."""

    def place(self, row: int) -> str:
        """Such as "Wishes, row 7"."""
        return f"{self.name}, row {row}"


@functools.lru_cache(maxsize=1024)
def text_cell(text: str) -> Cell:
    """The cell that holds this text. An error value that was saved as text is still an error."""
    shown = tidy(text)
    if not shown:
        return EMPTY
    if _ERROR.fullmatch(shown):
        return error_cell(shown)
    return Cell("\n".join(filter(None, map(tidy, text.splitlines()))) if "\n" in text else shown)


def error_cell(shown: str) -> Cell:
    """The cell of a formula that failed."""
    return Cell(shown, fault=f"the cell shows the error {quote(shown)}")


def cell_name(cell: Cell) -> str:
    """The cell as a name, which is empty if the cell is. A fault is a ValueError."""
    if cell.fault:
        raise ValueError(cell.fault)
    if cell.moment is not None:
        raise ValueError(
            f"the spreadsheet has turned this name into a date or time, {cell.text}; {KEEP_AS_TEXT}"
        )
    if cell.number is not None:
        if abs(cell.number) >= 10**_EXCEL_DIGITS:
            raise ValueError(f"this name is a number that has lost digits; {KEEP_AS_TEXT}")
        # A format that rounds would give 1.11 and 1.12 one name.
        plain = number_text(cell.number)
        return cell.text if _digits(plain).strip("0") in _digits(cell.text) else plain
    if len(cell.text) > MAX_NAME_LENGTH:
        raise ValueError(f"{quote(cell.text)} is longer than {MAX_NAME_LENGTH} characters")
    return cell.text.replace("\n", " ")


def tidy(text: str) -> str:
    """On one line, with single spaces, composed accents and nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", text)))
    return " ".join(text.split())


def folded(name: str) -> str:
    """What all spellings of a tidy name share, whatever their case, dashes and apostrophes."""
    if name.isascii():
        return name.lower()
    return unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN_SIGNS)


def number_text(number: float) -> str:
    """A number as a spreadsheet shows it by default, which hides floating-point noise."""
    return f"{number + 0.0:.{_EXCEL_DIGITS}g}"


def column_letters(column: int) -> str:
    """Such as A for 1, and AA for 27."""
    letters = ""
    while column:
        column, last = divmod(column - 1, _LETTERS)
        letters = chr(ord("A") + last) + letters
    return letters


def column_number(letters: str) -> int:
    """The reverse of `column_letters`."""
    column = 0
    for letter in letters.upper():
        column = column * _LETTERS + ord(letter) - ord("A") + 1
    return column


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))
