"""Sheets as people keep them."""

from pathlib import Path

import pytest

from named import DEPARTMENT, person, room
from sheets import PEOPLE, ROOMS, TABLES, WISHES, Merged, book, csv_folder, faults, ods, read, xlsx

every_format = pytest.mark.parametrize("write", [xlsx, ods, csv_folder])


@every_format
def test_a_clean_workbook_gives_its_building_and_no_warning(write):
    building, warnings = read(book(write, **TABLES))
    assert (building, warnings) == (DEPARTMENT, [])
    sheet = "wishes.csv" if write is csv_folder else "Wishes"
    assert [wish.place for wish in building.wishes] == [f"{sheet}, row {n}" for n in (2, 3, 4)]


@every_format
def test_titles_gaps_synonyms_and_other_columns_change_nothing(write):
    def untidy(rows, header):
        body = [["", "x", *(row + [""] * 5)[: len(header)][::-1]] for row in rows[1:]]
        head = ["", "Notes", *header[::-1]]
        return [["Staff"], ["", "Kept by:", "the office"], [], head, body[0], [], head, *body[1:]]

    building, warnings = read(
        book(
            write,
            People=untidy(PEOPLE, [" Full\xa0Name ", "Area needed (m²)", "TEAM", "Current_Room"]),
            Rooms=untidy(ROOMS, ["Room no.", "Level", "AreaSqm", "Adjacent to", "In use?"]),
            Wishes=untidy(WISHES, ["Person", "Constraint", "With", "Must (yes/no)", "Penalty"]),
        )
    )
    assert (building, warnings) == (DEPARTMENT, [])
    assert building.wishes[1].place.endswith("row 8")


def test_sheets_go_by_synonyms_in_any_order():
    tables = {"Notes": [["x"]], "preferences": WISHES, "OFFICES": ROOMS, "Staff list 2026": PEOPLE}
    assert read(xlsx(Path("a.xlsm"), tables)) == (DEPARTMENT, [])


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16")])
def test_csv_has_any_delimiter_encoding_and_letter_case(delimiter, encoding):
    tables = {name: [["Finance, Teaching, and others"], *rows] for name, rows in TABLES.items()}
    folder = csv_folder(Path("d"), tables, delimiter, encoding)
    (folder / "people.csv").rename(folder / "People.CSV")
    assert read(folder) == (DEPARTMENT, [])


def test_a_csv_row_that_its_commas_have_shifted_is_a_fault():
    folder = book(csv_folder)
    (folder / "people.csv").write_text("name,area\nHead,12,5\n")
    (fault,) = faults(folder)
    assert fault.startswith("people.csv, row 2, column C: the row has more cells than the header")


def test_a_lone_column_of_names_keeps_its_commas():
    folder = book(csv_folder, Rooms=[["name", "floor", "seats"], ["A", 1, 2]])
    (folder / "people.csv").write_text('name\nHead, Finance\n="007"\n\'=Clerk\n')
    assert [p.name for p in read(folder)[0].people] == ["Head, Finance", "007", "=Clerk"]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Surname", "First name"], ["Clerk", "Senior"]),
        (["Name", "Surname"], ["Senior", "Clerk"]),
        (["Name", "First name"], ["Clerk", "Senior"]),
        (["Name", "Surname"], ["Senior Clerk", "Clerk"]),
    ],
)
def test_a_name_may_be_in_two_columns(header, row):
    assert read(book(People=[[*header, "area"], [*row, 1]]))[0].people == (person("Senior Clerk"),)


@every_format
@pytest.mark.parametrize(
    "total",
    [
        ["Total", "", 30],
        ["TOTAL AREA:", "", 99],
        ["", "Sum", 30],
        ["", "", 30],
        ["Total East", "", 30],
    ],
)
def test_a_total_is_left_out_with_a_warning(write, total):
    rows = [
        ["name", "floor", "area"],
        ["A", "G", 10],
        ["B", "G", 20],
        [],
        total,
        ["Source: Estates"],
    ]
    building, (note, warning) = read(book(write, Rooms=rows))
    assert [room.name for room in building.rooms] == ["A", "B"]
    assert note.endswith("row 6: left out, as it looks like a note")
    assert "row 5" in warning and warning.endswith("is left out, as it is a total")


def test_subtotals_share_one_warning():
    rows = [["name", "area"], ["A", 1], ["B", 2], ["East total", 3], ["C", 4], ["West total", 4]]
    building, warnings = read(book(People=[*rows, ["Grand total", 7]]))
    assert [person.name for person in building.people] == ["A", "B", "C"]
    assert warnings == [
        "People, row 4: 'East total' is left out, as it is a total (likewise rows 6, 7)"
    ]


