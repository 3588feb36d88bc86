"""Wishes, and reporting every fault at once."""

import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings

from named import buildings, wish
from osa_runner.errors import InputError
from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook import wishes
from osa_runner.formats.workbook.findings import Fault, WorkbookError
from osa_runner.problem.constraints import Kind
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.units import AREA_SCALE, COST_SCALE
from sheets import PEOPLE, ROOMS, WISHES, Formula, book, csv_folder, faults, read


def wishing(*rows, people=PEOPLE):
    return book(People=people, Rooms=ROOMS, Wishes=[WISHES[0], *rows])


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        (["Head", "Own office", "-", "x"], wish("Head", Kind.NOT_SHARING, must=True)),
        (["Head", "allocation", "008", True], wish("Head", Kind.ALLOCATION, "008", True)),
        (
            ["Head", "not in", -1147, 0, "2,5"],
            wish("Head", Kind.NON_ALLOCATION, "-1147", weight=2.5),
        ),
        (["008", "NOT OVERFULL", "", "soft", 0], wish("008", Kind.CAPACITY, weight=0)),
        (["Head", "same room as", "finance"], wish("Head", Kind.SAME_ROOM, "Finance")),
        (["Finance", "different rooms"], wish("Finance", Kind.NOT_SAME_ROOM)),
        (["Head", "away_from", "Bursar", "Yes."], wish("Head", Kind.AWAY_FROM, "Bursar", True)),
    ],
)
def test_a_wish_is_read_by_its_synonyms(row, meant):
    building, warnings = read(wishing(row))
    assert (building.wishes, warnings) == ((meant,), [])


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (["Haed", "alone"], "A: there is no person or group 'Haed'; did you mean 'Head'?"),
        (["", "alone"], "A: the person or group is missing"),
        (["Head", "not overfull"], "A: 'Head' is a person or group, but this wish needs a room"),
        (
            ["Head", "same flor", "Bursar"],
            "B: 'same flor' is not a wish; did you mean 'same floor'?",
        ),
        (["Head", "window"], "B: 'window' is not a wish; choose from in room, not in room, alone"),
        (["Head"], "B: the wish is missing"),
        (["Head", "next to"], "C: 'next to' needs a person or group in the column 'with'"),
        (["Head", "next to", "008"], "C: '008' is a room, but this wish needs a person or group"),
        (["Finance", "in room"], "C: 'in room' needs a room in the column 'with'"),
        (["Head", "in room", "-1147"], "C: the room '-1147' is out of use"),
        (["Head", "alone", "008"], "C: 'alone' takes nothing in the column 'with'"),
        (["Head", "alone", "", "perhaps"], "D: 'perhaps' is neither yes nor no"),
        (["Head", "alone", "", Formula("=X1", "#REF!")], "D: the cell shows the error '#REF!'"),
        (["Head", "alone", "", "", "high"], "E: the weight 'high' is not a number"),
        (["Head", "alone", "", "", 1e7], "E: the weight '10000000' is above the limit"),
    ],
)
def test_a_bad_wish_is_a_fault(row, fault):
    (found,) = faults(wishing(row))
    assert found.startswith(f"Wishes, row 2, column {fault}")


def test_a_name_of_a_person_and_a_group_is_a_fault_only_in_a_wish():
    people = [*PEOPLE, ["finance", 1]]
    assert read(wishing(["Head", "alone"], people=people))[1] == []
    assert faults(wishing(["Finance", "alone"], people=people)) == [
        "Wishes, row 2, column A: 'finance' is both a person and a group; rename one of them"
    ]


def test_odd_wishes_are_kept_with_a_warning():
    rows = [["Head", "alone", "", "yes", 5], ["Head", "alone", "", "yes"]]
    building, warnings = read(wishing(*rows, ["Head", "next to", "head"], ["Office", "same room"]))
    assert building.wishes[:2] == (wish("Head", Kind.NOT_SHARING, must=True),) * 2
    assert instance_of(building, "x").constraints == 3
    assert warnings == [
        "Wishes, row 2: the weight is not used, since the wish is a must",
        "Wishes, row 3: this repeats row 2, and counts again",
        "Wishes, row 4: 'Head' is in both columns of the wish",
        "Wishes, row 5: this asks nothing, as 'Office' has one member",
    ]


def test_all_faults_come_at_once_in_order_and_as_data():
    people = [*PEOPLE, ["Porter", "?", "", "009"]]
    rooms = [*ROOMS, ["010", "G", 5, "Attic", "?"]]
    path = book(People=people, Rooms=rooms, Wishes=[*WISHES, ["Porter", "next to", "Bursor"]])
    with pytest.raises(InputError) as caught:
        read(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert [(fault.sheet, fault.row, fault.column) for fault in error.faults] == [
        *[("People", 8, "B"), ("People", 8, "D"), ("Rooms", 7, "D"), ("Rooms", 7, "E")],
        ("Wishes", 5, "C"),
    ]
    assert error.faults[2] == Fault("Rooms", 7, "D", "there is no room 'Attic'")
    assert str(error).startswith("dept.xlsx: 5 faults to mend:\n  People, row 8, column B: the")


def test_a_fault_in_every_row_hides_no_other():
    people = [["name", "area"], *([f"P{n}", "?"] for n in range(80))]
    with pytest.raises(WorkbookError) as caught:
        read(wishing(["P1", "window"], people=people))
    assert (len(caught.value.faults), caught.value.faults[-1].sheet) == (51, "Wishes")
    assert caught.value.messages()[-1] == "dept.xlsx: and 30 more in the same columns"


def test_a_sheet_that_cannot_be_read_brings_no_faults_in_the_others():
    assert faults(book(People=PEOPLE, Rooms=[["floor", "area"], ["G", 1]], Wishes=WISHES)) == [
        "Rooms, row 1: the header has no column 'name'"
    ]


@settings(max_examples=40)
@given(buildings())
def test_any_building_is_read_back_and_its_constraints_are_counted_exactly(monkeypatch, building):
    size = "seats" if building.by_seats else "area"
    tables = {
        "People": [["name", size, "group", "room"]],
        "Rooms": [["name", "floor", size, "neighbours", "use"]],
        "Wishes": [WISHES[0]],
    }
    tables["People"] += [[p.name, p.area / AREA_SCALE, p.group, p.room] for p in building.people]
    for r in building.rooms:
        tables["Rooms"].append(
            [r.name, r.floor, r.capacity / AREA_SCALE, "".join(r.neighbours), r.in_use]
        )
    for w in building.wishes:
        weight = "" if w.weight is None else w.weight / COST_SCALE
        tables["Wishes"].append([w.who, WISH_WORDS[w.kind], w.other, w.must, weight])
    folder, instance = csv_folder(Path("d"), tables), instance_of(building, "d")
    monkeypatch.setattr(wishes, "MAX_CONSTRAINTS", max(instance.constraints, len(building.wishes)))
    assert instance_of(read(folder)[0], "d").digest == instance.digest
    if instance.constraints > len(building.wishes) + instance.rooms * building.by_seats:
        monkeypatch.setattr(wishes, "MAX_CONSTRAINTS", instance.constraints - 1)
        assert "the wishes pass the limit" in faults(folder)[0]
