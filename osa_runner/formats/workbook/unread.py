"""Saying which filled columns are not read, since one may hold musts or close a room."""

from __future__ import annotations

from collections.abc import Sequence

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import column_letters
from osa_runner.formats.workbook.headings import word_key
from osa_runner.formats.workbook.table import Table
from osa_runner.formats.workbook.vocabulary import REMARK_COLUMNS

_MOST_NAMED = 12
"""How many columns the warning names."""


def warn_of_unread_columns(table: Table, optional: Sequence[str]) -> None:
    """One warning for the sheet. It adds the `optional` columns that may have been meant."""
    header = table.sheet.rows[table.header_row]
    filled = {column for row in table.rows for column in table.sheet.rows[row.number]}
    names = [
        quote(header[column].text) if column in header else column_letters(column)
        for column in sorted(filled - set(table.columns.values()) - table.passed_over)
        if column not in header or word_key(header[column].text) not in REMARK_COLUMNS
    ]
    if not names:
        return
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1:,} more"]
    *others, last = names
    message = f"the column {last} is not read"
    if others:
        message = f"the columns {', '.join(others)} and {last} are not read"
    if lacking := [quote(ours) for ours in optional if ours not in table.columns]:
        message += f"; there is no column {' or '.join(lacking)}"
    table.findings.warn(table.sheet, table.header_row, message)
