"""A CSV file as a sheet. Its rows are numbered as a spreadsheet would show them."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from osa_runner.errors import InputError
from osa_runner.formats.rows import MAX_LINES
from osa_runner.formats.text import read_text
from osa_runner.formats.workbook.cells import Cell, Sheet, text_cell
from osa_runner.formats.workbook.headings import Synonyms, match_headings
from osa_runner.formats.workbook.limits import MAX_FILLED_CELLS, MAX_SHEET_CELLS, MAX_TITLE_ROWS

_DELIMITERS = ";\t,|"
"""The first wins a tie, so that a lone column of names such as `Head, Finance` stays whole."""
_HEAD_CHARACTERS = 2**16
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'(\'*[=+\-@].*)', re.DOTALL)
"""Two ways in which programs stop a spreadsheet from changing a cell."""


def read_csv(path: Path, columns: Synonyms) -> Sheet:
    """The delimiter is the one that brings out the most of these columns' headings."""
    text = read_text(path)
    head = text[:_HEAD_CHARACTERS]
    delimiter = max(_DELIMITERS, key=lambda mark: _headings_found(head, mark, columns))
    if text.count("\n") > MAX_LINES or text.count(delimiter) > MAX_SHEET_CELLS:
        cause = f"more than the limit of {MAX_LINES:,} lines or {MAX_SHEET_CELLS:,} cells"
        raise InputError(path, None, cause)
    rows: dict[int, dict[int, Cell]] = {}
    widths: dict[int, int] = {}
    filled = 0
    for row, record in enumerate(_records(path, text, delimiter), 1):
        if cells := _cells(record):
            rows[row], widths[row] = cells, len(record)
        if (filled := filled + len(cells)) > MAX_FILLED_CELLS:
            raise InputError(
                path, None, f"more than the limit of {MAX_FILLED_CELLS:,} filled cells"
            )
    return Sheet(path, path.name, rows, delimiter=delimiter, widths=widths)


def _headings_found(head: str, delimiter: str, columns: Synonyms) -> int:
    most = 0
    records = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    with contextlib.suppress(csv.Error):
        for cells in itertools.islice(filter(None, map(_cells, records)), MAX_TITLE_ROWS):
            most = max(most, len(match_headings(cells, columns)))
    return most


def _records(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    """A stray quotation mark would swallow rows, so a record of several lines must be faultless."""
    lines = [f"{line}\n" for line in text.split("\n")] + ["\n"]
    records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for record in records:
            if records.line_num > start + 1:
                own = lines[start : records.line_num]
                next(csv.reader(own, delimiter=delimiter, skipinitialspace=True, strict=True))
            start = records.line_num
            yield record
    except csv.Error:
        cause = "a quotation mark is never closed, or a cell is far too long"
        raise InputError(path, start + 1, cause) from None


def _cells(record: list[str]) -> dict[int, Cell]:
    cells = {}
    for column, text in enumerate(record, 1):
        if kept := _KEPT_AS_TEXT.fullmatch(text):
            text = kept[1] or kept[2] or ""
        if text and (cell := text_cell(text)).text:
            cells[column] = cell
    return cells
