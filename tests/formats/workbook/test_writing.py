"""What is written reads back as the same building, and a spreadsheet runs none of it."""

import csv
import re
import shutil
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from named import DEPARTMENT, buildings, person, room, wish
from osa_runner.errors import OsaError
from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook.reader import read_building
from osa_runner.formats.workbook.writing.help_sheet import solve_command
from osa_runner.formats.workbook.writing.writer import write_building
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Kind
from osa_runner.problem.numbering import instance_of
from support import AWKWARD_NAME

pytestmark = pytest.mark.filterwarnings("error")
either_format = pytest.mark.parametrize("name", ["site.xlsx", "site"])

AWKWARD_NAMES = (
    *("007", "7", "1.10", "1.1", "-1147", "1-2", "1e3", "TRUE", "=1+1", "'=1+1", "+44", "@desk"),
    *('="a"', "{=A1}", "'t Hof", "Lab, east", 'The "Cave"', "<r>x</r>", "_x000D_", "Büro 会议"),
    *("mailto:desk", AWKWARD_NAME),
)
DOUBTS_ON_CONTENT = (
    "has a neighbour",
    "repeats row",
    "in both columns",
    "has one member",
    "named in just one row",
)
"""The reader rightly warns of these in a random building, however it is written."""


def digest(building):
    return instance_of(building, "site").digest


def part(path, name):
    with zipfile.ZipFile(path) as archive:
        return ElementTree.fromstring(archive.read(f"xl/{name}.xml"))


def sheet_part(path, name):
    number = CalamineWorkbook.from_path(path).sheet_names.index(name) + 1
    return part(path, f"worksheets/sheet{number}")


@either_format
@settings(max_examples=40)
@given(building=buildings())
def test_a_building_reads_back_with_the_same_digest(name, building):
    shutil.rmtree("out", ignore_errors=True)
    Path("out").mkdir()
    write_building(building, Path("out", name))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*({'|'.join(DOUBTS_ON_CONTENT)})")
        assert digest(read_building(Path("out", name))) == digest(building)


@either_format
def test_someone_may_take_half_a_seat(name):
    building = Building((person("Head"), person("Visitor", 0.5)), (room("1"),), by_seats=True)
    write_building(building, Path(name))
    assert read_building(Path(name)) == building


@either_format
def test_awkward_names_stay_as_they_are(name):
    building = Building(
        tuple(person(text, 1.2345, "=Team", text) for text in AWKWARD_NAMES),
        tuple(room(text, "-1", 1.25, AWKWARD_NAMES[:-1]) for text in AWKWARD_NAMES),
        tuple(wish(text, Kind.ALLOCATION, text, weight=0.000001) for text in AWKWARD_NAMES),
    )
    write_building(building, Path(name))
    read = read_building(Path(name))
    assert (read.people, read.wishes) == (building.people, building.wishes)
    assert digest(read) == digest(building)
    if name == "site":
        for file in Path(name).iterdir():
            cells = [c for row in csv.reader(file.read_text("utf-8").splitlines()) for c in row]
            assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    else:
        for sheet in ("People", "Rooms", "Wishes"):
            xml = sheet_part(name, sheet)
            assert not xml.findall(".//{*}f") + xml.findall(".//{*}hyperlink")


def test_the_sheets_have_the_usual_words_in_their_first_row():
    write_building(DEPARTMENT, Path("site.xlsx"))
    book = CalamineWorkbook.from_path("site.xlsx")
    assert book.sheet_names == ["Help", "People", "Rooms", "Wishes"]
    people, rooms, wishes = (book.get_sheet_by_index(n).to_python() for n in (1, 2, 3))
    assert people[:2] == [["name", "area", "group", "room"], ["Head", 20, "Office", "1.10"]]
    assert rooms[0] == ["name", "floor", "area", "neighbours", "use"]
    assert rooms[-1] == ["-1147", "-1", 9, "", "no"]
    assert wishes[0] == ["who", "wish", "with", "must", "weight"]
    assert wishes[2] == ["Finance", "same floor", "", "no", 25]
    told = str(book.get_sheet_by_name("Help").to_python())
    assert "osa solve site.xlsx -o plan.xlsx" in told
    assert "A room may be overfilled, at a cost of 2 for each square metre" in told
    assert "costs its weight for each member who breaks it" in told


@pytest.mark.parametrize(
    ("sheet", "text_columns", "lists"),
    [
        ("People", "ACD", {"D": "warning"}),
        ("Rooms", "ABDE", {"E": None}),
        ("Wishes", "ABCD", {"A": "warning", "B": None, "C": "warning", "D": None}),
    ],
)
def test_whole_columns_are_text_and_have_hints_and_lists(sheet, text_columns, lists):
    write_building(DEPARTMENT, Path("site.xlsx"))
    xml = sheet_part("site.xlsx", sheet)
    formats = [xf.get("numFmtId") for xf in part("site.xlsx", "styles").find("{*}cellXfs")]
    letters = {
        chr(ord("A") + number - 1): formats[int(column.get("style"))]
        for column in xml.find("{*}cols")
        for number in range(int(column.get("min")), int(column.get("max")) + 1)
    }
    assert "".join(letter for letter, code in letters.items() if code == "49") == text_columns
    rules = {rule.get("sqref"): rule for rule in xml.find("{*}dataValidations")}
    assert list(rules) == [f"{letter}2:{letter}1048576" for letter in letters]
    assert all(rule.get("prompt") for rule in rules.values())
    offered = {at[0]: rule for at, rule in rules.items() if rule.get("type") == "list"}
    assert {at: rule.get("errorStyle") for at, rule in offered.items()} == lists
    assert xml.find(".//{*}pane").get("topLeftCell") == "A2"
    if sheet == "Wishes":
        assert offered["B"][0].text.strip('"').split(",") == list(WISH_WORDS.values())


def test_no_list_refers_to_a_row_of_the_example():
    """Deleting that row would break the list."""
    write_building(DEPARTMENT, Path("site.xlsx"))
    formulas = [*part("site.xlsx", "workbook").find("{*}definedNames")]
    formulas += sheet_part("site.xlsx", "Wishes").findall(".//{*}formula1")
    rows = {row for formula in formulas for row in re.findall(r"[A-Z]\$?(\d+)", formula.text)}
    assert rows == {"1", "100001"}


@either_format
@pytest.mark.parametrize(
    ("other", "cause"), [("HEAD", "is also the name in row 2"), ("A  B", "a different building")]
)
def test_a_building_that_would_not_read_back_is_not_written(name, other, cause):
    building = replace(DEPARTMENT, people=(*DEPARTMENT.people, person(other)))
    with pytest.raises(OsaError, match=cause):
        write_building(building, Path(name))
    assert list(Path().iterdir()) == []


def test_a_cell_that_excel_would_cut_short_is_refused():
    names = [f"{number} {'x' * 200}" for number in range(200)]
    building = Building((person("Head"),), (room("Hall", neighbours=names), *map(room, names)))
    with pytest.raises(OsaError, match="Rooms, row 2, neighbours has more"):
        write_building(building, Path("site.xlsx"))
    write_building(building, Path("site"))


def test_the_next_command_can_be_pasted():
    assert solve_command(Path("our site.xlsx")) == 'osa solve "our site.xlsx" -o plan.xlsx'
    assert solve_command(Path("plan.xlsx")) == "osa solve plan.xlsx -o new-plan.xlsx"
    assert solve_command(Path("-1.xlsx")) == "osa solve ./-1.xlsx -o plan.xlsx"
