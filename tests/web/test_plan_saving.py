"""Saving plans and keeping drafts, through a client without a browser."""

import re
from contextlib import closing

import pytest

import osa_runner
from osa_runner.errors import collected_warnings
from osa_runner.services.planner import draft, drafts, listing
from pages import text_of
from planner import SEATED, opened
from support import osa

pytestmark = pytest.mark.filterwarnings("ignore:the unsaved changes .* are stored")


def test_an_edited_plan_keeps_its_terms_and_claims_nothing(client, building):
    terms = {"max_moves": 1, "weights": {"adjacency": 7}, "params": {"move_penalty": 2.5}}
    assert osa_runner.solve(building, **terms, iterations=100_000)["feasible"]
    editor = opened(client)
    assert "now broken The number of moves" in text_of(editor.move("Lecturer", "008"))
    summary = editor.workbook()
    assert summary.startswith("Edited plan for building NOT FEASIBLE")
    assert "edited by hand in the browser, starting from run 1. It is stored as run 2." in summary
    assert "proven" not in summary
    assert "osa evaluate INSTANCE building-edited-plan.xlsx --weight adjacency=7 --max" in summary
    score, saved = osa_runner.evaluate(building, "plan.xlsx", **terms), osa_runner.show(2)
    assert score == {name: saved[name] for name in score}
    assert score["hard_violations_by_kind"] == {"max_moves": 1}
    assert (saved["lower_bound"], saved["optimal"]) == (None, None)
    osa("verify", "--replay")

    again = opened(client, 2)
    assert "Edited plan for building" in text_of(again.reload())
    assert "Solved again." in again.solve()
    assert osa_runner.evaluate(building, again.seating(), **terms)["moved"] == 1


def test_the_same_plan_is_stored_once(editor):
    for tab in (editor, opened(editor.client)):
        tab.move("Visitor", "007")
        assert "Saved as run 2" in text_of(tab.act("save"))
        assert "Edited plan" in tab.act("download", suffix="html").text
    editor.move("Visitor", "1.10")
    assert "Saved as run 3" in text_of(editor.act("save"))
    assert "Saved as run 2" in text_of(editor.act("undo"))
    assert len(osa_runner.runs()) == 3


def test_a_point_of_a_numbered_instance_can_be_edited(client):
    osa("instances", "generate", "--entities", 30, "-S", 0.6, "-V", 0.4, "-o", "small.txt")
    run = osa_runner.solve("small.txt", algorithm="pareto", iterations=100_000)
    editor = opened(client, point=run["front_size"])
    assert f"lower is better {run['front'][-1]['penalty']:g} " in text_of(editor.reload())
    room = next(room for room in editor.rooms if room != editor.seating()["7"])
    assert "Moved entity 7 from" in text_of(editor.move("7", room))
    assert f"starting from point {run['front_size']} of run 1" in editor.workbook()
    assert osa_runner.evaluate("small.txt", "plan.xlsx")["penalty"] == osa_runner.show(2)["penalty"]
    assert "no point 999" in text_of(
        client.post("/plan/from-run", data={"run": 1, "point": 999}), 400
    )
    assert opened(client, point="").people


def test_drafts_and_their_history_are_bounded(editor, monkeypatch):
    monkeypatch.setattr(drafts, "MAX_DRAFTS", 2)
    monkeypatch.setattr(draft, "MAX_UNDO", 2)
    client = editor.client
    editor.move("Visitor", "007")
    untouched, third = opened(client), opened(client)
    assert "does not have this draft" in text_of(untouched.reload(), 404)
    for room in ("007", "1.10", "02.03.015B"):
        third.move("Visitor", room)
    assert "save one of them first" in text_of(client.post("/plan/from-run", data={"run": 1}), 400)
    for _ in range(3):
        third.act("undo")
    assert third.seating()["Visitor"] == editor.seating()["Visitor"] == "007"


def test_a_draft_with_pins_is_the_last_to_be_forgotten(editor, monkeypatch):
    monkeypatch.setattr(drafts, "MAX_DRAFTS", 2)
    editor.pin("Head")
    untouched, _ = opened(editor.client), opened(editor.client)
    assert (editor.reload().status_code, untouched.reload().status_code) == (200, 404)


@pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
def test_an_edited_plan_is_no_rival_in_a_comparison_unless_it_is_chosen(editor):
    editor.move("Visitor", "007")
    editor.act("save")
    assert list(osa_runner.compare()["algorithm"]) == ["absent.py:search"]
    assert "are left out: 1." in text_of(editor.client.get("/compare"))
    assert list(osa_runner.compare(campaign="edited-plans")["algorithm"]) == ["edited-plan"]
    assert len(osa_runner.compare(algorithm=["absent*", "edited-plan"])) == 2


def listed(response, status=200):
    """The list of plans, without its dates."""
    text = text_of(response, status).partition("Go on with a plan ")[2].partition(" Older")[0]
    return re.sub(r"· \d+ \w+ \d{4}, \d\d:\d\d · ", "", text).split(" Open")[:-1]


def test_saved_plans_are_listed_after_a_restart(editor, building, open_client, monkeypatch):
    editor.move("Bursar", "1.10")
    editor.act("save")
    solved = osa_runner.solve(building, algorithm="allocate-rnd-rnd")
    osa_runner.solve("small", algorithm="allocate-rnd-rnd")
    editor.move("Visitor", "007")
    unsaved = osa_runner.evaluate(building, editor.seating())["penalty"]
    musts = "meets every must" if solved["feasible"] else "breaks a must"
    saved = [
        f"Plan for building run 3 penalty {solved['penalty']:g} {musts}",
        f"Edited plan for building run 2 penalty {osa_runner.show(2)['penalty']:g} breaks a must",
    ]
    assert [line.strip() for line in listed(editor.client.get("/plan"))] == [
        f"Edited plan for building begun from run 1 penalty {unsaved:g} breaks a must "
        "unsaved changes",
        *saved,
    ]
    gone = open_client().get(editor.path)
    assert [line.strip() for line in listed(gone, 404)] == saved
    assert '<button name="run" value="2"' in gone.text
    monkeypatch.setattr(listing, "MAX_SAVED", 1)
    assert listed(open_client().get("/plan")) == saved[:1]


def test_saving_says_that_pins_are_not_saved(editor):
    editor.move("Visitor", "007")
    assert "Pins are not saved" not in text_of(editor.act("save"))
    assert "Saved as run 2, without the pins" in text_of(editor.pin("Visitor"))
    editor.move("Visitor", "1.10")
    assert "Saved the plan as run 3. Pins are not saved." in text_of(editor.act("save"))


def test_a_server_that_stops_stores_what_is_unsaved(editor):
    with collected_warnings() as said, closing(drafts.Drafts(None)) as server:
        _, changed = (server.open_run(1, None).ready() for _ in range(2))
        changed.move(0, int(editor.people["Visitor"]), int(editor.rooms["007"]))
        changed.begin_solving(1)
    assert said == ["the unsaved changes to the plan for building are stored as run 2"]
    assert opened(editor.client, 2).seating() == SEATED | {"Visitor": "007"}


def test_no_search_is_blamed_for_a_must_that_an_edit_broke(editor):
    editor.move("Bursar", "1.10")
    editor.act("save")
    text = text_of(editor.client.get(f"{opened(editor.client, 2).path}/conflict"))
    assert "This plan was edited" in text
    assert "pin those whose rooms you want to keep" in text
    assert "missed" not in text
