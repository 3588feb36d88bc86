"""Rows as an Excel workbook, and as CSV that Excel opens rightly.

Whatever Excel would cut short or round is refused, since it does either without a word.
"""

from __future__ import annotations

import contextlib
import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from osa_runner.analysis.tables.writers import csv_cell, json_text
from osa_runner.errors import Caution, OsaError, encodable
from osa_runner.store.columns import Row, RowSet

EXCEL_DIALECTS = {"decimal-comma": (";", ","), "decimal-point": (",", ".")}
"""The separator and the decimal mark of CSV. Excel expects those of the computer's region."""

MOST_ROWS = 2**20 - 1
"""A sheet's rows, less one for the headings."""
_MOST_COLUMNS = 2**14
_MOST_CHARACTERS = 2**15 - 1
"""In a cell. Excel counts them in UTF-16."""
_MOST_DIGITS = 15

_NUMBER_WIDTH, _WIDEST_COLUMN, _NOTE_WIDTH = 11, 50, 100
"""In characters. Excel rounds a fraction's display to the first of these."""
_LARGE = 10**11
"""From here on, Excel shows a whole number with an exponent unless it is told otherwise."""

_WAY_OUT = "write plain CSV, JSON or Parquet"


def check_row_count(count: int) -> None:
    """Refuse more rows than a sheet has."""
    if count > MOST_ROWS:
        raise OsaError(f"Excel holds at most {MOST_ROWS:,} rows: choose fewer runs, or {_WAY_OUT}")


def _checked_rows(data: RowSet[Row]) -> Iterator[list[object]]:
    """The headings and then each row, with nested values as JSON text."""
    names = data.names
    if len(names) > _MOST_COLUMNS:
        raise OsaError(f"Excel holds at most {_MOST_COLUMNS:,} columns: {_WAY_OUT}")
    yield [_checked(name, "a heading") for name in names]
    for count, row in enumerate(data.rows, 1):
        check_row_count(count)
        yield [_checked(row[name], name) for name in names]


def _checked(value: object, column: str) -> object:
    if isinstance(value, dict | list):
        value = json_text(value)
    if isinstance(value, str):
        value = encodable(value)
        if len(value.encode("utf-16-le")) // 2 > _MOST_CHARACTERS:
            raise OsaError(
                f"Excel holds at most {_MOST_CHARACTERS:,} characters in a cell, and {column} has "
                f"more: leave it out with `columns`, or {_WAY_OUT}"
            )
    elif isinstance(value, int) and abs(value) >= 10**_MOST_DIGITS:
        raise OsaError(
            f"Excel keeps only {_MOST_DIGITS} digits, so it would change the {column} {value}: "
            f"leave it out with `columns`, or {_WAY_OUT}"
        )
    return value


def write_excel_csv(data: RowSet[Row], dialect: str, path: Path) -> None:
    """The byte-order mark is what tells Excel that the file is UTF-8."""
    separator, decimal_mark = EXCEL_DIALECTS[dialect]

    def cell(value: object) -> object:
        if isinstance(value, float):
            return repr(value).replace(".", decimal_mark)
        return csv_cell(value)

    with path.open("w", encoding="utf-8-sig", newline="") as out:
        csv.writer(out, delimiter=separator).writerows(
            map(cell, row) for row in _checked_rows(data)
        )


def write_workbook(data: RowSet[Row], notes: Sequence[str], path: Path) -> None:
    """A sheet of the rows, which are streamed, and another of the notes if there are any."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as cleanup:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        workbook = xlsxwriter.Workbook(path, options)
        cleanup.callback(_close_scratch_files, workbook)
        _fill_sheet(workbook, "results", _checked_rows(data))
        if notes:
            _add_notes(workbook, notes)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError behind it


def _close_scratch_files(workbook: Any) -> None:
    """After a refusal they are still open, and Windows deletes no open file."""
    for sheet in workbook.worksheets():
        sheet.row_data_fh.close()


def _fill_sheet(workbook: Any, name: str, rows: Iterable[Sequence[object]]) -> Any:
    """Each cell is written as its own type, so no text is taken for a formula, link or number."""
    sheet = workbook.add_worksheet(name)
    bold, whole = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "0"})
    widths: dict[int, int] = {}
    for line, row in enumerate(rows):
        for place, value in enumerate(row):
            width = 0
            if isinstance(value, str):
                sheet.write_string(line, place, value, None if line else bold)
                width = len(value)
            elif isinstance(value, bool):
                sheet.write_boolean(line, place, value)
                width = len(str(value))
            elif isinstance(value, int):
                sheet.write_number(line, place, value, whole if abs(value) >= _LARGE else None)
                width = len(str(value))
            elif isinstance(value, float):
                sheet.write_number(line, place, value)
                width = min(len(str(value)), _NUMBER_WIDTH)
            widths[place] = max(width, widths.get(place, 0))
    for place, width in widths.items():
        sheet.set_column(place, place, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    return sheet


def _add_notes(workbook: Any, notes: Sequence[str]) -> None:
    rows = [
        ["caution" if isinstance(note, Caution) else "note", _checked(note, "a note")]
        for note in notes
    ]
    sheet = _fill_sheet(workbook, "notes", [["kind", "text"], *rows])
    sheet.set_column(1, 1, _NOTE_WIDTH)
