"""Workbooks and CSV folders, written from lists of rows."""

import csv
import datetime
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from osa_runner.formats.workbook.findings import WorkbookError
from osa_runner.formats.workbook.reader import read_building

PEOPLE = [
    ["name", "area", "group", "room"],
    ["Head", 20, "Office", "1.10"],
    ["Clerk 10", 8, "Finance", "007"],
    ["Clerk 2", 8, "Finance", "-1147"],
    ["Bursar", 12, "Finance", "007"],
    ["Lecturer", 12, "Teaching", "02.03.015B"],
    ["Visitor", 6],
]
ROOMS = [
    ["name", "floor", "area", "neighbours", "use"],
    ["007", "G", 28, "008"],
    ["008", "G", 12],
    ["1.10", "Level 2", 20, "02.03.015B"],
    ["02.03.015B", "Level 2", 10],
    ["-1147", "-1", 9, "", "no"],
]
WISHES = [
    ["who", "wish", "with", "must", "weight"],
    ["Head", "alone", "", "yes"],
    ["Finance", "same floor", "", "no", 25],
    ["Lecturer", "next to", "Head"],
]
TABLES = {"People": PEOPLE, "Rooms": ROOMS, "Wishes": WISHES}
"""The rows of `named.DEPARTMENT`."""


class Formatted(NamedTuple):
    number: float
    code: str


class Formula(NamedTuple):
    text: str
    value: object


class Merged(NamedTuple):
    value: object
    height: int
    width: int = 1


def xlsx(path, tables=TABLES, hidden=()):
    """`hidden` has pairs of a sheet and a row's number."""
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm", "in_memory": True}) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Formatted):
                        style = book.add_format({"num_format": cell.code})
                        sheet.write_number(row, column, cell.number, style)
                    elif isinstance(cell, Formula):
                        sheet.write_formula(row, column, cell.text, None, cell.value)
                    elif isinstance(cell, Merged):
                        last = row + cell.height - 1, column + cell.width - 1
                        sheet.merge_range(row, column, *last, cell.value)
                    elif isinstance(cell, str):
                        if cell:
                            sheet.write_string(row, column, cell)
                    else:
                        sheet.write(row, column, cell)
        for name, row in hidden:
            book.get_worksheet_by_name(name).set_row(row - 1, None, None, {"hidden": True})
    return path


def csv_folder(path, tables=TABLES, delimiter=",", encoding="utf-8"):
    path.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (path / f"{name.lower()}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def ods(path, tables=TABLES):
    """A row or a cell that is bytes is written as it is."""
    body = "".join(
        f'<table:table table:name="{name}">{"".join(map(_ods_row, rows))}</table:table>'
        for name, rows in tables.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def _ods_row(row):
    if isinstance(row, bytes):
        return row.decode()
    return f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>"


def _ods_cell(cell, more=""):
    if isinstance(cell, bytes):
        return cell.decode()
    if isinstance(cell, Merged):
        return _ods_cell(cell.value, f'table:number-rows-spanned="{cell.height}"')
    if cell == "":
        return "<table:table-cell/>"
    if isinstance(cell, datetime.date):
        kind = f'"date" office:date-value="{cell}"'
    else:
        kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
    text = f"<text:p>{escape(str(cell))}</text:p>"
    return f"<table:table-cell office:value-type={kind} {more}>{text}</table:table-cell>"


def read(path):
    """The building, and its warnings without the path in front."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        building = read_building(path)
    return building, [str(warning.message).removeprefix(f"{path}: ") for warning in caught]


def faults(path):
    """Each fault as text."""
    with pytest.raises(WorkbookError) as caught:
        read(path)
    return list(map(str, caught.value.faults))


def book(write=xlsx, **tables):
    """A file with these sheets. People and Rooms are the smallest ones unless they are given."""
    least = {
        "People": [["name", "area"], ["Head", 10]],
        "Rooms": [["name", "floor", "area"], ["A", "G", 10]],
    }
    return write(Path("dept" + {xlsx: ".xlsx", ods: ".ods"}.get(write, "")), least | tables)
