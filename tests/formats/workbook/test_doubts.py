"""What would otherwise change a plan in silence: unread columns, lookalikes, no neighbours."""

import pytest

from sheets import book, csv_folder, faults, read


def rooms_with(headings, *rows):
    rooms = [[f"R{n}", "G", 10, *row] for n, row in enumerate(rows)]
    return book(Rooms=[["name", "floor", "area", *headings], *rooms])


def in_use(path):
    building, warnings = read(path)
    return [room.in_use for room in building.rooms], warnings


@pytest.mark.parametrize("heading", ["Compulsory", "Obligatory?", "Non-negotiable"])
def test_musts_are_read_under_a_synonym(heading):
    building, warnings = read(book(Wishes=[["who", "wish", heading], ["Head", "alone", "yes"]]))
    assert (building.wishes[0].must, warnings) == (True, [])


@pytest.mark.parametrize("heading", ["Closing", "closed?", "Out of use", "Not in use"])
def test_yes_under_closed_takes_a_room_out_of_use(heading):
    path = rooms_with([heading], ["yes"], ["no"], [""], ["x"], ["closed"], ["open"], ["-"])
    assert in_use(path) == ([False, True, True, False, False, True, True], [])


def test_either_column_takes_a_room_out_of_use():
    path = rooms_with(["use", "closing"], ["yes", "yes"], ["no", "no"], ["yes", "no"])
    assert in_use(path) == ([False, False, True], [])


def test_a_column_closed_is_never_guessed():
    assert in_use(rooms_with(["Closing"], ["in May"], [""])) == (
        [True, True],
        ["Rooms: the column 'Closing' is not read, as it says neither yes nor no"],
    )
    assert faults(rooms_with(["Closing"], ["in May"], ["no"])) == [
        "Rooms, row 2, column D: 'in May' is neither yes nor no"
    ]


def test_one_line_names_a_sheets_filled_columns_that_are_not_read():
    path = rooms_with(["neighbours", "Going", "Empty", "", "Notes"], ["", "yes", "", 3, "Damp"])
    assert read(path)[1] == [
        "Rooms, row 1: the columns 'Going' and G are not read; there is no column 'use'"
    ]
    wishes = [["who", "wish", "must", "hard", "weight"], ["Head", "alone", "", "yes", ""]]
    assert read(book(csv_folder, Wishes=wishes))[1] == [
        "wishes.csv, row 1: 'must' is read as the column 'must', and 'hard' is not read"
    ]


def test_many_unread_columns_are_counted():
    (warning,) = read(rooms_with([f"Q{n}" for n in range(30)], [1] * 30))[1]
    assert "'Q10' and 19 more are not read" in warning


def test_a_capacity_beside_the_areas_is_not_dropped_in_silence():
    assert read(rooms_with(["Capacity"], [2]))[1] == [
        "Rooms: the column 'Capacity' is not read, since 'area' is"
    ]


def floors(*names):
    rows = [[f"R{n}", name, 1] for n, name in enumerate(names)]
    building, warnings = read(book(Rooms=[["name", "floor", "area"], *rows]))
    assert [room.floor for room in building.rooms] == list(names)
    return warnings


def groups(*names):
    rows = [[f"P{n}", 1, name] for n, name in enumerate(names)]
    building, warnings = read(book(People=[["name", "area", "group"], *rows]))
    assert [person.group for person in building.people] == list(names)
    return warnings


@pytest.mark.parametrize(
    ("named", "usual", "odd"),
    [
        (floors, "G", "Ground"),
        (floors, "0", "Ground floor"),
        (floors, "1", "1st"),
        (floors, "Level 2", "Second floor"),
        (floors, "East 3", "East, L3"),
        (floors, "Ground", "Gruond"),
        (groups, "PhD", "PhDs"),
        (groups, "Postdocs", "Post-doc"),
        (groups, "Finance", "Finance team"),
        (groups, "Research", "Reserch"),
        (groups, "Teaching & Learning", "Teaching and Learning"),
    ],
)
def test_lookalikes_get_a_warning_and_stay_apart(named, usual, odd):
    (warning,) = named(usual, odd, usual)
    assert warning.endswith(
        f"row 3: '{odd}' and '{usual}' are read as two {named.__name__}; "
        "if they are one, write them alike"
    )


@pytest.mark.parametrize(
    ("named", "one", "other"),
    [
        (floors, "A1", "B1"),
        (floors, "B1", "1"),
        (floors, "Level 2", "Level 3"),
        (floors, "Level -1", "Level 1"),
        (floors, "1.1", "11"),
        (floors, "Ground", "Lower ground"),
        (groups, "Team 1", "Team 2"),
        (groups, "Team 1", "Team 11"),
        (groups, "Team 1", "Group 1"),
        (groups, "Theory A", "Theory B"),
        (groups, "GroupA", "GroupB"),
        (groups, "Organic", "Inorganic"),
        (groups, "CS", "C"),
        (groups, "HR", "PR"),
    ],
)
def test_names_that_differ_in_earnest_get_none(named, one, other):
    assert named(one, one, other) == named(other, other, one) == []


def test_two_groups_of_several_people_are_no_slip():
    assert groups(*["Microeconomics", "Macroeconomics"] * 2) == []


@pytest.mark.parametrize(("neighbour", "is_doubted"), [("", 1), ("R0", 1), ("R2", 1), ("R1", 0)])
def test_next_to_needs_neighbours_that_are_in_use(neighbour, is_doubted):
    rooms = [["R0", "G", 9, neighbour], ["R1", "G", 9], ["R2", "G", 9, "", "no"]]
    path = book(
        People=[["name", "area"], ["A", 1], ["B", 1], ["C", 1]],
        Rooms=[["name", "floor", "area", "neighbours", "use"], *rooms],
        Wishes=[["who", "wish", "with"], ["A", "next to", "B"], ["A", "next to", "C"]],
    )
    warning = (
        "Wishes, row 2: no room in use has a neighbour, so 'next to' can be met only by sharing a "
        "room; fill in the rooms' column 'neighbours' (likewise row 3)"
    )
    assert read(path)[1] == [warning] * is_doubted
