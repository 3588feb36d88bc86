"""A plan's description: its sentences, and that its figures are the evaluator's."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from named import DEPARTMENT, allocation_of, buildings, person, room, wish
from osa_runner.analysis.plan import summary, tables
from osa_runner.analysis.plan.describing import describe, describe_today
from osa_runner.analysis.plan.description import Change, Origin
from osa_runner.analysis.plan.short import short_plan
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE

ROOMS = {
    "Head": "1.10",
    "Clerk 10": "007",
    "Clerk 2": "02.03.015B",
    "Bursar": "007",
    "Lecturer": "008",
    "Visitor": "1.10",
}


def plan_of(building=DEPARTMENT, rooms=ROOMS, max_moves=None):
    instance = instance_of(building, "dept")
    start = None if instance.today is None else Start(instance.today, 4 * COST_SCALE, max_moves)
    return describe(instance, allocation_of(instance, rooms), Weights(), start, Origin())


@given(buildings(wishes=8), st.data())
def test_the_figures_add_up_to_the_evaluators(building, data):
    instance, weights = instance_of(building, "b"), Weights(overuse=3, same_room=7)
    rooms = st.integers(0, instance.rooms - 1)
    allocation = np.array([data.draw(rooms) for _ in range(instance.entities)])
    limit = data.draw(st.sampled_from([None, 0, 1]))
    start = None if instance.today is None else Start(instance.today, 4 * COST_SCALE, limit)
    numbered = data.draw(st.booleans()) and not (start and start.displaced)
    instance = instance.numbered if numbered else instance

    plan = describe(instance, allocation, weights, start, Origin())

    expected = score(instance, allocation, weights, start).as_dict()
    assert sum(one.cost for one in plan.standing.unmet) == expected["soft_penalty"]
    assert sum(one.violations for one in plan.standing.broken_musts) == expected["hard_violations"]
    assert sum(max(use.spare, 0) for use in plan.rooms) == expected["underuse"]
    assert sum(max(-use.spare, 0) for use in plan.rooms) == expected["overuse"]
    assert all(use.load == sum(one.area for one in use.occupants) for use in plan.rooms)
    movers = [one for one in plan.moves if one.change is not Change.NEWCOMER]
    assert len(movers) == (expected["moved"] or 0)
    assert summary.verdict(plan).startswith("NOT FEASIBLE") != expected["feasible"]
    for own in [plan, *([describe_today(instance, weights, start)] if start else [])]:
        table = short_plan(own).score
        for column in table.columns[1:]:
            *parts, total = (row[column] for row in table.rows if "Penalty" in row["Figure"])
            assert sum(parts) == pytest.approx(total)


def test_the_summary_says_it_all_in_words():
    plan = plan_of()
    assert [summary.verdict(plan), *summary.findings(plan)] == [
        "NOT FEASIBLE: this plan breaks 1 must, so it cannot be used as it is.",
        "What it breaks comes first among the unmet wishes. The command osa explain says whether "
        "any plan could meet every must.",
        "2 people move, 1 of them from a room out of use. 3 people stay, and 1 newcomer gets a "
        "room.",
        "It meets 0 of 2 wishes, not counting the musts.",
        "1 room is overfull, by 6 m².",
        "The penalty is 65. Lower is better, but broken musts are not in it.",
        "Today's penalty cannot be compared with this plan's, since it leaves out 1 newcomer and "
        "1 person whose room closes.",
    ]
    assert tables.score_table(plan).columns == ["Figure", "Today (incomplete)", "Plan"]


def test_areas_and_penalties_are_rounded_alike_and_a_bound_downwards():
    building = Building((person("A", 1, "", "1"),), (replace(room("1"), capacity=3_103_699),))
    plan = plan_of(building, {"A": "1"})
    figures = {row["Figure"]: (row["Today"], row["Plan"]) for row in tables.score_table(plan).rows}
    for label in ("Area spare (m²)", "Penalty for space", "Penalty"):
        assert figures[label] == (309.37, 309.37)
    assert summary.findings(replace(plan, origin=Origin(lower_bound=309.3699)))[-2:] == [
        "The penalty is 309.37, against 309.37 today. Lower is better.",
        "It is proven that no plan which meets every must has a penalty below 309.36.",
    ]
    assert plan.standing.score.penalty == 309.3699


def test_too_few_seats_are_given_as_the_reason():
    people = tuple(person(name, 1) for name in "ABC")
    plan = plan_of(Building(people, (room("1", "G", 2),), by_seats=True), dict.fromkeys("ABC", "1"))
    assert summary.findings(plan)[0] == (
        "No plan can meet every must: the rooms hold only so much, 2 seats in all, but the people "
        "need 3 seats."
    )


def test_each_unmet_wish_says_what_is_the_case_with_musts_first():
    found = [(w.sentence, w.instead, w.cost, w.place) for w in plan_of(max_moves=1).standing.unmet]
    assert found == [
        ("Head must have a room alone.", "Head is in room 1.10 with Visitor.", 0, "Wishes, row 2"),
        ("The number of moves must be at most 1.", "There are 2 moves.", 0, ""),
        (
            "Everyone in Finance should be on one floor.",
            "Clerk 2 is on Level 2; Bursar and Clerk 10 are on floor G.",
            25,
            "Wishes, row 3",
        ),
        (
            "Lecturer should be next to Head.",
            "Lecturer is in room 008; Head is in room 1.10.",
            10,
            "Wishes, row 4",
        ),
    ]


@pytest.mark.parametrize(
    ("row", "instead", "cost"),
    [
        (wish("Finance", Kind.ALLOCATION, "007"), "Clerk 2 is in room 02.03.015B.", 20),
        (wish("Finance", Kind.NON_ALLOCATION, "007"), "Bursar and Clerk 10 are in room 007.", 20),
        (wish("1.10", Kind.CAPACITY), "It has 20 m², and needs 26 m² for Head and Visitor.", 10),
        (wish("Finance", Kind.NOT_SHARING), "Bursar is in room 007 with Clerk 10.", 100),
        (wish("Finance", Kind.NOT_SAME_ROOM), "Bursar and Clerk 10 are in room 007.", 10),
        (wish("Finance", Kind.AWAY_FROM, "Head"), "Clerk 2 and Head are on Level 2.", 10),
        (
            wish("Bursar", Kind.SAME_ROOM, "Head", weight=1.5),
            "Bursar is in room 007; Head is in room 1.10.",
            1.5,
        ),
    ],
)
def test_one_sentence_for_a_row_of_any_kind(row, instead, cost):
    (unmet,) = plan_of(replace(DEPARTMENT, wishes=(row,))).standing.unmet
    assert (unmet.instead, unmet.cost) == (instead, cost)


def test_a_large_group_is_not_listed_in_full():
    people = tuple(person(f"P{number}", group="All") for number in range(1, 8))
    building = Building(people, (room("1"), room("2", "First")), (wish("All", Kind.NEARBY),))
    rooms = {one.name: "1" for one in people} | {"P7": "2"}
    (unmet,) = plan_of(building, rooms).standing.unmet
    assert unmet.instead == "P7 is on the First floor; P1, P2, P3 and 3 others are on floor G."


def test_movers_newcomers_and_the_displaced_are_told_apart():
    assert [list(row.values()) for row in tables.moves_table(plan_of()).rows] == [
        ["Clerk 2", "Finance", "-1147", "02.03.015B", "room out of use"],
        ["Lecturer", "Teaching", "02.03.015B", "008", ""],
        ["Visitor", "", "", "1.10", "newcomer"],
    ]


def test_rooms_show_their_load_and_those_out_of_use_come_last():
    assert [list(row.values()) for row in tables.rooms_table(plan_of()).rows] == [
        ["007", "G", 28, 20, 8, "", "Bursar; Clerk 10"],
        ["008", "G", 12, 12, 0, "", "Lecturer"],
        ["1.10", "Level 2", 20, 26, -6, "overfull", "Visitor; Head"],
        ["02.03.015B", "Level 2", 10, 8, 2, "", "Clerk 2"],
        ["-1147", "-1", 9, None, None, "out of use", ""],
    ]


def test_seats_are_called_seats():
    building = Building((person("A"), person("B")), (room("1"), room("2")), by_seats=True)
    plan = plan_of(building, {"A": "1", "B": "1"})
    (unmet,) = plan.standing.unmet
    assert unmet.sentence == "Room 1 must not be overfull."
    assert unmet.instead == "It has 1 seat, and needs 2 seats for A and B."
    assert "1 room is overfull, by 1 seat, and 1 room is empty." in summary.findings(plan)
    assert tables.people_table(plan).columns == ["Name", "Room", "Floor"]


def test_a_numbered_instance_has_its_ids_as_names():
    instance = instance_of(DEPARTMENT, "dept")
    plan = describe(instance.numbered, allocation_of(instance, ROOMS), Weights(), None, Origin())
    first = plan.standing.unmet[0]
    assert (first.sentence, first.instead, first.place) == (
        "Entity 3 must have a room alone.",
        "Entity 3 is in room 0 with entity 5.",
        "constraint 0",
    )
