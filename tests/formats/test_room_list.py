"""COBie workbooks and Revit schedules: every row is taken or accounted for."""

from collections import Counter
from pathlib import Path

import pytest
import xlsxwriter

from osa_runner.errors import OsaError
from osa_runner.formats.room_list.choosing import OTHER_CATEGORY, categories_of, choose
from osa_runner.formats.room_list.reader import read_room_list

REVIT = [
    ["Room Schedule", "", "", ""],
    ["Number", "Name", "Level", "Area"],
    ["", "", "", ""],
    ["Level 1", "", "", ""],
    ["007", "Office", "Level 1", "100 SF"],
    ["1.10", "office", "Level 1", "1,000 SF"],
    ["102", "Corridor", "Level 1", "250 SF"],
    ["102", "Office", "Level 1", "200 SF"],
    ["103", "Office", "Level 1", "Not Enclosed"],
    ["Level 1: 5", "", "", "1550 SF"],
    ["Grand total: 5", "", "", "1550 SF"],
]


def listed(text):
    Path("rooms.csv").write_text(text, encoding="utf-8")
    return read_room_list(Path("rooms.csv"))


def workbook(**sheets):
    with xlsxwriter.Workbook("rooms.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return read_room_list(Path("rooms.xlsx"))


def cobie(unit):
    return workbook(
        Facility=[["Name", "LinearUnits", "AreaUnits"], ["Annex", "millimeters", unit]],
        Space=[
            ["Name", "Category", "FloorName", "Description", "RoomTag", "GrossArea", "NetArea"],
            ["A1", "13-15 11: Office", "Ground", "Corner", "n/a", 120, 100],
            [102, "13-15 11: Office", "Ground", "n/a", "East 2", 200, "n/a"],
            ["A3", "n/a", "n/a", "n/a", "n/a", 10, 10],
        ],
    )


def taken(choice):
    return [(row.name, row.area / 10_000) for row in choice.taken]


@pytest.mark.parametrize(("delimiter", "encoding"), [("\t", "utf-16"), (",", "utf-8-sig")])
def test_a_schedule_as_revit_exports_it(delimiter, encoding):
    lines = (delimiter.join(f'"{cell}"' for cell in row) + "\r\n" for row in REVIT)
    Path("rooms.txt").write_bytes("".join(lines).encode(encoding))
    rooms = read_room_list(Path("rooms.txt"))
    assert [(c.heading, c.name, c.rows, c.usable) for c in categories_of(rooms)] == [
        ("Name", "Corridor", 1, 1),
        ("Name", "Office", 4, 3),
    ]
    choice = choose(rooms, ["OFFICE"])
    assert taken(choice) == [("007", 9.2903), ("1.10", 92.903), ("102 (row 8)", 18.5806)]
    assert [(row.number, row.fault) for row in choice.left_out] == [
        (4, "it is a heading or a total"),
        (7, OTHER_CATEGORY),
        (9, "the area 'Not Enclosed' is not a number"),
        (10, "it is a heading or a total"),
        (11, "it is a heading or a total"),
    ]
    assert rooms.notes[0] == "Row 1, 'Room Schedule', is taken for a title."


def test_a_schedule_that_was_saved_as_a_workbook():
    assert len(choose(workbook(Schedule=REVIT), ["*"]).taken) == 4


def test_decimal_commas_and_a_missing_unit():
    rows = listed("Name;Level;Area\nA;1;12,5 m²\nB;1;9\nC;1;9 cm²\n").rows
    assert [row.area for row in rows] == [125_000, 90_000, 0]
    assert not rows[0].guesses
    assert rows[1].guesses[0].startswith("no unit is given")
    assert "neither in square metres nor in square feet" in rows[2].fault


def test_only_a_name_that_can_be_nothing_else_is_joined_up():
    rooms = listed(
        "Level,Name,Area (m²),Category\n"
        "L1,Hall,10,Open\n"
        "L1,Desk, east,20,Open\n"
        "L1,Desk, west,30,\n"
        "L1,Atrium,1,230,Open\n"
        "L1,Atrium,1,230,\n"
        "L2, north,Store,40,Open\n"
        "L1,Shaft,50,Duct, air\n"
    )
    choice = choose(rooms, [])
    assert taken(choice) == [("Hall", 10), ("Desk, east", 20), ("Desk, west", 30)]
    assert [bool(row.guesses) for row in choice.taken] == [False, True, True]
    assert [row.number for row in choice.left_out if "more cells" in row.fault] == [5, 6, 7, 8]


def test_a_row_for_several_rooms_is_not_taken_for_one():
    rows = listed("Name,Level,Area,Count\nOffice,1,90 m²,6\nHall,1,30 m²,1\nTotal,1,120 m²,\n").rows
    assert "several rooms" in rows[0].fault
    assert [row.fault for row in rows[1:]] == ["", "it is a heading or a total"]


@pytest.mark.parametrize(
    ("unit", "areas"), [("squaremeters", (100, 200)), ("Square Feet", (9.2903, 18.5806))]
)
@pytest.mark.parametrize("category", ["office", "13-15 11", "13-15 11: Office", "13-15*"])
def test_cobie_takes_its_unit_from_the_facility(unit, areas, category):
    choice = choose(cobie(unit), [category, "(none)"])
    assert taken(choice) == list(zip(("A1", "102"), areas, strict=True))
    assert [row.description for row in choice.taken] == ["Corner", "East 2"]
    assert choice.taken[1].guesses == ("there is no net area, so the gross area is taken",)
    assert [row.fault for row in choice.left_out] == ["it has no floor"]


def test_what_cannot_be_read_is_refused_with_its_place():
    with pytest.raises(OsaError, match=r"Facility, row 2, column C: .* not 'squaremillimeters'"):
        cobie("squaremillimeters")
    with pytest.raises(OsaError, match=r"^rooms\.csv: row 1: the header has no column 'level'"):
        listed("Number,Name,Area\n1,Office,9\n")
    with pytest.raises(OsaError, match="no column 'number' or 'name'"):
        listed("Level,Area\n1,9\n")
    with pytest.raises(OsaError, match="with a sheet Space"):
        workbook(One=REVIT, Two=REVIT)
    with pytest.raises(OsaError, match="did you mean 'office'"):
        choose(cobie("n/a"), ["Ofice"])


def test_the_public_cobie_sample(shared):
    rooms = read_room_list(shared / "buildings/cobie-duplex.xlsx")
    choice = choose(rooms, ["*"])
    assert len(choice.taken) == 21
    assert [(row.number, row.fault) for row in choice.left_out] == [(23, "the area is 0")]
    assert sum(row.area for row in choose(rooms, ["Bedroom"]).taken) == 1_045_940


def test_the_public_revit_sample(shared):
    rooms = read_room_list(shared / "buildings/revit-room-export.csv")
    choice = choose(rooms, ["*"])
    assert len(rooms.rows) == 779
    assert len({row.name.casefold() for row in choice.taken}) == 674
    assert sorted(Counter(row.fault for row in choice.left_out).values()) == [7, 98]
    assert [(row.number, row.area) for row in choice.taken if row.guesses] == [
        (404, 102_193),
        (718, 502_605),
    ]
    assert len(choose(rooms, ["clinical"]).taken) == 194
