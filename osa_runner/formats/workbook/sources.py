"""The three sheets of a building, from a workbook or from a folder of CSV files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from osa_runner.errors import InputError
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import Sheet
from osa_runner.formats.workbook.csv_sheet import read_csv
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import resembles
from osa_runner.formats.workbook.sheet_names import is_plan, sheets_for
from osa_runner.formats.workbook.spreadsheet import Spreadsheet
from osa_runner.formats.workbook.vocabulary import (
    PEOPLE_COLUMNS,
    ROOM_COLUMNS,
    SHEETS,
    WISH_COLUMNS,
)
from osa_runner.paths import CSV_TABLES, SPREADSHEET_SUFFIXES

IS_A_PLAN = "this is a plan, not a building; give the workbook that it was made from"

_COLUMNS = {"People": PEOPLE_COLUMNS, "Rooms": ROOM_COLUMNS, "Wishes": WISH_COLUMNS}
_OPTIONAL = "Wishes"
_NAMES_LISTED = 8
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", "", *SPREADSHEET_SUFFIXES)
"""Other files, such as pictures, hold no rows that could be missed."""
_HIDDEN_PREFIXES = (".", "~$")


def load_sheets(path: Path, findings: Findings) -> dict[str, Sheet]:
    """The sheets by our own names. One that is needed and absent is noted as a fault."""
    return _csv_files(path, findings) if path.is_dir() else _workbook_sheets(path, findings)


def _workbook_sheets(path: Path, findings: Findings) -> dict[str, Sheet]:
    workbook = Spreadsheet(path)
    names = workbook.sheet_names
    if is_plan(names):
        raise InputError(path, None, IS_A_PLAN)
    sheets = {}
    unread = list(names)
    for ours in SHEETS:
        found = sheets_for(ours, names)
        if len(found) == 1:
            sheets[ours] = workbook.sheet(found[0])
        elif found:
            cause = f"the sheets {_listed(found)} may each be {ours}; give that name to just one"
            findings.fault(None, None, None, cause)
        elif ours != _OPTIONAL:
            findings.fault(None, None, None, f"no sheet is named {ours}; it has {_listed(names)}")
        unread = [name for name in unread if name not in found]
    for name in unread:
        if meant := _resembled(name):
            advice = (
                f"move them to {quote(sheets[meant].name)}"
                if meant in sheets
                else f"name it {meant}"
            )
            message = f"the sheet {quote(name)} is not read; if it has {meant.lower()}, {advice}"
            findings.warn(None, None, message)
    return sheets


def _csv_files(folder: Path, findings: Findings) -> dict[str, Sheet]:
    try:
        files = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(folder, None, f"cannot be read: {error.strerror}") from None
    sheets = {}
    for ours, columns in _COLUMNS.items():
        name = f"{ours.lower()}.csv"
        found = [file for file in files if file.name.lower() == name]
        if len(found) == 1:
            sheets[ours] = read_csv(found[0], columns)
        elif found:
            cause = f"it has {_listed([file.name for file in found])}; keep just one of them"
            findings.fault(None, None, None, cause)
        elif ours != _OPTIONAL:
            findings.fault(None, None, None, f"the folder has no {name}")
    for file in filter(_is_unread_table, files):
        if meant := _resembled(file.stem):
            name = f"{meant.lower()}.csv"
            advice = f"move them to {name}" if meant in sheets else f"save it as {name}"
            message = f"{quote(file.name)} is not read; if it has {meant.lower()}, {advice}"
            findings.warn(None, None, message)
    return sheets


def _is_unread_table(file: Path) -> bool:
    return (
        file.name.lower() not in CSV_TABLES
        and file.suffix.lower() in _TABLE_SUFFIXES
        and not file.name.startswith(_HIDDEN_PREFIXES)
        and not file.is_dir()
    )


def _resembled(name: str) -> str | None:
    """The sheet of ours that a name suggests. "Staff wishes" suggests the wishes."""
    return next(
        (ours for ours in reversed(_COLUMNS) if resembles(name, (ours, *SHEETS[ours]))), None
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quote, names[:_NAMES_LISTED])) + ", ..." * (len(names) > _NAMES_LISTED)
