"""Keeping an output from replacing an instance, even one that the command does not read."""

from __future__ import annotations

import zipfile
from pathlib import Path

from osa_runner.catalog.disk import opens_as_instance
from osa_runner.catalog.instance_paths import is_csv_folder, is_workbook
from osa_runner.errors import InputError, OsaError
from osa_runner.formats.allocation.plan_file import PLAN_SHEETS
from osa_runner.formats.text import OLE_SIGNATURE
from osa_runner.formats.workbook.sheet_names import sheets_for
from osa_runner.formats.workbook.vocabulary import SHEETS
from osa_runner.paths import CSV_TABLES


def check_holds_no_instance(path: Path) -> None:
    """Refuse a planner's workbook, a table of a folder of CSV files, and a numbered instance."""
    _check_is_no_csv_table(path)
    if workbook := _workbook_at(path):
        names = _sheet_names(workbook)
        is_instance = any(sheets_for(ours, names) for ours in SHEETS)
    else:
        is_instance = path.suffix.lower() == ".txt" and opens_as_instance(path)
    if is_instance:
        raise OsaError(f"will not overwrite {path}: it holds an instance; choose another name")


def check_holds_no_sheets(path: Path) -> None:
    """For an output that is never a workbook: refuse any workbook, and an instance's CSV table."""
    _check_is_no_csv_table(path)
    if (workbook := _workbook_at(path)) and _sheet_names(workbook):
        raise OsaError(f"will not overwrite {path}: it is a workbook; choose another name")


def check_holds_only_a_plan(path: Path) -> None:
    """Refuse a workbook that has any sheet which a plan would not bring back."""
    if is_workbook(path) and (others := [n for n in _sheet_names(path) if n not in PLAN_SHEETS]):
        raise OsaError(
            f"will not overwrite {path}: its sheet '{others[0]}' is no part of a plan; choose "
            "another name"
        )


def _check_is_no_csv_table(path: Path) -> None:
    real = path.resolve()
    if real.name.lower() in CSV_TABLES and is_csv_folder(real.parent):
        raise OsaError(f"will not write {path}: that is a table of the instance {real.parent.name}")


def _workbook_at(path: Path) -> Path | None:
    """Writing to a link replaces the file behind it, so that file's name counts too."""
    return next(filter(is_workbook, (path, path.resolve())), None)


def _sheet_names(path: Path) -> list[str]:
    """There are none in a file that is no workbook at all. One that we cannot read is refused."""
    if not path.is_file():
        return []
    from osa_runner.formats.workbook.spreadsheet import sheet_names_of

    try:
        return sheet_names_of(path)
    except InputError as error:
        with path.open("rb") as file:
            if file.read(len(OLE_SIGNATURE)) != OLE_SIGNATURE and not zipfile.is_zipfile(file):
                return []
        raise OsaError(f"will not overwrite {path}, which may be needed: {error.cause}") from None
