"""Tables as an Excel workbook that is ready to be filled in."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from osa_runner.errors import OsaError, encodable
from osa_runner.formats.workbook.writing.columns import COLUMNS, NAMED_RANGES, Column
from osa_runner.formats.workbook.writing.help_sheet import add_help
from osa_runner.formats.workbook.writing.tables import Table

_LAST_ROW = 2**20 - 1
"""The index of a sheet's last row."""
_MOST_CHARACTERS = 2**15 - 1
"""In a cell. Excel counts them in UTF-16."""
_WIDEST_COLUMN = 50
"""In characters."""
_HEADING = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
_TEXT = {"num_format": 49, "align": "left", "indent": 1}
"""49 is Excel's format Text. The indent sets a text apart from a number on its left."""
_NUMBER = {"align": "right"}
_A4 = 9
"""Excel's code for that size of paper."""


def write_xlsx(tables: Sequence[Table], path: Path, opening: str) -> None:
    """Write a sheet for each table, after one of help that begins with `opening`."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    workbook = xlsxwriter.Workbook(path, {"in_memory": True})
    by_seats = any("seats" in table.headings for table in tables)
    add_help(workbook, encodable(path.name), encodable(opening), by_seats=by_seats)
    for table in tables:
        _add_table(workbook, table)
    for name, formula in NAMED_RANGES.items():
        workbook.define_name(name, formula)
    for sheet in workbook.worksheets():
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
    try:
        workbook.close()
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError behind it


def _add_table(workbook: Any, table: Table) -> None:
    sheet = workbook.add_worksheet(table.name)
    for place, heading in enumerate(table.headings):
        column = COLUMNS.get((table.name, heading), Column())
        look = _TEXT if column.is_text else _NUMBER
        longest = max((len(str(row[place])) for row in table.rows), default=0)
        width = min(max(column.width, longest + 4), _WIDEST_COLUMN)
        sheet.set_column(place, place, width, workbook.add_format(look))
        sheet.write_string(0, place, heading, workbook.add_format(look | _HEADING))
        if column.hint:
            # LibreOffice does not wrap a hint, so each sentence gets a line.
            hint = {"input_title": heading, "input_message": column.hint.replace(". ", ".\n")}
            sheet.data_validation(1, place, _LAST_ROW, place, {**column.check, **hint})
    for line, row in enumerate(table.rows, 1):
        # Each cell is written as its own type, so no text is taken for a formula, link or number.
        for place, value in enumerate(row):
            if not isinstance(value, str):
                sheet.write_number(line, place, float(value))
            elif len(value.encode("utf-16-le", "replace")) // 2 > _MOST_CHARACTERS:
                raise OsaError(
                    f"Excel holds at most {_MOST_CHARACTERS:,} characters in a cell, and "
                    f"{table.name}, row {line + 1}, {table.headings[place]} has more: write a "
                    "folder of CSV files"
                )
            elif value:
                sheet.write_string(line, place, encodable(value))
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    # Excel would otherwise offer to turn the room 007 into the number 7.
    everywhere = f"A1:Z{_LAST_ROW + 1}"
    sheet.ignore_errors({"number_stored_as_text": everywhere})