def test_real_names_with_total_in_them_are_kept():
    building, warnings = read(
        book(
            People=[["name", "area"], ["Head", 10], ["Sum Tutor", 5], ["Total Quality Lead", 12]],
            Rooms=[["name", "floor", "area"], ["A", 1, 4], ["B", 1, 5], ["Total Lab", 1, 8]],
        )
    )
    assert (len(building.people), len(building.rooms)) == (3, 3)
    assert warnings == [
        "People, row 4: 'Total Quality Lead' is read as a name; delete the row if it is a total",
        "Rooms, row 4: 'Total Lab' is read as a name; delete the row if it is a total",
    ]


@pytest.mark.parametrize("write", [xlsx, ods])
def test_merged_floors_and_groups_hold_for_each_row(write):
    building, warnings = read(
        book(
            write,
            People=[
                ["name", "group", "area"],
                ["A", Merged("X", 2), 1],
                ["B", "", 1],
                ["C", "", 1],
            ],
            Rooms=[["floor", "name", "area"], [Merged("G", 2), "A", 1], ["", "B", 1]],
        )
    )
    assert [person.group for person in building.people] == ["X", "X", ""]
    assert (building.rooms, warnings) == ((room("A"), room("B")), [])


def test_an_empty_floor_and_a_merged_area_are_not_filled_down():
    rooms = [["name", "floor", "area"], ["A", "G", Merged(30, 2)], ["B"]]
    assert faults(book(Rooms=rooms)) == [
        "Rooms, row 3, column B: the floor is missing",
        "Rooms, row 3, column C: the area is merged with the row above; give each row its own",
    ]


def test_groups_that_were_merged_before_saving_as_csv_get_a_warning():
    people = [["name", "area", "group"], ["A", 1, "X"], ["B", 1], ["C", 1, "Y"], ["D", 1]]
    building, (warning,) = read(book(csv_folder, People=people))
    assert [person.group for person in building.people] == ["X", "", "Y", ""]
    assert "each group is named in just one row" in warning


def test_hidden_rows_are_read_with_a_warning():
    building, warnings = read(xlsx(Path("a.xlsx"), hidden=[("People", 3), ("People", 4)]))
    assert building == DEPARTMENT
    assert warnings == [
        "People, row 3: this row is hidden, but it is read like any other (likewise row 4)"
    ]


def test_what_may_have_been_meant_to_be_read_gets_a_warning():
    path = book(
        People=[["Clerk", 8], ["name", "area", "Room in May", "Email"], ["Head", 1, "B"]],
        Rooms=[["Room no", "Room name", "area", "Neigbours", "use"], [1, "Lab", 1, 1, "Office"]],
        Whishes=WISHES,
    )
    assert read(path)[1] == [
        "the sheet 'Whishes' is not read; if it has wishes, name it Wishes",
        "People, row 1: left out, as it is above the header",
        "People, row 2: the column 'Room in May' is not read; there is no column 'group' or 'room'",
        "Rooms, row 1: 'Room no' is read as the column 'name', and 'Room name' is not read",
        "Rooms, row 1: the column 'Neigbours' is not read; there is no column 'floor' or "
        "'neighbours'",
        "Rooms: the column 'use' is not read, as it says neither yes nor no",
        "Rooms: no floors are given, so all rooms are taken to be on one floor",
    ]


def test_a_repeated_heading_is_a_fault():
    assert faults(book(People=[["name", "area", "Area"], ["Head", 1, 2]])) == [
        "People, row 1, column C: 'Area' means the same as column B; rename one of them"
    ]


def test_a_subheading_takes_no_seat():
    people = [["name", "group", "FT"], [Merged("Finance", 1, 2)], ["Bursar", "", "y"]]
    building, warnings = read(book(People=people, Rooms=[["name", "floor", "seats"], ["A", 1, 1]]))
    assert building.people == (person("Bursar"),)
    assert warnings == [
        "People, row 2: left out, as it looks like a subheading",
        "People, row 1: the column 'FT' is not read; there is no column 'room'",
    ]


def test_musts_under_another_heading_get_a_warning():
    wishes = [["who", "wish", "type", "remark"], ["Head", "alone", "hard", "Asked in May"]]
    assert read(book(Wishes=wishes))[1] == [
        "Wishes, row 1: 'wish' is read as the column 'wish', and 'type' is not read",
        "Wishes, row 1: the column 'remark' is not read; there is no column 'must' or 'weight'",
    ]
