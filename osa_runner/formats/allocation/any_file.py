"""Reading a user's allocation, whether it has names or ids.

An instance with names has ids too, but only we know them. A file is read by those only if nothing
in it could be a name, since a room may well be called 7 or -1.
"""

from __future__ import annotations

from pathlib import Path

from osa_runner.errors import InputError, warn
from osa_runner.formats.allocation.by_name import PLAN_COLUMNS, START_COLUMNS, Directory, rooms_in
from osa_runner.formats.allocation.layout import CourseLayout, detect
from osa_runner.formats.allocation.plan_file import PAGE
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.allocation.writer import REPORT_TITLES
from osa_runner.formats.text import read_bytes, read_text
from osa_runner.formats.workbook.cells import Sheet, text_cell
from osa_runner.formats.workbook.csv_sheet import read_csv
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import word_key
from osa_runner.formats.workbook.table import Table, find_table
from osa_runner.formats.workbook.vocabulary import PLAN_SHEET
from osa_runner.paths import SPREADSHEET_SUFFIXES
from osa_runner.problem.instance import NEWCOMER, Instance, Ints


def read_rooms(path: Path, instance: Instance, *, partial: bool = False) -> Ints:
    """Each entity's room index, from a plan's workbook or from any layout of text.

    With `partial` the file is a start, in which some entities may have no room.
    """
    if path.suffix.lower() == PAGE:
        raise InputError(path, None, "a page cannot be read back; write the plan as .xlsx")
    is_text = path.suffix.lower() not in SPREADSHEET_SUFFIXES
    if is_text and not instance.names:
        return read_allocation(path, instance, partial=partial)
    columns = START_COLUMNS if partial else PLAN_COLUMNS
    sheet = (_report_sheet(path) or read_csv(path, columns)) if is_text else _plan_sheet(path)
    findings, directory = Findings(path), Directory(instance)
    table = find_table(sheet, columns, ["name", "room"], findings)
    if is_text and (_has_only_ids(table, directory) if table else _is_course_format(path)):
        warn(
            f"{path} has numbers in place of names. They are read as the ids that {instance.name} "
            "has in the numbered format, which change when a person or a room is added or renamed"
        )
        return read_allocation(path, instance, partial=partial)
    rooms = rooms_in(table, instance, directory, partial=partial) if table else None
    findings.report()
    if rooms is None or (rooms == NEWCOMER).all():
        raise InputError(path, None, f"nobody in {instance.name} gets a room from this file")
    return rooms


def _plan_sheet(path: Path) -> Sheet:
    from osa_runner.formats.workbook.spreadsheet import Spreadsheet

    workbook = Spreadsheet(path)
    names = workbook.sheet_names
    found = [name for name in names if word_key(name) == word_key(PLAN_SHEET)] or names
    if len(found) != 1:
        cause = f"no sheet is named {PLAN_SHEET}; give that name to the sheet of names and rooms"
        raise InputError(path, None, cause)
    return workbook.sheet(found[0])


def _report_sheet(path: Path) -> Sheet | None:
    """The part of a report that has the allocation. It ends at an empty line."""
    if not read_bytes(path).startswith(REPORT_TITLES.encode()):
        return None
    titles, *lines = read_text(path).partition("\n\n")[0].split("\n")
    records = [titles.split(), *(line.split("\t") for line in lines)]
    rows = {
        row: {
            column: cell for column, text in enumerate(record, 1) if (cell := text_cell(text)).text
        }
        for row, record in enumerate(records, 1)
    }
    return Sheet(path, path.name, {row: cells for row, cells in rows.items() if cells})


def _has_only_ids(table: Table, directory: Directory) -> bool:
    return bool(table.rows) and all(
        row.cell("name").text.isdecimal()
        and not directory.person_lookup.candidates(row.cell("name"))
        and not directory.room_lookup.candidates(row.cell("room"))
        for row in table.rows
    )


def _is_course_format(path: Path) -> bool:
    """That layout has only ids, by its definition."""
    try:
        return isinstance(detect(read_text(path), str(path)), CourseLayout)
    except InputError:
        return False
