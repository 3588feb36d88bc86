"""Names are text, even where a spreadsheet has made numbers or dates of them."""

from datetime import date, time

import pytest

from osa_runner.formats.workbook.number_formats import formatted
from osa_runner.formats.workbook.suggestions import Suggestions
from sheets import Formatted, book, csv_folder, faults, ods, read, xlsx


def seated(cell, *rooms, write=xlsx):
    return book(
        write,
        People=[["name", "area", "room"], ["Head", 1, cell]],
        Rooms=[["name", "floor", "area"], *([name, "G", 1] for name in rooms)],
    )


@pytest.mark.parametrize(
    ("write", "cell", "name"),
    [
        *((write, 7, "007") for write in (xlsx, ods, csv_folder)),
        *((write, 1.1, "1.10") for write in (xlsx, ods, csv_folder)),
        (xlsx, date(2026, 2, 1), "1-2"),
        (ods, date(2026, 1, 2), "1-2"),
        (xlsx, date(1945, 3, 1), "3/45"),
        (xlsx, date(2026, 3, 4), "MAR4"),
        (xlsx, date(2015, 3, 2), "02.03.15"),
        (xlsx, time(1, 30), "1:30"),
        (xlsx, 2000, "2E3"),
        (csv_folder, "02-Jan", "1-2"),
    ],
)
def test_a_changed_name_is_matched_with_a_warning(write, cell, name):
    building, (warning,) = read(seated(cell, name, "8", "1.11", "5-6", write=write))
    assert building.people[0].room == name
    assert f"is read as the room '{name}'" in warning


@pytest.mark.parametrize(
    ("cell", "rooms", "cause"),
    [
        (1.1, ["1.1", "1.10"], "the number 1.1 may be '1.1' or '1.10'; format the column as Text"),
        (7, ["07", "007"], "the number 7 may be '07' or '007'"),
        (date(2026, 2, 1), ["1-2", "2-1"], "the date or time 2026-02-01 may be '1-2' or '2-1'"),
        (date(2026, 2, 1), ["A"], "the spreadsheet has turned this name into a date or time"),
        ("1.10", ["1.1"], "there is no room '1.10'; did you mean '1.1'?"),
    ],
)
def test_a_changed_name_that_is_not_clear_is_a_fault(cell, rooms, cause):
    (fault,) = faults(seated(cell, *rooms))
    assert fault.startswith(f"People, row 2, column C: {cause}")


def test_text_is_taken_at_its_word():
    assert read(seated("1.1", "1.10", "1.1"))[0].people[0].room == "1.1"


def test_a_number_is_named_as_its_format_shows_it():
    cells = [Formatted(7, "000"), Formatted(1.1, "0.00"), Formatted(1.25, "0"), 101, -1147]
    building, warnings = read(seated("007", *cells))
    assert [room.name for room in building.rooms] == ["007", "1.10", "1.25", "101", "-1147"]
    assert warnings == []


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (205, r"0\-00", "2-05"),
        (7, '"R"000;[Red]0', "R007"),
        (101102, "#,##0", "101,102"),
        (90, 'General" sq ft"', "90 sq ft"),
        (-1.5, "0.00_)", "-1.50"),
        (0.5, "0%", "0.5"),
        (7, "@", "7"),
    ],
)
def test_number_formats(number, code, text):
    assert formatted(number, code) == text


def test_a_room_whose_own_name_was_changed_is_a_fault():
    first, second = faults(seated("", date(2026, 2, 1), 1.1, 1.10))
    assert first.startswith("Rooms, row 2, column A: the spreadsheet has turned this name into a")
    assert "'1.1' is also the name in row 3" in second and "has lost a zero" in second


def test_references_ignore_case_spaces_and_unicode_forms():
    building, warnings = read(
        book(
            People=[
                ["name", "area", "group", "room"],
                [" Café\xa0 Manager\u200b", 1, "Finance", "a\u20111"],
                ["Dean's Clerk", 1, "FINANCE", "new"],
                ["Bursar", 1, "Finance", "-"],
            ],
            Rooms=[["name", "floor", "area", "neighbours"], ["A-1", "G", 1], ["B", "G", 1, "A-1"]],
            Wishes=[
                ["who", "wish", "with"],
                ["cafe\u0301 manager", "Next To", "dean\u2019s clerk"],
            ],
        )
    )
    assert [(p.group, p.room) for p in building.people] == [("Finance", r) for r in ("A-1", "", "")]
    assert (building.wishes[0].who, building.wishes[0].other) == ("Café Manager", "Dean's Clerk")
    assert warnings == []


def test_floors_that_are_spelt_nearly_alike_are_one_with_a_warning():
    floors = ["Level 1", "level01", "Level 1", "1", "-1", "10", "1 0"]
    rooms = [["name", "floor", "area"], *([f"R{n}", floor, 1] for n, floor in enumerate(floors))]
    building, warnings = read(book(Rooms=rooms))
    assert [room.floor for room in building.rooms] == ["Level 1"] * 3 + floors[3:]
    assert warnings == [
        "Rooms, row 3: the floor 'level01' is read as 'Level 1'",
        "Rooms, row 5: '1' and 'Level 1' are read as two floors; if they are one, write them alike",
    ]


def test_two_people_with_one_name_are_never_merged():
    assert faults(book(People=[["name", "area"], ["Clerk 1", 1], ["B", 1], ["clerk  1", 1]])) == [
        "People, row 4, column A: 'clerk 1' is also the name in row 2; "
        "give each person a name of its own"
    ]


@pytest.mark.parametrize(
    ("cell", "neighbours"),
    [
        ("101; 102;", ("101", "102")),
        ("101,102\n101", ("101", "102")),
        ("Lab, north; 101", ("Lab, north", "101")),
        (Formatted(101102, "#,##0"), ("101", "102")),
        (101, ("101",)),
        ("none", ()),
    ],
)
def test_neighbours(cell, neighbours):
    others = ([name, "G", 1] for name in (101, 102, "Lab, north"))
    rooms = [["name", "floor", "area", "neighbours"], ["A", "G", 1, cell], *others]
    building, warnings = read(book(Rooms=rooms))
    assert (building.rooms[0].neighbours, warnings) == (neighbours, [])


def test_a_suggestion_is_found_among_thousands():
    suggestions = Suggestions([*(f"Lecturer {n}" for n in range(5000)), "Head of School", "Office"])
    assert suggestions.hint("Lecterer 4321") == "; did you mean 'Lecturer 4321'?"
    assert suggestions.hint("School, Head of") == "; did you mean 'Head of School'?"
    assert suggestions.hint("Finance") == ""
    assert Suggestions(["1.10", "1.11", "2.05"]).hint("1.12") == "; did you mean '1.10' or '1.11'?"


def test_a_date_among_the_rooms_of_a_csv_file_gets_a_warning():
    assert read(seated("", "02-Jan", "02.03.15", write=csv_folder))[1] == [
        "rooms.csv, row 2: '02-Jan' may be a name that a spreadsheet has turned into a date"
    ]
