"""A conflict in words: each row once, long lists in short, and the facts that take part."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

from buildings import site
from named import buildings, person, room, wish
from osa_runner.problem.building import Building
from osa_runner.problem.check import infeasibility_reasons
from osa_runner.problem.constraints import Kind
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start
from osa_runner.services.explain.conflict import explanation_of
from osa_runner.solvers.conflicts.annealing import Clock
from osa_runner.solvers.conflicts.search import find_conflict

IN, OUT, FITS, SAME, APART, ALONE, NEXT, NEAR, AWAY = Kind
STAFF = tuple(person(f"P{n}", group="Lab" if n <= 4 else "") for n in range(1, 8))
ROOMS = (
    *(room("G1", "G", 1, ["G2"]), room("G2", "G", 2), room("G3", "G", 1)),
    *(room("11", "1", 2), room("12", "1", 1), room("13", "1", 9, in_use=False)),
)


def named(*rows, staff=STAFF, by_seats=False):
    musts = (wish(*row, must=True, place=f"Wishes, row {n}") for n, row in enumerate(rows, 2))
    return instance_of(Building(staff, ROOMS, tuple(musts), by_seats), "site")


def said(instance, start=None):
    answer = explanation_of(instance, start, find_conflict(instance, start, Clock(600)))
    lines = [f"{one['sentence']} {one['place']}".strip() for one in answer["reasons"]]
    return lines + answer["facts"]


CASES = {
    "more alone than rooms": (
        named(*((one.name, ALONE) for one in STAFF)),
        "Each of 5 people must have a room alone: P1, P2, P3, P4 and P5. Wishes, rows 2 to 6",
        "The building has 5 rooms in use, and 1 out of use.",
        "There are 7 people in all, and each needs a place.",
    ),
    "too few seats": (
        named(staff=(*STAFF, person("P8")), by_seats=True),
        "No room may have more people than seats.",
        "The building holds 7 seats in all, and it must take 8 people.",
        "That leaves out 1 room out of use.",
    ),
    "a group on one floor": (
        named(("Lab", NEAR), ("Lab", ALONE)),
        "Everyone in Lab must be on one floor. Wishes, row 2",
        "Everyone in Lab must have a room alone. The conflict needs only P1, P2 and P3. "
        "Wishes, row 3",
        "No floor has more than 3 rooms.",
    ),
    "one room's seats": (
        named(("Lab", IN, "G2"), by_seats=True),
        "Everyone in Lab must be in room G2. The conflict needs only P1, P2 and P3. Wishes, row 2",
        "There must not be more people than seats in room G2.",
        "Room G2 holds 2 seats.",
    ),
    "no neighbour": (
        named(("P1", IN, "11"), ("P2", NEXT, "P1"), ("P2", ALONE)),
        "P1 must be in room 11. Wishes, row 2",
        "P2 must be next to P1. Wishes, row 3",
        "P2 must have a room alone. Wishes, row 4",
        "Room 11 has no neighbour.",
    ),
    "too few floors": (
        named(("Lab", AWAY)),
        "Everyone in Lab must be on a different floor. The conflict needs only P1, P2 and P3. "
        "Wishes, row 2",
        "The building has 2 floors.",
    ),
    "numbered": (
        site([3, 2.5], [5, 9], [(IN, 1, 0, 0), (SAME, 1, 0, 1), (FITS, 1, 0, -1)]),
        "Entity 0 must be in room 0. constraint 0",
        "Entity 0 must share a room with entity 1. constraint 1",
        "Room 0 must not be overfull. constraint 2",
        "Room 0 holds 5.",
        "Entity 0 needs 3.",
        "Entity 1 needs 2.5.",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_conflict_reads_so(case):
    instance, *lines = CASES[case]
    assert said(instance) == lines


def test_the_limit_on_moves_is_told_with_todays_rooms():
    staff = (person("A", room="G1"), person("B", room="G1"), person("C", room="13"))
    instance = named(("A", ALONE), staff=staff)
    assert said(instance, Start(instance.today, 0, 1)) == [
        "A must have a room alone. Wishes, row 2",
        "At most 1 person may leave today's room.",
        "Rooms that are out of use already force 1 move.",
        "Today, room G1 has A and B.",
    ]


@settings(max_examples=60)
@given(buildings())
def test_the_reasons_stand_for_the_conflict_and_show_none_of_our_numbers(building):
    musts = tuple(replace(one, must=True) for one in building.wishes)
    instance = instance_of(replace(building, wishes=musts), "random")
    answer = explanation_of(instance, None, find_conflict(instance, None, Clock(600)))
    assert sorted(c for one in answer["reasons"] for c in one["constraints"]) == answer["conflict"]
    text = " ".join(said(instance) + infeasibility_reasons(instance)).lower()
    assert "entit" not in text
    assert "constraint" not in text


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            named(("P1", IN, "G1"), ("P2", IN, "11"), ("P1", NEAR, "P2")),
            "a wish (Wishes, row 2) puts P1 on floor G and a wish (Wishes, row 3) puts P2 on "
            "floor 1, but they must be on one floor",
        ),
        (
            named(("Lab", IN, "G1"), by_seats=True),
            "the list of rooms limits room G1 to 1 seat, but other wishes that must hold put "
            "4 seats there",
        ),
    ],
)
def test_the_quick_check_gives_names_and_rows(instance, reason):
    assert infeasibility_reasons(instance) == [reason]
