"""The three things that an instance's path may be: a numbered file, a workbook or a CSV folder."""

from __future__ import annotations

import os
import zipfile
from pathlib import Path

from osa_runner.errors import InputError
from osa_runner.formats.instance.reader import read_instance
from osa_runner.paths import CSV_TABLES, SPREADSHEET_SUFFIXES
from osa_runner.problem.instance import Instance
from osa_runner.problem.numbering import instance_of

_LOCK_PREFIX = "~$"


def read_instance_at(path: Path) -> Instance:
    """The instance at a path, of whatever kind."""
    if is_lock_file(path):
        raise InputError(path, None, "this is Excel's lock on an open workbook, not a workbook")
    if path.name.lower() in CSV_TABLES and is_csv_folder(path.parent):
        cause = f"this is one table of an instance; name its folder, {path.parent}"
        raise InputError(path, None, cause)
    if path.is_dir() or is_workbook(path) or _is_misnamed_workbook(path):
        from osa_runner.formats.workbook.reader import read_building

        return instance_of(read_building(path), instance_name(path))
    return read_instance(path)


def instance_name(path: Path) -> str:
    """A file's name without its suffix, or a folder's whole name."""
    # Unlike `Path.resolve`, this keeps the name of a link.
    return Path(os.path.abspath(path)).name if path.is_dir() else path.stem  # noqa: PTH100


def is_workbook(path: Path) -> bool:
    """Whether it is named as a workbook."""
    return path.suffix.lower() in SPREADSHEET_SUFFIXES


def is_lock_file(path: Path) -> bool:
    """Whether it is what Excel puts beside a workbook that is open."""
    return path.name.startswith(_LOCK_PREFIX) and is_workbook(path)


def is_csv_folder(path: Path) -> bool:
    """Whether it is a folder with people.csv and rooms.csv."""
    return csv_tables(path) >= {"people.csv", "rooms.csv"}


def csv_tables(folder: Path) -> set[str]:
    """Which of an instance's CSV files a folder has, in lower case."""
    try:
        return {file.name.lower() for file in folder.iterdir()}.intersection(CSV_TABLES)
    except OSError:
        return set()


def _is_misnamed_workbook(path: Path) -> bool:
    """A look into a pipe would use it up."""
    return os.path.isfile(path) and zipfile.is_zipfile(path)  # noqa: PTH113
