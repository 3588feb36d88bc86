"""Areas, their units, and seats."""

from datetime import date

import pytest

from named import room
from osa_runner.problem.units import AREA_SCALE
from sheets import Formatted, Formula, book, csv_folder, faults, read


def areas(heading, *cells):
    people = [["name", heading], *([f"P{n}", cell] for n, cell in enumerate(cells))]
    return book(People=people, Rooms=[["name", "floor", "m²"], ["A", "G", 10]])


@pytest.mark.parametrize(
    ("heading", "cell", "units"),
    [
        ("area", "12,5 m²", 125_000),
        ("area", " 12.5sqm", 125_000),
        ("area", "1\xa0200,5", 12_005_000),
        ("area", "1,200.5", 12_005_000),
        ("area", 0.1 + 0.2, 3000),
        ("area", Formula("=100/3", 100 / 3), 333_333),
        ("area", Formatted(12.26, "0.0"), 122_600),
        ("Area (sq ft)", 100, 92_903),
        ("area in square feet", "100", 92_903),
        ("Area [ft²]", "10 m2", 100_000),
        ("area", "100 SF", 92_903),
        ("area", Formatted(100, '0 "sq. ft."'), 92_903),
    ],
)
def test_an_area_is_read_in_square_metres(heading, cell, units):
    building, warnings = read(areas(heading, cell))
    assert (building.people[0].area, warnings) == (units, [])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "the area is missing"),
        ("about 12", "the area 'about 12' is not a number"),
        (True, "the area 'TRUE' is not a number"),
        (-1, "the area '-1' is negative"),
        (2e6, "the area '2000000' is above the limit of 1,000,000"),
        ("1,200", "the area '1,200' may be a decimal or thousands"),
        ("12 sq yd", "the area is neither in square metres nor in square feet"),
        (date(2026, 5, 12), "the spreadsheet has turned the area into a date"),
        (Formula("=1/0", "#DIV/0!"), "the cell shows the error '#DIV/0!'"),
        (Formula("=6*2", ""), "the formula has no saved value"),
        (Formula("=6*2", 0), "the formula has no saved value"),
    ],
)
def test_a_bad_area_is_a_fault(cell, cause):
    (fault,) = faults(areas("area", 1, cell))
    assert fault.startswith(f"People, row 3, column B: {cause}")


def test_a_point_before_three_digits_is_not_guessed_at_among_semicolons():
    folder = book(csv_folder)
    (folder / "people.csv").write_text("name;area\nArchive;1.200\n")
    assert "may be a decimal or thousands" in faults(folder)[0]


def test_the_total_area_is_limited():
    assert faults(areas("area", *[1e6] * 102)) == [
        "People, row 102, column B: the total passes the limit of 100,000,000"
    ]


def test_a_unit_may_stand_under_its_heading():
    people = [["name", "area"], ["", "(sq ft)"], ["Head", 100]]
    path = book(People=people, Rooms=[["name", "floor", "area sq ft", "area m2"], ["A", 1, 1, 2]])
    building, _ = read(path)
    assert (building.people[0].area, building.rooms[0].capacity) == (92_903, 20_000)


def test_feet_in_one_place_leave_no_other_area_without_a_unit():
    assert faults(book(Rooms=[["name", "floor", "area (sq ft)"], ["A", "G", 100]])) == [
        "People, row 1, column B: Rooms has square feet, but not all of this column states a "
        "unit; write the heading as 'area (m²)' or 'area (sq ft)'"
    ]
    (fault,) = faults(book(People=[["Areas in sq ft"], ["name", "area"], ["Head", 100]]))
    assert "the sheet speaks of square feet" in fault
    (fault,) = faults(book(People=[["name", "area", "units"], ["Head", 100, "sq ft"]]))
    assert "the sheet speaks of square feet" in fault


@pytest.mark.parametrize("heading", ["seats", "Desks", "Capacity"])
def test_with_seats_each_person_takes_one_unless_told_otherwise(heading):
    building, warnings = read(
        book(
            People=[["name", "area", "seats"], ["Head"], ["Interns", "", 3]],
            Rooms=[["name", "floor", "area", heading], ["A", "G", "", "4"]],
        )
    )
    assert [person.area / AREA_SCALE for person in building.people] == [1, 3]
    assert (building.by_seats, building.rooms, warnings) == (True, (room("A", "G", 4),), [])


@pytest.mark.parametrize(
    ("need", "sizes", "capacity", "warning"),
    [
        (10, [30, 2, ""], 30, "Rooms: the areas are used and not the seats"),
        ("", [30, 2, ""], 2, "Rooms: the seats are used and not the areas"),
        (10, ["", 2, ""], 2, "People: the areas are not used, since the rooms have only seats"),
        (10, ["", "", 2], 2, "Rooms: 'capacity' is read as an area"),
    ],
)
def test_the_choice_between_areas_and_seats_is_stated(need, sizes, capacity, warning):
    rooms = [["name", "floor", "area", "seats", "capacity"], ["A", "G", *sizes]]
    building, (said,) = read(book(People=[["name", "area"], ["Head", need]], Rooms=rooms))
    assert building.rooms == (room("A", "G", capacity),)
    assert said.startswith(warning)


def test_without_any_measure_there_is_one_fault():
    assert faults(book(People=[["name"], ["A"], ["B"]])) == [
        "People, row 1: nobody has an area; fill in a column 'area', or give Rooms seats"
    ]
    assert faults(book(Rooms=[["name", "floor"], ["A", 1], ["B", 1]])) == [
        "Rooms, row 1: no room has an area or seats; fill in one of these columns"
    ]


def test_a_room_out_of_use_needs_only_its_name():
    rooms = [
        ["name", "floor", "area", "neighbours", "use"],
        ["A", "G", 1, "B"],
        ["B", "", "", "", False],
    ]
    building, warnings = read(
        book(People=[["name", "area", "room"], ["Head", 1, "B"]], Rooms=rooms)
    )
    assert building.rooms == (room("A", "G", 1, ["B"]), room("B", "", 0, in_use=False))
    assert (building.people[0].room, warnings) == ("B", [])
    assert faults(book(Rooms=[rooms[0], ["B", "G", 1, "", "no"]])) == [
        "Rooms, row 1, column E: no room is in use"
    ]
