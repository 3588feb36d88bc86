"""Allocations by name, from files and from Python."""

from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from named import DEPARTMENT, allocation_of, person, room
from osa_runner.errors import OsaError, OsaWarning
from osa_runner.formats.allocation import given
from osa_runner.formats.allocation.any_file import read_rooms
from osa_runner.formats.allocation.names_csv import start_csv
from osa_runner.formats.allocation.writer import csv_text, text_for
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import DISPLACED, NEWCOMER
from osa_runner.problem.numbering import instance_of

DEPT = instance_of(DEPARTMENT, "dept")
ROOMS = {
    "Head": "1.10",
    "Clerk 10": "007",
    "Clerk 2": "008",
    "Bursar": "007",
    "Lecturer": "02.03.015B",
    "Visitor": "007",
}
LIKE_IDS = instance_of(
    Building(
        (person("A"), person("B"), person("C")), tuple(room(n) for n in ("-1", "1", "2", "3"))
    ),
    "low",
)


def text_file(text, name="plan.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


def workbook(rows, sheet="Plan"):
    with xlsxwriter.Workbook("plan.xlsx") as book:
        book.add_worksheet("Summary")
        cells = book.add_worksheet(sheet)
        for number, row in enumerate(rows):
            cells.write_row(number, 0, row)
    return Path("plan.xlsx")


def named(instance, rooms):
    return {instance.entity_label(e): instance.room_label(r) for e, r in enumerate(rooms)}


@pytest.mark.parametrize("name", ["plan.csv", "plan.txt"])
def test_awkward_names_read_back(name):
    names = ["=1+1", "-1147", "-x", "+44", "@a", 'a, "b"; c', "#2", "007", "7", "1.10", "É", "-"]
    instance = instance_of(Building(tuple(map(person, names)), tuple(map(room, names))), "b")
    allocation = np.roll(np.arange(len(names)), 1)
    path = text_file(text_for(Path(name), instance, allocation, Weights()), name)
    assert read_rooms(path, instance).tolist() == allocation.tolist()


def test_csv_has_no_formulas():
    instance = instance_of(Building((person("=A1"), person("-1+1")), (room("-1147"),)), "b")
    assert csv_text(instance, np.array([0, 0])) == "entity,room\n'=A1,-1147\n'-1+1,-1147\n"


def test_an_edited_sheet_may_have_other_columns_case_and_numbers():
    rows = [["Today's room", "ROOM", "name"], [], *(["008", r, n] for n, r in ROOMS.items())]
    rows[2][1:], rows[3][1:] = [1.1, " head "], [7, "Clerk 10"]
    with pytest.warns(OsaWarning, match=r"row 3: the number 1.1 is read as the room '1.10'"):
        assert named(DEPT, read_rooms(workbook(rows), DEPT)) == ROOMS


def test_all_faults_come_at_once():
    rows = [["Name", "Room"], ["Haed", "007"], ["Bursar", "-1147"], ["Clerk 2", "02.03.015"]]
    with pytest.raises(OsaError) as refusal:
        read_rooms(workbook([*rows, ["Bursar", "007"], ["Visitor"], [None, "008"]]), DEPT)
    assert str(refusal.value).split("\n  ")[1:] == [
        "Plan: there is no row for 'Head', 'Clerk 10', 'Lecturer'",
        "Plan, row 2, column A: there is no person 'Haed'; did you mean 'Head'?",
        "Plan, row 3, column B: the room '-1147' is out of use",
        "Plan, row 4, column B: there is no room '02.03.015'; did you mean '02.03.015B'?",
        "Plan, row 5, column A: 'Bursar' is in row 3 too",
        "Plan, row 6, column B: 'Visitor' has no room",
        "Plan, row 7, column A: there is a room here, but no name",
    ]


def test_a_number_that_two_rooms_could_be_is_refused():
    instance = instance_of(Building((person("A"),), (room("1.1"), room("1.10"))), "b")
    with pytest.raises(OsaError, match=r"the number 1.1 may be '1.1' or '1.10'"):
        read_rooms(workbook([["name", "room"], ["A", 1.1]]), instance)


def test_a_workbook_needs_the_sheet_and_the_column():
    with pytest.raises(OsaError, match="no sheet is named Plan"):
        read_rooms(workbook([["name", "room"]], sheet="Other"), DEPT)
    with pytest.raises(OsaError, match="no column 'room'"):
        read_rooms(workbook([["name", "Today's room"], *ROOMS.items()]), DEPT)


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize("partial", [False, True])
def test_a_room_that_looks_like_an_id_is_a_name(partial):
    found = read_rooms(text_file("entity,room\nA,-1\nB,1\nC,2\n"), LIKE_IDS, partial=partial)
    assert named(LIKE_IDS, found) == {"A": "-1", "B": "1", "C": "2"}
    with pytest.raises(OsaError, match=r"no person '0'|nobody"):
        read_rooms(text_file("entity,room\n0,3\n1,0\n2,2\n"), LIKE_IDS, partial=partial)


@pytest.mark.parametrize("name", ["ids.csv", "ids.out", "ids.txt"])
def test_ids_are_read_with_a_warning_where_nothing_could_be_a_name(name):
    allocation = allocation_of(DEPT, ROOMS)
    path = text_file(text_for(Path(name), DEPT.numbered, allocation, Weights()), name)
    with pytest.warns(OsaWarning, match="numbers in place of names"):
        assert named(DEPT, read_rooms(path, DEPT)) == ROOMS


def test_a_start_has_newcomers_the_displaced_and_those_who_have_left():
    path = text_file("name;room\nHead;-1147\nBursar;\nLecturer;008\nClerk 3;007\n")
    with pytest.warns(OsaWarning, match="row 5: left out, as there is no 'Clerk 3'"):
        found = read_rooms(path, DEPT, partial=True)
    eight = DEPT.names.rooms.index("008")
    assert found.tolist() == [NEWCOMER, NEWCOMER, NEWCOMER, DISPLACED, eight, NEWCOMER]
    assert read_rooms(text_file(start_csv(DEPT, found)), DEPT, partial=True).tolist() == list(found)


def test_python_takes_a_dict_or_a_list_of_names():
    for rooms in (ROOMS, list(ROOMS.values()), ROOMS | {"Bursar": 7, "Head": 1.1}):
        assert named(DEPT, given.allocation_of(DEPT, rooms)) == ROOMS
    ids = DEPT.rooms_in_file_order(allocation_of(DEPT, ROOMS))
    assert named(DEPT, given.allocation_of(DEPT, ids)) == ROOMS
    rooms = {"A": -1, "B": 1, "C": 2}
    assert named(LIKE_IDS, given.allocation_of(LIKE_IDS, rooms)) == {"A": "-1", "B": "1", "C": "2"}


def test_python_refuses_numbers_that_may_be_names_and_lists_all_faults():
    with pytest.raises(OsaError, match="may be names in low, or our own ids"):
        given.allocation_of(LIKE_IDS, [0, 1, 2])
    with pytest.raises(OsaError) as refusal:
        given.allocation_of(DEPT, {"Haed" if n == "Head" else n: r for n, r in ROOMS.items()})
    assert str(refusal.value) == (
        "dept: there is no person 'Haed'; did you mean 'Head'?\n  'Head' has no room"
    )
