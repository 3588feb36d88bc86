"""Finding the person, group or room that a cell refers to, even if a spreadsheet has changed it."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from decimal import Decimal
from functools import cached_property

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import KEEP_AS_TEXT, Cell, cell_name, folded, number_text
from osa_runner.formats.workbook.dates import date_key, is_shown_date, moment_keys
from osa_runner.formats.workbook.suggestions import Suggestions
from osa_runner.formats.workbook.table import Row, Table

_NUMERAL = re.compile(r"[+-]?(\d{1,20}([.,]\d{0,20})?|[.,]\d{1,20})(e[+-]?\d{1,2})?", re.ASCII)
_SHORTEST_NUMERAL = re.compile(r"-?(0|[1-9]\d*)([.,]\d*[1-9])?", re.ASCII)
"""How a spreadsheet writes a number that has no format."""


class Lookup:
    """The names that one kind of thing has. A reference need not match their case or spaces."""

    def __init__(self, noun: str, names: Iterable[str] = (), *, is_complete: bool = True) -> None:
        self.noun = noun
        self.is_complete = is_complete
        """False if the list could not be read, so that an unknown name is no further fault."""
        self._names: dict[str, str] = {}
        self._maybe_changed: set[str] = set()
        """The names that a spreadsheet may itself have shortened, as from 1.10 to 1.1."""
        for name in names:
            self.add(name)

    def add(self, name: str, *, maybe_changed: bool = False) -> None:
        """Add a name. All are added before any is looked up."""
        self._names.setdefault(folded(name), name)
        if maybe_changed and _SHORTEST_NUMERAL.fullmatch(name):
            self._maybe_changed.add(name)

    def exact(self, text: str) -> str | None:
        """The name that is spelt like this, whatever the case."""
        return self._names.get(folded(text))

    def candidates(self, cell: Cell) -> list[str]:
        """Each name that may have been typed into this cell."""
        if cell.moment is not None:
            return self._having(*moment_keys(cell.moment))
        text = folded(cell.text.replace("\n", " "))
        exact = [self._names[text]] if text in self._names else []
        if cell.number is not None:
            return list(dict.fromkeys(exact + self._having(Decimal(number_text(cell.number)))))
        if exact:
            return exact
        if _NUMERAL.fullmatch(text):
            equal = self._having(Decimal(text.replace(",", ".")))
            is_shortened = _SHORTEST_NUMERAL.fullmatch(text)
            return [name for name in equal if is_shortened or name in self._maybe_changed]
        return self._having(date_key(text)) if is_shown_date(text) else []

    def find(self, table: Table, row: Row, column: str, cell: Cell | None = None) -> str | None:
        """The name that a row's cell means, or a part of that cell. It is None after a fault."""
        cell = cell or row.cell(column)
        found = [] if cell.fault else self.candidates(cell)
        if len(found) == 1:
            if cell.moment is not None or self.exact(cell.text.replace("\n", " ")) != found[0]:
                message = (
                    f"{_described(cell)} is read as the {self.noun} {quote(found[0])}, "
                    "since spreadsheets change such names"
                )
                table.warn(row, message, f"changed {self.noun}")
            return found[0]
        if found:
            choices = " or ".join(map(quote, found))
            table.fault(row, column, f"{_described(cell)} may be {choices}; {KEEP_AS_TEXT}")
        elif cell.fault or self.is_complete:
            is_listed = table.findings.has_space(table.sheet, table.columns[column])
            table.fault(row, column, self._why_unknown(cell) if is_listed else "")
        return None

    def _why_unknown(self, cell: Cell) -> str:
        try:
            name = cell_name(cell)
        except ValueError as error:
            return str(error)
        hint = self._suggestions.hint(name)
        if not hint and is_shown_date(folded(name)):
            hint = "; a spreadsheet may have turned its name into a date"
        return f"there is no {self.noun} {quote(name)}{hint}"

    def _having(self, *keys: Hashable) -> list[str]:
        return list(dict.fromkeys(name for key in keys for name in self._by_value.get(key, [])))

    @cached_property
    def _by_value(self) -> dict[Hashable, list[str]]:
        """The names by the number or the date that a spreadsheet may make of them."""
        names: dict[Hashable, list[str]] = {}
        for text, name in self._names.items():
            if _NUMERAL.fullmatch(text):
                names.setdefault(Decimal(text.replace(",", ".")), []).append(name)
            if key := date_key(text):
                names.setdefault(key, []).append(name)
        return names

    @cached_property
    def _suggestions(self) -> Suggestions:
        return Suggestions(self._names.values())


def _described(cell: Cell) -> str:
    if cell.moment is not None:
        return f"the date or time {cell.text}"
    return quote(cell.text) if cell.number is None else f"the number {cell.text}"
