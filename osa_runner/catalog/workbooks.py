"""Telling planners' workbooks from other spreadsheets in a folder, such as results and plans."""

from __future__ import annotations

from pathlib import Path

from osa_runner.catalog.instance_paths import is_lock_file
from osa_runner.errors import InputError, warn
from osa_runner.paths import WORKBOOK_SUFFIXES


def holds_building(path: Path, *, is_expected: bool = False) -> bool:
    """Whether it is a workbook with sheets of people and of rooms.

    One that may have been meant as such gets a warning, as does any other that `is_expected` to be.
    """
    if path.suffix.lower() not in WORKBOOK_SUFFIXES or is_lock_file(path) or not path.is_file():
        return False
    from osa_runner.formats.workbook.sheet_names import is_plan, sheets_for
    from osa_runner.formats.workbook.spreadsheet import is_spreadsheet, sheet_names_of

    try:
        names = sheet_names_of(path)
    except InputError as error:
        if is_expected or is_spreadsheet(path):
            warn(f"{path} is left out: {error.cause}")
        return False
    missing = [ours for ours in ("People", "Rooms") if not sheets_for(ours, names)]
    if is_plan(names):
        if is_expected:
            warn(f"{path} is left out, as it is a plan")
    elif len(missing) == 1 or (missing and is_expected):
        warn(f"{path} is left out, as it has no sheet {missing[0]}")
    return not missing
