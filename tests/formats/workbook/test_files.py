"""Files that are damaged, too large, or not what their names say."""

import random
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from named import DEPARTMENT
from osa_runner.errors import InputError
from osa_runner.formats.workbook import people, spreadsheet
from sheets import PEOPLE, ROOMS, TABLES, book, csv_folder, faults, ods, read, xlsx

COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def refusal(path):
    with pytest.raises(InputError) as caught:
        read(path)
    return caught.value.cause


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b"name,area\n", "this is not a workbook, whatever its name says"),
        (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (COMPOUND, "the format of Excel 2003"),
        (b"PK\x03\x04 and no more", "damaged or cut off"),
    ],
)
def test_what_is_no_workbook_gets_a_message(data, cause):
    Path("a.xlsx").write_bytes(data)
    assert cause in refusal(Path("a.xlsx"))


@pytest.mark.parametrize(
    ("part", "cause"),
    [("word/document.xml", "this is no .xlsx or .ods"), ("META-INF/manifest.xml", "a password")],
)
def test_other_archives_get_a_message(part, cause):
    with zipfile.ZipFile("a.ods", "w") as archive:
        archive.writestr(part, "<manifest:encryption-data/>")
    assert cause in refusal(Path("a.ods"))


def test_the_content_decides_the_format():
    assert read(ods(Path("a.xlsx")))[0] == read(xlsx(Path("a.ods")))[0] == DEPARTMENT


def test_missing_and_doubled_sheets_are_named():
    assert faults(xlsx(Path("a.xlsx"), {"Staff": PEOPLE, "Employees": PEOPLE, "Sheet3": []})) == [
        "the sheets 'Staff', 'Employees' may each be People; give that name to just one",
        "no sheet is named Rooms; it has 'Staff', 'Employees', 'Sheet3'",
    ]


def test_a_plan_is_told_from_a_building():
    path = xlsx(Path("a.xlsx"), {"Plan": PEOPLE, "Rooms": ROOMS})
    assert refusal(path).startswith("this is a plan, not a building")


def test_a_far_cell_is_refused_before_its_sheet_is_loaded():
    with xlsxwriter.Workbook("a.xlsx") as workbook:
        sheet = workbook.add_worksheet("People")
        sheet.write("A1", "name")
        sheet.write("XFD1048576", "stray")
    assert "reaches to row 1048576 and column XFD" in refusal(Path("a.xlsx"))
    gap = b'<table:table-row table:number-rows-repeated="1048574"></table:table-row>'
    far = [b'<table:table-cell table:number-columns-repeated="16383"/>', "stray"]
    assert "reaches to row 1048576 and column XFD" in refusal(book(ods, Notes=[["x"], gap, far]))


def test_the_unpacked_size_and_the_rows_are_limited(monkeypatch):
    path = book(**TABLES)
    monkeypatch.setattr(people, "MAX_ENTITIES", 2)
    assert faults(path) == ["People, row 4: more than the limit of 2 people"]
    monkeypatch.setattr(spreadsheet, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2**20))
    assert refusal(path) == "unpacked, it is larger than the limit of 1 MiB"


def test_opendocument_has_errors_formats_and_comments_of_its_own():
    def cell(attributes, content):
        return f"<table:table-cell {attributes}>{content}</table:table-cell>".encode()

    comment = "<office:annotation><text:p>Ask first</text:p></office:annotation>"
    seven = cell('office:value-type="float" office:value="7"', f"{comment}<text:p>007</text:p>")
    header = ["name", "floor", "area", "use"]
    empty = cell('table:formula="of:=T(0)"', "<text:p/>")
    assert read(book(ods, Rooms=[header, [seven, "G", 1, empty]]))[0].rooms[0].name == "007"
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    row = ["A", cell('table:formula="of:=1"', ""), 1, cell(error, "<text:p>#N/A</text:p>")]
    first, second = faults(book(ods, Rooms=[header, row]))
    assert first.startswith("Rooms, row 2, column B: the formula has no saved value")
    assert second == "Rooms, row 2, column D: the cell shows the error '#N/A'"


def test_a_stray_quotation_mark_swallows_no_rows():
    folder = book(csv_folder)
    (folder / "people.csv").write_text('area,name\n1,"Head\n1,Clerk\n')
    assert "a quotation mark is never closed" in refusal(folder)


@pytest.mark.parametrize("write", [xlsx, ods])
def test_damage_inside_a_workbook_gives_a_building_or_a_message(write):
    rng = random.Random(0)
    with zipfile.ZipFile(book(write, **TABLES)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(150):
        name = rng.choice([name for name in parts if "theme" not in name and "Props" not in name])
        data = bytearray(parts[name])
        start = rng.randrange(len(data))
        data[start : start + rng.choice([1, 1, 9])] = rng.choice([b"", b"9", b"-", b"e", b"999999"])
        with zipfile.ZipFile("b.xlsx", "w") as archive:
            for part, content in (parts | {name: bytes(data)}).items():
                archive.writestr(part, content)
        try:
            assert read(Path("b.xlsx"))[0].people
        except InputError as error:
            assert error.cause


def test_a_cell_that_is_repeated_a_million_times_is_refused():
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    rows = f'<table:table-row table:number-rows-repeated="1001">{cell}</table:table-row>'
    assert "1,000,000 filled cells" in refusal(book(ods, People=[rows.encode()]))
