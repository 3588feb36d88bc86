"""Writing a new workbook or a new folder of CSV files, whole or not at all."""

from __future__ import annotations

import csv
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from osa_runner.errors import InputError, OsaError, collected_warnings
from osa_runner.formats.workbook.reader import read_building
from osa_runner.formats.workbook.writing.tables import Table, Value, tables_of
from osa_runner.formats.workbook.writing.xlsx import write_xlsx
from osa_runner.problem.building import Building

_FORMULA_STARTS = ("=", "+", "-", "@")


def check_new(path: Path, suffixes: Sequence[str]) -> str:
    """The path's suffix, which is empty for a folder. It refuses whatever exists already.

    A file that exists may be the one that the planner has filled in.
    """
    if os.path.lexists(path):
        raise OsaError(f"will not overwrite {path}: choose another name, or delete it first")
    if (suffix := path.suffix.lower()) and suffix not in suffixes:
        raise OsaError(
            f"cannot write {path}: end its name in {' or '.join(suffixes)}, or give it no ending "
            "for a folder of CSV files"
        )
    if not os.path.isdir(path.parent):  # noqa: PTH112, as `Path.is_dir` may raise
        raise OsaError(f"cannot write {path}: there is no folder {path.parent}")
    return suffix


def write_building(building: Building, path: Path) -> None:
    """Write a building, unless it would be read back as another one."""
    with _draft_of(path) as draft:
        _write(tables_of(building), draft, "Change or add rows as you need.")
        _check_reads_back(building, draft, path)


def write_tables(tables: Sequence[Table], path: Path, opening: str) -> None:
    """Write sheets that are still to be filled in. The sheet of help begins with `opening`."""
    with _draft_of(path) as draft:
        _write(tables, draft, opening)


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """A file or folder of the same name to write, which is moved to `path` once it is whole."""
    try:
        with tempfile.TemporaryDirectory(prefix=".osa-", dir=path.parent) as folder:
            yield Path(folder, path.name)
            check_new(path, (".xlsx",))
            Path(folder, path.name).rename(path)
    except OSError as error:
        raise OsaError(f"cannot write {path}: {error.strerror or error}") from None


def _write(tables: Sequence[Table], path: Path, opening: str) -> None:
    if path.suffix:
        write_xlsx(tables, path, opening)
        return
    path.mkdir()
    for table in tables:
        file = path / f"{table.name.lower().replace(' ', '-')}.csv"
        # The byte-order mark is what tells Excel that the file is UTF-8.
        with file.open("w", encoding="utf-8-sig", errors="replace", newline="") as out:
            csv.writer(out).writerows(map(_csv_cell, row) for row in (table.headings, *table.rows))


def _csv_cell(value: Value) -> str:
    """An apostrophe stops a spreadsheet from running a text as a formula. The reader drops it."""
    if not isinstance(value, str):
        return f"{value:f}"
    return f"'{value}" if value.lstrip("'").startswith(_FORMULA_STARTS) else value


def _check_reads_back(building: Building, draft: Path, path: Path) -> None:
    """The reader tidies names and refuses some wishes that a numbered file can hold."""
    try:
        with collected_warnings():
            is_same = read_building(draft).content() == building.content()
    except InputError as error:
        raise OsaError(f"{path} is not written, as it could not be read: {error.cause}") from None
    if not is_same:
        raise OsaError(f"{path} is not written, as it would be read as a different building")
