"""The markup of the sheets of an OpenDocument workbook."""

from __future__ import annotations

import itertools
import zipfile

from osa_runner.formats.workbook.cells import Range, error_cell, tidy
from osa_runner.formats.workbook.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
from osa_runner.formats.workbook.markup import (
    NOT_CALCULATED,
    Attributes,
    Markup,
    TooLargeError,
    parse_part,
)

CONTENT_PART = "content.xml"

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
_VALUE_KEYS = frozenset(f"office:{name}" for name in _VALUES)


class OdsMarkup:
    """Calamine loads every sheet of such a workbook at once, so the limits hold for them all."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._sheets: dict[str, Markup] = {}
        self._sheet = Markup("")
        self._rows = self._columns = range(1, 1)
        """Those of the current cell. Equal rows, and equal cells in a row, are stored only once."""
        self._is_hidden = self._in_comment = self._has_paragraph = False
        self._cell: Attributes | None = None
        self._text = ""
        parse_part(archive, CONTENT_PART, self._start, self._end, self._add_text)

    def of_sheet(self, name: str) -> Markup:
        """The markup of the sheet with this name."""
        return self._sheets[name]

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell, self._text, self._has_paragraph = attributes, "", False
        elif tag == "text:p":
            self._has_paragraph |= not self._in_comment
        elif tag == "text:s":
            self._add_text(" ")
            self._sheet.characters += int(attributes.get("text:c", 1))
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(1, 1)
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "office:annotation":
            self._in_comment = True
        elif tag == "table:table":
            self._sheet, self._rows = Markup(attributes.get("table:name", "")), range(1, 1)
            self._sheets[self._sheet.name] = self._sheet

    def _add_text(self, piece: str) -> None:
        if self._cell is not None and not self._in_comment:
            self._text += piece

    def _end(self, tag: str) -> None:
        if tag in _CELLS and self._cell is not None:
            self._add_merge(self._cell)
            if "table:formula" in self._cell or not _VALUE_KEYS.isdisjoint(self._cell):
                self._add_filled(self._cell)
            self._cell = None
        elif tag == "office:annotation":
            self._in_comment = False
        elif tag == "table:table":
            self._check_total()

    def _add_merge(self, cell: Attributes) -> None:
        height = int(cell.get("table:number-rows-spanned", 1))
        width = int(cell.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            top, left = self._rows.start, self._columns.start
            self._sheet.merged.append(Range(top, left, top + height - 1, left + width - 1))

    def _add_filled(self, cell: Attributes) -> None:
        sheet, rows, columns = self._sheet, self._rows, self._columns
        sheet.add_filled(rows[-1], columns[-1], len(self._text), len(rows) * len(columns))
        if self._is_hidden:
            sheet.hidden_rows.update(rows)
        positions = itertools.product(rows, columns)
        if cell.get("calcext:value-type") == "error":
            sheet.faulty.update(dict.fromkeys(positions, error_cell(tidy(self._text))))
        elif _VALUE_KEYS.isdisjoint(cell) and not self._has_paragraph:
            sheet.faulty.update(dict.fromkeys(positions, NOT_CALCULATED))
        elif cell.get("office:value", self._text) != self._text:
            sheet.shown.update(dict.fromkeys(positions, tidy(self._text)))

    def _check_total(self) -> None:
        sheets = self._sheets.values()
        if (
            sum(sheet.last_row * sheet.last_column for sheet in sheets) > MAX_SHEET_CELLS
            or sum(sheet.characters for sheet in sheets) > MAX_UNPACKED_BYTES
        ):
            raise TooLargeError(
                f"its sheets together have more than the limit of {MAX_SHEET_CELLS:,} cells or "
                f"{MAX_UNPACKED_BYTES:,} characters; delete those that are not needed"
            )


def _next(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + int(repeats or 1))
