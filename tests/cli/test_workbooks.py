"""`osa instances template` and `osa instances convert`, and the bundled department."""

import csv
import warnings
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import osa_runner as api
from named import DEPARTMENT, written
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from support import ROOT, osa, osa_json

SCHEDULE = (
    "Name,Level,Area,Category\nA,1,9 m²,Office\nA,1,12 m²,Office\nB,1,0,Office\nC,1,3,Store\n"
)


@pytest.mark.parametrize(("seats", "penalty"), [(False, 15), (True, 13)])
def test_the_template_solves_as_it_is(seats, penalty):
    with warnings.catch_warnings(action="error"):
        row = api.template(seats=seats)
        assert resolve_one("building.xlsx").names.building.by_seats == seats
    assert (row["file"], row["people"], row["rooms"], row["wishes"]) == ("building.xlsx", 8, 6, 5)
    run = api.solve("building.xlsx", "anneal", iterations=20_000, seed=0)
    assert (run["feasible"], run["penalty"]) == (True, penalty)


def test_template_prints_the_next_command_and_overwrites_nothing():
    done = osa("instances", "template", "-o", "dept.xlsx")
    assert done.stdout.endswith("  osa solve dept.xlsx -o plan.xlsx\n")
    Path("dept.xlsx").write_text("filled in")
    assert "will not overwrite" in osa("instances", "template", "dept.xlsx", status=2).stderr
    assert Path("dept.xlsx").read_text() == "filled in"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"file": "dept.ods"}, "end its name in .xlsx"),
        ({"file": "."}, "will not overwrite"),
        ({"file": "lost/dept.xlsx"}, "there is no folder lost"),
        ({"categories": "Office"}, "name that list with `rooms`"),
        ({"rooms": "list.csv"}, "no such file"),
    ],
)
def test_template_refuses_bad_requests_and_writes_nothing(arguments, cause):
    with pytest.raises(api.OsaError, match=cause):
        api.template(**arguments)
    assert list(Path().iterdir()) == []


def test_without_a_choice_the_categories_are_shown_and_nothing_is_written():
    Path("list.csv").write_text(SCHEDULE, encoding="utf-8")
    done = osa("instances", "template", "--rooms", "list.csv", status=2)
    assert "Category Office 3 2" in " ".join(done.stdout.split())
    assert "--category" in done.stderr
    with pytest.warns(api.OsaWarning, match="nothing is written"):
        assert len(api.template(rooms="list.csv")["categories"]) == 2
    assert not Path("building.xlsx").exists()


