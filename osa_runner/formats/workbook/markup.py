"""What a sheet's XML tells and calamine does not.

Calamine gives an error, or a formula that was never calculated, as an empty cell. It gives no
number formats and no hidden rows, and it allocates a sheet's whole rectangle before we can look.
"""

from __future__ import annotations

import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from osa_runner.formats.workbook.cells import Cell, Range, column_letters
from osa_runner.formats.workbook.limits import MAX_FILLED_CELLS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

NOT_CALCULATED = Cell(
    "=",
    fault="the formula has no saved value; open the workbook, recalculate it, and save it again",
)

Attributes = dict[str, str]


class TooLargeError(Exception):
    """A sheet is beyond a limit. The message is meant for the user."""


@dataclass
class Markup:
    """The facts about one sheet. Cells are keyed by row and column."""

    name: str
    faulty: dict[tuple[int, int], Cell] = field(default_factory=dict)
    shown: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text of numbers that have a format."""
    merged: list[Range] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    last_row: int = 0
    last_column: int = 0
    filled_cells: int = 0
    characters: int = 0

    def add_filled(self, row: int, column: int, characters: int, repeats: int = 1) -> None:
        """Note a filled cell, or the last of equal ones, and refuse a sheet beyond a limit."""
        self.last_row, self.last_column = max(self.last_row, row), max(self.last_column, column)
        self.filled_cells += repeats
        self.characters += characters * repeats
        if self.last_row * self.last_column > MAX_SHEET_CELLS:
            raise TooLargeError(
                f"the sheet {self.name} reaches to row {self.last_row} and column "
                f"{column_letters(self.last_column)}, which is more than the limit of "
                f"{MAX_SHEET_CELLS:,} cells; delete any stray cell there"
            )
        if self.filled_cells > MAX_FILLED_CELLS:
            raise TooLargeError(
                f"the sheet {self.name} passes the limit of {MAX_FILLED_CELLS:,} filled cells"
            )
        if self.characters > MAX_UNPACKED_BYTES:
            raise TooLargeError(
                f"the sheet {self.name} passes the limit of {MAX_UNPACKED_BYTES:,} characters"
            )


def parse_part(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream one XML file of the archive. Tags come with their prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = _refuse_entity
    with archive.open(part) as file:
        parser.ParseFile(file)


def _refuse_entity(*_: object) -> NoReturn:
    raise ValueError("no spreadsheet declares entities, which can expand without bound")
