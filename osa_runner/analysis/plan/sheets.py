"""Writing a plan's texts and tables into the sheets of a workbook."""

from __future__ import annotations

import math
import textwrap
from collections import Counter
from typing import Any

from osa_runner.analysis.plan.tables import ALARMING, SHUT, row_state
from osa_runner.analysis.tables.formatted import is_numeric
from osa_runner.analysis.tables.rounding import Table
from osa_runner.errors import encodable
from osa_runner.text import plain_text

Look = dict[str, object]
"""The properties of a cell's format, as XlsxWriter names them."""

RED = "#B3261E"
_TEXT: Look = {"num_format": "@", "align": "left", "indent": 1, "valign": "top", "text_wrap": True}
"""With this format, Excel keeps a room that is typed as 007 or 1.10 as it was typed."""
_NUMBER: Look = {"align": "right", "valign": "top"}
_HEADING: Look = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
_SUM: Look = {"bold": True, "top": 1}
_STATES: dict[str, Look] = {
    ALARMING: {"font_color": RED},
    SHUT: {"font_color": "#666666", "bg_color": "#F0F0F0"},
    "": {},
}
_LONGEST_LINE, _COLUMN_MARGIN = 50, 5
"""In characters. The margin holds the indent, and the button of a filter."""
_LINE_POINTS, _ROW_MARGIN, _TALLEST_ROW = 15, 3, 409
"""In points. Excel allows no taller row."""
_MOST_CHARACTERS = 16_000
"""Of a cell. Excel holds twice as many, but counts some letters as two."""
_A4 = 9
"""Excel's code for that size of paper."""


class Sheet:
    """A worksheet in which every text stays text, and is never a formula, a link or a number."""

    def __init__(self, workbook: Any, name: str) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}
        self.cells = workbook.add_worksheet(name)
        self.cells.set_default_row(_LINE_POINTS + _ROW_MARGIN)
        self.cells.set_paper(_A4)
        self.cells.set_margins(0.5, 0.5)
        self.cells.set_footer("&L&A&R&P / &N")
        self.cells.fit_to_pages(1, 0)
        self.cells.ignore_errors({"number_stored_as_text": "A1:Z1048576"})

    def paragraph(self, line: int, text: str, columns: int, width: int, look: Look) -> None:
        """A text across so many columns, which are `width` characters wide together."""
        look = _TEXT | {"num_format": "General", "valign": "vcenter"} | look
        scale = 1.5 if "font_size" in look else 1.2 if "bold" in look else 1.0
        lines = math.ceil(len(text) * scale / width)
        if columns > 1:
            self.cells.merge_range(line, 0, line, columns - 1, "", self._format(look))
        self._write(line, 0, plain_text(text), look)
        self.cells.set_row(line, _LINE_POINTS * scale * lines + _ROW_MARGIN)

    def table(self, table: Table, top: int = 0) -> None:
        """The headings at the line `top`, and the rows under them."""
        lines: Counter[int] = Counter()
        for place, name in enumerate(table.columns):
            values = [row[name] for row in table.rows]
            look = _NUMBER if is_numeric(values) else _TEXT
            longest = max(len(plain_text(value)) for value in [name, *values])
            self.cells.set_column(place, place, min(longest, _LONGEST_LINE) + _COLUMN_MARGIN)
            self._write(top, place, name, look | _HEADING)
            for number, row in enumerate(table.rows, 1):
                is_sum = number > len(table.rows) - table.closing
                own = _SUM if is_sum else _STATES[row_state(row)]
                self._write(top + number, place, row[name], look | own)
                if len(text := str(row[name])) > _LONGEST_LINE:
                    lines[number] = max(lines[number], len(textwrap.wrap(text, _LONGEST_LINE)))
        # Not every program fits a row to its wrapped text when it opens the file.
        for number, count in lines.items():
            self.cells.set_row(top + number, min(count * _LINE_POINTS + _ROW_MARGIN, _TALLEST_ROW))

    def _write(self, line: int, place: int, value: object, look: Look) -> None:
        format = self._format(look)
        if isinstance(value, int | float):
            self.cells.write_number(line, place, value, format)
        elif not value:
            self.cells.write_blank(line, place, None, format)
        else:
            self.cells.write_string(line, place, _fitting(encodable(str(value))), format)

    def _format(self, look: Look) -> Any:
        if (key := tuple(look.items())) not in self._formats:
            self._formats[key] = self._workbook.add_format(look)
        return self._formats[key]


def _fitting(text: str) -> str:
    """Only the list of a crowded room's occupants is ever so long."""
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}... (cut short)"
