"""`osa explain` and its function."""

import shutil
import sys
from pathlib import Path

import pytest

import osa_runner
from osa_runner import OsaError
from support import ROOT, osa, osa_json

QUICK = {"algorithm": "anneal", "iterations": 200_000}


@pytest.fixture
def office():
    """Entity 0 must be alone, and 2 should be with 3."""
    shutil.copytree(ROOT / "docs" / "example", ".", dirs_exist_ok=True)
    return "office.txt"


def folder(*wishes):
    Path("site").mkdir(exist_ok=True)
    tables = {
        "people": ["name,area,group,room", "Head,20,,A", "Clerk 1,8,Desk,B", "Clerk 2,8,Desk,B"],
        "rooms": ["name,floor,area,use", "A,G,20,", "B,G,16,", "007,1,9,", "Shut,1,9,no"],
        "wishes": ["who,wish,with,must", "Head,alone,,yes", "Desk,same floor,,no", *wishes],
    }
    for name, rows in tables.items():
        Path("site", f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")
    return "site"


def test_a_feasible_instance_has_an_empty_conflict_and_nothing_is_stored():
    answer = osa_json("explain", "small")
    assert (answer["status"], answer["conflict"], answer["minimal"]) == ("feasible", [], None)
    assert not Path("runs.db").exists()


def test_a_conflict_has_the_files_ids(office):
    text = Path(office).read_text().replace("Constraints: 2", "Constraints: 4")
    Path(office).write_text(text + "70 4 1 0 1\n80 0 1 4 2\n")
    answer = osa_json("explain", office, status=1)
    assert (answer["conflict"], answer["minimal"], answer["max_moves"]) == ([0, 70], True, None)
    assert answer == osa_runner.explain(office)


def test_the_terminal_gives_sentences_and_rows_without_or_tools(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    site = folder("Desk,in room,A,yes")
    assert osa("explain", site, "--max-moves", 2, status=1).stdout.splitlines()[:4] == [
        "No plan is feasible, because these cannot all hold:",
        "  - Head must have a room alone. (wishes.csv, row 2)",
        "  - Everyone in Desk must be in room A. (wishes.csv, row 4)",
        "  - At most 2 people may leave today's room.",
    ]
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert osa_runner.explain(site, params={"max_moves": 2})["max_moves"] == 2
    assert osa_runner.explain(site, max_moves=3)["conflict"] == []


def test_when_the_time_runs_out_it_says_what_is_known():
    answer = osa_json("explain", "small", "--time-limit", 1e-9, status=1)
    assert (answer["status"], answer["conflict"]) == ("undecided", None)
    assert "--time-limit" in answer["remark"]
    answer = osa_runner.explain(folder("Head,same room,Clerk 1,yes"), time_limit=1e-9)
    assert (answer["status"], answer["minimal"]) == ("conflict", False)
    assert "may be spare" in answer["remark"]


def test_a_forced_room_is_priced_against_the_stored_run_and_no_trial_is_stored(monkeypatch):
    site = folder()
    run = osa_runner.solve(site, **QUICK)
    monkeypatch.setitem(sys.modules, "ortools", None)
    found = osa_runner.explain(site, who=" clerk 1", room="007", **QUICK)["comparison"]
    assert found["run"] == run["id"]
    assert len(osa_runner.runs()) == 1
    assert (found["plan"]["penalty"], found["forced"]["penalty"]) == (9, 23)
    assert found["change"] == {
        "penalty": 14,
        "space_penalty": 0,
        "soft_penalty": 10,
        "move_penalty": 4,
    }
    assert (found["proven"], found["lower_bound"], found["mends"]) == (True, 23, [])
    assert [(one["place"], one["change"]) for one in found["breaks"]] == [("wishes.csv, row 3", 10)]
    assert found["moves"] == [{"entity": "Clerk 1", "from": "B", "to": "007"}]

    shown = osa("explain", site, "--who", "Clerk 1", "--room", "007", "--run", run["id"]).stdout
    assert "Clerk 1 can be in room 007. That raises the penalty by 14, from 9 to 23." in shown
    assert "Everyone in Desk should be on one floor." in shown


def test_a_run_brings_its_own_scoring_and_must_be_of_the_instance():
    site = folder()
    run = osa_runner.solve(site, weights={"nearby": 3}, params={"move_penalty": 1}, **QUICK)
    question = {"who": "Clerk 1", "room": "007", "run_id": run["id"]}
    assert osa_runner.explain(site, **question)["comparison"]["change"]["penalty"] == 4
    with pytest.raises(OsaError, match="earlier version"):
        osa_runner.explain(folder("Head,in room,A,no"), **question)


def test_it_says_so_if_the_forced_plan_is_better(office):
    answer = osa_runner.explain(office, who=1, room=2, allocation="today.csv")
    assert answer["comparison"]["change"]["penalty"] < 0
    assert "better than the plan" in answer["summary"]
    assert [one["place"] for one in answer["comparison"]["mends"]] == ["constraint 1"]
    answer = osa_runner.explain(office, who="1", room="1", allocation="today.csv")
    assert answer["summary"] == "Entity 1 is in room 1 already, in this plan."


def test_an_infeasible_plan_is_not_taken_for_a_yardstick(office):
    Path("bad.csv").write_text("entity,room\n0,0\n1,0\n2,1\n3,2\n4,2\n")
    answer = osa_runner.explain(office, who=1, room=0, allocation="bad.csv")
    assert "The plan is not feasible" in answer["summary"]
    assert answer["comparison"]["forced"]["feasible"]


def test_what_forbids_a_room_needs_no_plan():
    site = folder("Head,in room,A,yes")
    answer = osa_json("explain", site, "--who", "Clerk 1", "--room", "A", status=1)
    assert answer["summary"] == "Clerk 1 cannot be in room A, because then these cannot all hold:"
    assert [one["place"] for one in answer["reasons"]] == ["wishes.csv, row 2", "wishes.csv, row 4"]
    answer = osa_runner.explain(site, who="Clerk 1", room="007", max_moves=0)
    assert (answer["status"], answer["max_moves"]) == ("conflict", 0)
    answer = osa_runner.explain(site, who="Head", room="shut")
    assert (answer["status"], answer["room"], answer["conflict"]) == ("out_of_use", "Shut", None)
    answer = osa_runner.explain(folder("Head,same room,Clerk 2,yes"), who="Clerk 1", room="A")
    assert answer["summary"].startswith("No plan is feasible, with or without Clerk 1 in room A")
    assert not Path("runs.db").exists()


def test_a_room_is_not_blamed_when_no_plan_is_feasible():
    site = folder("Clerk 1,not in room,A,yes", "Head,same room,Clerk 2,yes")
    answer = osa_runner.explain(site, who="Clerk 1", room="A")
    assert answer["summary"].startswith("No plan is feasible, with or without Clerk 1 in room A")
    assert answer["reasons"] == osa_runner.explain(site)["reasons"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"who": "Head"}, "go together"),
        ({"who": "Clerc 1", "room": "A"}, "nobody called 'Clerc 1'; did you mean 'Clerk 1'"),
        ({"who": "desk", "room": "A"}, "'Desk' is a group"),
        ({"who": "Head", "room": "0007"}, "did you mean '007'"),
        ({"who": "Head", "room": "A", "run_id": 1, "max_moves": 0}, "not go with `max_moves`"),
        ({"who": "Head", "room": "A", "allocation": "a.csv", "seed": 0}, "not go with `seed`"),
        ({"allocation": "a.csv"}, "needs `who` and `room`"),
        ({"params": {"max_move": 1}}, "did you mean 'max_moves'"),
        ({"time_limit": 0}, "must be above 0"),
    ],
)
def test_a_bad_question_is_refused(arguments, message):
    with pytest.raises(OsaError, match=message):
        osa_runner.explain(folder(), **arguments)