def test_a_list_of_rooms_replaces_the_example():
    Path("list.csv").write_text(SCHEDULE, encoding="utf-8")
    row = osa_json("instances", "template", "--rooms", "list.csv", "--category", "office")
    assert row["rooms"] == 2
    assert row["left_out"] == [
        {"row": 4, "name": "B", "reason": "the area is 0"},
        {"row": 5, "name": "C", "reason": "its category was not chosen"},
    ]
    book = CalamineWorkbook.from_path("building.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python()[1:] for name in book.sheet_names}
    assert sheets["Rooms"][1] == ["A (row 3)", "1", 12, "", "yes", "Office", "row 3"]
    assert (sheets["People"], sheets["Wishes"], len(sheets["Left out"])) == ([], [], 2)


def test_a_list_of_rooms_needs_only_people_to_be_an_instance():
    Path("list.csv").write_text(SCHEDULE, encoding="utf-8")
    with pytest.warns(api.OsaWarning, match="repeats names"):
        api.template("site", rooms="list.csv", categories="Office")
    with Path("site/people.csv").open("a") as people:
        people.write("Head,12,,A (row 3)\n")
    with warnings.catch_warnings(action="error"):
        instance = resolve_one("site")
    assert (instance.names.rooms, list(instance.today)) == (("A (row 2)", "A (row 3)"), [1])


def test_a_list_of_rooms_leaves_the_seats_to_be_filled_in():
    Path("list.csv").write_text("Number,Level,Area\nA,1,12.34 m²\n", encoding="utf-8")
    api.template("site", rooms="list.csv", seats=True)
    with Path("site/people.csv").open("a") as people:
        people.write("Head,,A\n")
    with pytest.raises(api.OsaError, match="no room has an area or seats"):
        resolve_one("site")
    text = (rooms := Path("site/rooms.csv")).read_text(encoding="utf-8-sig")
    assert text == "name,floor,seats,neighbours,use,notes,source\nA,1,,,yes,12.3 m²,row 2\n"
    rooms.write_text(text.replace("A,1,", "A,1,2"), encoding="utf-8")
    with warnings.catch_warnings(action="error"):
        building = resolve_one("site").names.building
    assert (building.by_seats, building.rooms[0].capacity) == (True, 20_000)


def test_the_help_leads_a_planner_to_the_template_and_the_plan():
    assert "osa instances template" in " ".join(osa("--help").stdout.splitlines()[:6])
    assert "FILE A .xlsx or .html file" in " ".join(osa("solve", "--help").stdout.split())


def test_names_survive_every_conversion():
    digest = resolve_one(written(DEPARTMENT, Path("a.txt"))).digest
    row = osa_json("instances", "convert", "a.txt", "-o", "b.xlsx")
    assert row == {"file": "b.xlsx", "entities": 6, "rooms": 4, "constraints": 4}
    api.convert("b.xlsx", "c")
    api.convert("c", "d.txt")
    assert {resolve_one(name).digest for name in ("b.xlsx", "c", "d.txt")} == {digest}
    with pytest.raises(api.OsaError, match="will not overwrite"):
        api.convert("a.txt", "a.txt")


def test_the_plain_numbered_file_says_what_it_loses():
    told = osa("instances", "convert", "department", "plain.txt", "--numbered").stderr
    assert all(loss in told for loss in ("names", "weights of single wishes", "today's rooms"))
    assert "NAMES" not in Path("plain.txt").read_text()
    assert resolve_one("plain.txt").digest == resolve_one("department").numbered.digest


def test_invented_names_keep_ids_with_gaps_and_repeated_constraints():
    Path("gaps.txt").write_text(
        "NoOfEntities: 2\nNoOfRooms: 2\nNoOfConstraints: 2\nENTITIES\n10 2 8\n9 2 5\n"
        "ROOMS\n30 0 8 1 4\n4 1 5 1 30\nCONSTRAINTS\n5 0 0 10 4\n8 0 0 10 4\n"
    )
    api.convert("gaps.txt", "gaps.xlsx")
    with warnings.catch_warnings(action="ignore"):
        named = resolve_one("gaps.xlsx")
    assert named.names.entities == ("Entity 9", "Entity 10")
    assert named.names.rooms == ("Room 4", "Room 30")
    assert score(named, named.allocation_from([1, 0]), Weights()).penalty == 40


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
def test_the_public_instances_score_the_same_as_workbooks(shared):
    files = {path.stem: path for path in (shared / "benchmarks").rglob("*.txt")}
    rows = list(csv.DictReader((ROOT / "instances/best_known.csv").read_text().splitlines()))
    assert len(rows) == 77
    for row in rows:
        name, rooms = row["instance"], list(map(int, row["allocation"].split()))
        api.convert(files[name], f"{name}.xlsx")
        numbered, named = (
            score(instance, instance.allocation_from(rooms), Weights())
            for instance in map(resolve_one, (files[name], f"{name}.xlsx"))
        )
        assert named.as_dict() == numbered.as_dict()
        assert named.penalty == float(row["penalty"])


def test_the_bundled_department_has_a_feasible_plan():
    with warnings.catch_warnings(action="error"):
        building = resolve_one("department").names.building
    assert (len(building.people), len(building.rooms)) == (25, 14)
    assert api.solve("department", "anneal", iterations=200_000, seed=0)["feasible"]
