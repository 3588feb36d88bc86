"""Sheets that could be read in a way that their writer did not mean."""

from pathlib import Path

import pytest

from sheets import TABLES, WISHES, book, csv_folder, faults, read

ROOMS = [["name", "floor", "area"], ["A", "G", 20], ["B", "G", 15]]
PEOPLE = [["name", "area", "group", "room"], ["Head", 10, "F"], ["Clerk", 12, "H"]]


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Wishes 2", "Wishes"),
        ("Constraints", "Wishes"),
        ("Staff wishes", "Wishes"),
        ("People (2)", "People"),
        ("Rooms 2nd floor", "Rooms"),
    ],
)
def test_an_unread_sheet_or_file_like_one_of_ours_gets_a_warning(name, meant):
    tables, noun = {**TABLES, name: WISHES, "Budget": WISHES}, meant.lower()
    assert read(book(**tables))[1] == [
        f"the sheet '{name}' is not read; if it has {noun}, move them to '{meant}'"
    ]
    folder = csv_folder(Path("site"), tables)
    (folder / "rooms.png").touch()
    assert read(folder)[1] == [
        f"'{name.lower()}.csv' is not read; if it has {noun}, move them to {noun}.csv"
    ]


@pytest.mark.parametrize("today", ["Office", "Room (today)", "Office [now]", "Room no (current)"])
def test_a_new_room_is_never_todays(today):
    people = [["name", "area", "Room (new)", today], ["Head", 10, "A", "B"]]
    building, (warning,) = read(book(People=people, Rooms=ROOMS))
    assert building.people[0].room == "B"
    assert "'Room (new)' is not read" in warning


def test_each_synonym_that_differs_gets_a_warning():
    rooms = [
        ["Number", "Name", "Room", "Code", "ID", "Level", "Area"],
        [1, "Lab", "lab", "X", "", 1, 9],
    ]
    assert read(book(Rooms=rooms))[1] == [
        f"Rooms, row 1: 'Name' is read as the column 'name', and '{other}' is not read"
        for other in ("Number", "Code")
    ]


@pytest.mark.parametrize(
    ("rows", "kept", "said"),
    [
        ([["Finance total", 22, "F"]], 0, "is left out"),
        ([["All staff", 22]], 0, "is left out"),
        ([["Total", 22], ["Average", 11]], 0, "is left out, as it is a total (likewise row 5)"),
        ([["Finance total", 23, "F"]], 1, "is read as a name"),
        ([["Total Quality Lead", 22, "F", "A"]], 1, "is read as a name"),
        ([["All staff", 23]], 1, "is read as a name"),
        ([["Average", 11]], 1, "is read as a name"),
        ([["Tutor Sum", 22]], 1, "is read as a name"),
        ([["Ground floor", 22]], 1, "is read as a name"),
    ],
)
def test_a_total_is_dropped_and_a_doubtful_one_is_kept(rows, kept, said):
    building, (warning,) = read(book(People=[*PEOPLE, *rows], Rooms=ROOMS))
    assert len(building.people) == 2 + kept
    assert warning.startswith(f"People, row 4: '{rows[0][0]}' {said}")


def test_subtotals_of_floors_are_no_rooms():
    rest = [["Ground floor total", "G", 35], ["C", 1, 35], ["Floor 1 total", 1, 35]]
    building, _ = read(book(Rooms=[*ROOMS, *rest]))
    assert [room.name for room in building.rooms] == ["A", "B", "C"]


def test_a_wish_is_never_a_total():
    people = [*PEOPLE, ["Total Quality Lead", 5]]
    rows = [["Head", "alone", 1], ["Clerk", "alone", 2], ["Total Quality Lead", "alone", 3]]
    assert len(read(book(People=people, Wishes=[["who", "wish", "weight"], *rows]))[0].wishes) == 3


def test_the_other_side_of_a_wish_is_never_lost():
    def headed(heading):
        return book(People=PEOPLE, Wishes=[["who", "wish", heading], ["F", "different floor", "H"]])

    for heading in ("Other group", "Who with"):
        assert read(headed(heading))[0].wishes[0].other == "H"
    for heading in ("Versus", ""):
        (fault,) = faults(headed(heading))
        assert fault.startswith("Wishes, row 2, column C: 'H' is in a column that is not read")


def test_a_floor_with_a_decimal_zero_is_the_same_floor():
    building, warnings = read(
        book(Rooms=[ROOMS[0], ["A", "1", 9], ["B", "1.0", 9], ["C", "10", 9]])
    )
    assert [room.floor for room in building.rooms] == ["1", "1", "10"]
    assert warnings == ["Rooms, row 3: the floor '1.0' is read as '1'"]


def test_a_footnote_about_square_feet_is_heeded():
    (fault,) = faults(book(Rooms=[*ROOMS, ["Note: all areas in sq ft."]]))
    assert "the sheet speaks of square feet" in fault


@pytest.mark.parametrize(("unit", "group"), [("m2", "Post"), ("Finance", "Finance")])
def test_a_unit_of_area_is_no_group(unit, group):
    people = [["name", "area", "unit", "section"], ["Head", 10, unit, "Post"]]
    assert read(book(People=people))[0].people[0].group == group


def test_a_use_that_denies_never_leaves_a_room_in_use():
    def used(text):
        return book(Rooms=[[*ROOMS[0], "use"], ["A", "G", 9, text], ["B", "G", 9]])

    assert [room.in_use for room in read(used("Not available"))[0].rooms] == [False, True]
    assert faults(used("no longer")) == [
        "Rooms, row 2, column D: 'no longer' is neither yes nor no"
    ]
