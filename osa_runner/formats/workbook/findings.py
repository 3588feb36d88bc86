"""Collecting a workbook's faults and doubts, so that all are reported at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from osa_runner.errors import InputError, plural, warn
from osa_runner.formats.workbook.cells import Sheet, column_letters
from osa_runner.formats.workbook.limits import MAX_FAULTS_IN_COLUMN
from osa_runner.text import first_few

_ROWS_NAMED = 5
"""How many further rows a warning lists."""


@dataclass(frozen=True)
class Fault:
    """One fault. The parts of its place that do not apply are None."""

    sheet: str | None
    row: int | None
    column: str | None
    """Its letters, such as `B`."""
    cause: str

    def __str__(self) -> str:
        parts = (
            self.sheet,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        )
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class WorkbookError(InputError):
    """A workbook's `faults`, by sheet and row, and the count of those that are `unlisted`."""

    def __init__(self, path: str | Path, faults: tuple[Fault, ...], unlisted: int = 0) -> None:
        self.faults, self.unlisted = faults, unlisted
        lines = self._lines()
        if len(lines) > 1:
            lines.insert(0, f"{plural(len(faults) + unlisted, 'fault')} to mend:")
        super().__init__(path, None, "\n  ".join(lines))
        self.args = (self.path, faults, unlisted)  # what a pickle passes to this method

    def messages(self) -> list[str]:
        return [f"{self.path}: {line}" for line in self._lines()]

    def _lines(self) -> list[str]:
        rest = [f"and {self.unlisted:,} more in the same columns"] if self.unlisted else []
        return [*map(str, self.faults), *rest]


class Findings:
    """The faults and warnings of one workbook, folder or CSV file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._faults: list[Fault] = []
        self._counts: Counter[tuple[str | None, int | None]] = Counter()
        self._warnings: dict[tuple[str, str], tuple[str, list[int]]] = {}

    def fault(self, sheet: Sheet | None, row: int | None, column: int | None, cause: str) -> None:
        """Note a fault."""
        name = sheet.name if sheet else None
        if self.has_space(sheet, column):
            self._faults.append(Fault(name, row, column_letters(column) if column else None, cause))
        self._counts[name, column] += 1

    def has_space(self, sheet: Sheet | None, column: int | None) -> bool:
        """Whether a further fault there would be listed, and so is worth a suggestion."""
        return self._counts[sheet.name if sheet else None, column] < MAX_FAULTS_IN_COLUMN

    def warn(self, sheet: Sheet | None, row: int | None, message: str, topic: str = "") -> None:
        """Note a doubt. Of a sheet's doubts on one topic, the later ones only add their rows."""
        name = sheet.name if sheet else ""
        if (key := (name, topic or message)) not in self._warnings:
            self._warnings[key] = str(Fault(name, row, None, message)), []
        elif row:
            self._warnings[key][1].append(row)

    def report(self, order: Sequence[str] = ()) -> None:
        """Issue the warnings, and then raise any faults, with their sheets in this order."""
        for message, further in self._warnings.values():
            warn(f"{self._path}: {message}{_likewise(sorted(set(further)))}")
        self._warnings.clear()
        if self._faults:
            sheets = list(dict.fromkeys([None, *order, *(fault.sheet for fault in self._faults)]))
            faults = sorted(
                self._faults, key=lambda f: (sheets.index(f.sheet), f.row or 0, f.column or "")
            )
            raise WorkbookError(self._path, tuple(faults), self._counts.total() - len(faults))


def _likewise(rows: list[int]) -> str:
    if not rows:
        return ""
    return f" (likewise {'rows' if len(rows) > 1 else 'row'} {first_few(rows, _ROWS_NAMED)})"
