"""A building becomes an instance."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from named import DEPARTMENT, allocation_of, buildings, person, room, wish
from osa_runner.analysis.plan.unmet import unmet_wishes
from osa_runner.errors import InputError, OsaError
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.formats.instance.writer import instance_text
from osa_runner.formats.sentences import constraint_sentence, wish_sentence
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.numbering import floor_key, instance_of
from osa_runner.problem.partial import partial_score
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE

PLAN = {
    "Head": "1.10",
    "Clerk 10": "007",
    "Clerk 2": "02.03.015B",
    "Bursar": "007",
    "Lecturer": "008",
    "Visitor": "007",
}


def test_a_plan_is_scored_as_by_hand():
    instance = instance_of(DEPARTMENT, "dept")
    plan, start = allocation_of(instance, PLAN), Start(instance.today, 4 * COST_SCALE, max_moves=1)
    found = score(instance, plan, Weights(), start).as_dict()
    assert (found["underuse"], found["soft_penalty"], found["move_penalty"]) == (4, 25 + 10, 8)
    assert found["hard_violations_by_kind"] == {"max_moves": 1}
    assert not found["feasible"]
    assert start.moves(instance, plan) == [
        {"entity": "Clerk 2", "from": "-1147", "to": "02.03.015B"},
        {"entity": "Lecturer", "from": "02.03.015B", "to": "008"},
        {"entity": "Visitor", "from": None, "to": "007"},
    ]


def test_the_digest_of_a_building_never_changes():
    assert instance_of(DEPARTMENT, "dept").digest[:16] == "c42901d1043ef04f"


@given(buildings())
def test_the_order_of_rows_plays_no_part(building):
    tables = {name: getattr(building, name) for name in ("people", "rooms", "wishes")}
    mixed = {name: tuple(random.Random(1).sample(rows, len(rows))) for name, rows in tables.items()}
    assert instance_of(replace(building, **mixed), "b").digest == instance_of(building, "a").digest


@pytest.mark.parametrize("change", [{"name": "Guest"}, {"room": "008"}, {"group": "Guests"}])
def test_names_and_todays_rooms_are_part_of_the_content(change):
    people = (*DEPARTMENT.people[:-1], replace(DEPARTMENT.people[-1], **change))
    changed = instance_of(replace(DEPARTMENT, people=people), "dept")
    assert changed.digest != instance_of(DEPARTMENT, "dept").digest


@given(buildings())
@pytest.mark.filterwarnings("ignore:.*joins an entity to itself")
def test_the_stored_text_keeps_the_whole_building(building):
    instance = instance_of(building, "a")
    read = parse_instance(instance_text(instance).replace("\n", "\r\n"), "a")
    assert (read.digest, read.names.building) == (instance.digest, building)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("200000,", "210000,", "does not fit"), ('"Visitor"', "7", "damaged"), ("]}", "", "damaged")],
)
def test_names_that_were_edited_are_refused(old, new, cause):
    text = instance_text(instance_of(DEPARTMENT, "dept"))
    with pytest.raises(InputError, match=cause):
        parse_instance(text.replace(old, new), "dept")


@pytest.mark.parametrize(
    ("row", "pairs", "sentence"),
    [
        (wish("G", Kind.NEARBY), ["AB", "CB"], "Everyone in G should be on one floor."),
        (wish("G", Kind.ADJACENCY, "G"), ["AB", "CB"], "Everyone in G should be next to B."),
        (
            wish("G", Kind.NOT_SAME_ROOM, must=True),
            ["AB", "AC", "BC"],
            "Everyone in G must be in a different room.",
        ),
        (
            wish("G", Kind.NEARBY, "A"),
            ["BA", "CA"],
            "Everyone in G should be on the same floor as A.",
        ),
        (
            wish("D", Kind.NOT_SAME_ROOM, "G"),
            ["DA", "DB", "DC"],
            "D should not share a room with anyone in G.",
        ),
    ],
)
def test_a_groups_wish_stands_for_its_members(row, pairs, sentence):
    people = person("A", 1, "G"), person("B", 2, "G"), person("C", 1, "G"), person("D")
    building = Building(people, (room("1"),), (row,))
    instance = instance_of(building, "a")
    ends = zip(instance.subject, instance.target, strict=True)
    assert ["".join(map(instance.entity_label, pair)) for pair in ends] == pairs
    assert wish_sentence(building, row) == sentence


@pytest.mark.parametrize("kind", [Kind.NEARBY, Kind.SAME_ROOM])
@pytest.mark.parametrize("room_of_largest", ["", "Shut", "2"])
def test_todays_cost_counts_those_who_are_away_from_most_of_their_group(kind, room_of_largest):
    people = [person(name, 1, "G", "1") for name in "XYZ"]
    people += [person("B", 1, "G", "2"), person("A", 9, "G", room_of_largest)]
    rooms = room("1", "G"), room("2", "First"), room("Shut", in_use=False)
    instance = instance_of(Building(tuple(people), rooms, (wish("G", kind),)), "a")
    away = 2 if room_of_largest == "2" else 1
    assert partial_score(instance, instance.today, Weights()).as_dict()["soft_penalty"] == 10 * away


def test_a_plan_says_when_the_lead_is_the_one_apart():
    people = person("A", 2, "G"), person("B", 1, "G"), person("C", 1, "G")
    rooms = room("1", "1"), room("2", "2")
    instance = instance_of(Building(people, rooms, (wish("G", Kind.NEARBY),)), "a")
    (lead_apart,) = unmet_wishes(instance, np.array([1, 0, 0]), Weights(), None)
    (other_apart,) = unmet_wishes(instance, np.array([0, 0, 1]), Weights(), None)
    assert (lead_apart.cost, other_apart.cost) == (20, 10)
    assert lead_apart.instead.endswith("everyone who is apart from A, the group's lead.")
    assert other_apart.instead == "C is on floor 2; A and B are on floor 1."


def test_with_seats_no_room_may_be_overfull():
    building = Building((person("A"), person("B")), (room("007"), room("008")), by_seats=True)
    instance = instance_of(building, "a")
    found = score(instance, allocation_of(instance, {"A": "007", "B": "007"}), Weights())
    assert found.as_dict()["hard_violations_by_kind"] == {"capacity": 1}
    assert constraint_sentence(instance, 0) == "Room 007 must not be overfull."


def test_a_wish_for_too_many_pairs_is_refused():
    people = tuple(person(f"P{number}", group="All") for number in range(1001))
    with pytest.raises(OsaError, match="more than 500,000 constraints"):
        instance_of(Building(people, (room("1"),), (wish("All", Kind.NOT_SAME_ROOM),)), "a")


def test_floors_are_sorted_upwards():
    floors = ["B2", "-1", "G", "First floor", "Level 2", "Level-3", "1-A - Level 4", "Roof"]
    assert sorted(set(floors), key=floor_key) == floors
