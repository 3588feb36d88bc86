"""Moving and pinning people and solving again, through a client without a browser."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import resources
from pathlib import Path

import pytest

import osa_runner
from osa_runner.analysis.plan.colours import PALETTE
from osa_runner.services.planner import drafts, pinned
from osa_runner.services.planner.basis import basis_of
from pages import text_of
from planner import SEATED, Editor, opened, uploaded
from sheets import PEOPLE, TABLES, xlsx
from support import wait_until

pytestmark = pytest.mark.filterwarnings("ignore:the unsaved changes .* are stored")


def test_the_stylesheet_has_the_colours_of_the_pictures():
    sheet = (resources.files("osa_runner.web") / "static/plan.css").read_text()
    found = re.findall(r"\.colour-(\d+) \{ --colour: (#\w+); \}", sheet)
    assert found == [(str(place), colour) for place, colour in enumerate(PALETTE)]


def test_a_move_is_rescored_and_only_its_rooms_are_sent(editor, building):
    response = editor.move("Bursar", "1.10")
    text = text_of(response)
    expected = osa_runner.evaluate(building, SEATED | {"Bursar": "1.10"})["penalty"]
    assert f"lower is better {expected:g} up {expected - 14:g} 1 must broken" in text
    assert "Moved Bursar from room 007 to room 1.10." in text
    assert "now broken Head must have a room alone." in text
    assert "now unmet Everyone in Finance should be on one floor." in text
    assert "32 of 20 m²" in text
    assert "12 over" in text
    assert "Unsaved changes" in text
    assert re.findall(r"<h3>([^<]+)", response.text) == ["007", "1.10"]
    assert "NOT FEASIBLE" in text_of(editor.client.get(f"{editor.path}/details"))

    text = text_of(editor.act("undo"))
    assert "Undid moving Bursar to room 1.10. now met Head must have a room alone." in text
    assert "Saved as run 1" in text
    assert "nothing more to undo" in text_of(editor.act("undo"))


def test_the_chosen_person_has_only_their_own_wishes(editor):
    def shown(name):
        query = {"version": editor.version, "person": editor.people[name]}
        return text_of(editor.client.get(f"{editor.path}/parts", params=query))

    assert shown("Head").endswith(
        "Office · needs 20 m² · today in 1.10 met Head must have a room alone. "
        "met Lecturer should be next to Head."
    )
    assert shown("Visitor").endswith("newcomer No wish names this person.")


@pytest.mark.parametrize(("person", "room"), [(-1, 1), (6, 1), (0, 0), (0, 5), (0, -1), ("x", 1)])
def test_a_move_needs_a_person_and_a_room_in_use(editor, person, room):
    assert editor.act("move", person=person, room=room).status_code == 400
    assert editor.seating() == SEATED


def test_a_tab_that_is_out_of_date_changes_nothing(editor):
    other = Editor(editor.client, editor.reload())
    editor.move("Visitor", "007")
    editor.pin("Head")
    for refused in (other.act("undo"), other.move("Head", "008"), other.act("save")):
        assert "changed in another tab" in text_of(refused, 400)
    caught_up = editor.client.get(f"{editor.path}/parts", params={"version": other.version})
    assert caught_up.text.count("data-room=") == 4
    assert other.seating() == SEATED | {"Visitor": "007"}


def test_of_moves_at_the_same_moment_one_is_made(editor):
    def move(person):
        data = {"version": 0, "person": person, "room": editor.rooms["008"]}
        return editor.client.post(f"{editor.path}/move", data=data).status_code

    with ThreadPoolExecutor(5) as pool:
        assert sorted(pool.map(move, range(5))) == [200, 400, 400, 400, 400]
    assert len(editor.seating().items() - SEATED.items()) == 1


def test_solving_again_keeps_the_pins_and_stores_nothing_until_saved(editor, building):
    editor.move("Visitor", "02.03.015B")
    editor.pin("Visitor")
    editor.move("Head", "007")
    before = editor.seating()
    assert "1 pin holds" in editor.solve()
    seating = editor.seating()
    assert seating["Visitor"] == "02.03.015B"
    score = osa_runner.evaluate(building, seating)
    assert score["feasible"]
    assert len(osa_runner.runs()) == 1

    assert "Saved the plan as run 2." in text_of(editor.act("save"))
    saved, first = osa_runner.show(2), osa_runner.show(1)
    assert (saved["algorithm"], saved["origin"]) == ("edited-plan", "imported")
    assert (saved["penalty"], saved["instance"]) == (score["penalty"], first["instance"])
    assert saved["note"] == "edited and solved again in the browser, starting from run 1"
    assert "Undid solving again." in text_of(editor.act("undo"))
    assert editor.seating() == before


def test_solving_again_never_gives_a_worse_plan(editor, monkeypatch):
    basis = basis_of(None, 1)
    monkeypatch.setattr(pinned, "_searched", lambda *_: basis.allocation * 0)
    solved = pinned.solve_rest(pinned.Task(basis.instance, basis.settings, basis.allocation))
    assert solved.allocation is None


def test_pins_that_cannot_hold_are_named(editor):
    editor.move("Bursar", "1.10")
    editor.pin("Bursar")
    editor.pin("Head")
    text = editor.solve()
    assert "The pins cannot all hold, so nothing was changed." in text
    assert "Bursar must be in room 1.10. (pinned)" in text
    assert "Head must have a room alone." in text
    assert editor.seating() == SEATED | {"Bursar": "1.10"}
    assert "Unpinned Head." in text_of(editor.pin("Head", pinned=False))


def test_nothing_changes_while_solving_and_a_fault_is_reported(editor, monkeypatch):
    may_end = threading.Event()

    def failing(*_):
        may_end.wait()
        raise osa_runner.OsaError("the search has failed")

    monkeypatch.setattr(drafts.Workers, "call", failing)
    editor.act("solve")
    refused = editor.move("Head", "008")
    may_end.set()
    assert "being solved again" in text_of(refused, 400)
    wait_until(lambda: "Nothing was changed: the search has failed" in editor.reload().text)
    assert editor.move("Head", "008").status_code == 200


def test_names_stay_text(client):
    name = '<img src=x onerror="alert(1)">'
    xlsx(Path("odd.xlsx"), TABLES | {"People": [*PEOPLE, [name, 1, name + "s"]]})
    osa_runner.solve("odd.xlsx", algorithm="allocate-rnd-rnd")
    editor = opened(client)
    for response in (editor.reload(), editor.act("pin", person=6, pinned=True)):
        assert name in text_of(response)
        assert "<img src=x" not in response.text


def test_an_edited_plan_still_says_how_its_goals_stand(client, building):
    osa_runner.solve(building, "goal", params={"goals": "moves"}, iterations=20_000)
    editor = opened(client)
    assert "to move nobody, is missed: 1 person moves" in text_of(editor.reload())
    editor.move("Head", "007")
    text = text_of(editor.reload())
    assert "to move nobody, is missed: 2 people move" in text
    assert "may give up a goal" in text


def test_the_rooms_of_a_workbook_are_taken_in_one_step(editor):
    def take(path):
        sent = {
            "data": {"version": editor.version},
            "files": {"file": (path.name, path.read_bytes())},
        }
        return editor.seen(editor.client.post(f"{editor.path}/rooms", **sent))

    def plan(seating):
        return xlsx(Path("mine.xlsx"), {"Plan": [["Name", "Room"], *map(list, seating.items())]})

    editor.workbook()
    refusal = text_of(uploaded(editor.client, Path("plan.xlsx")), 400)
    assert "plan.xlsx is a plan, not a building" in refusal
    assert "press Take the rooms from a workbook" in refusal
    assert "plan.xlsx has the same rooms" in text_of(take(Path("plan.xlsx")))

    fault = text_of(take(plan(SEATED | {"Head": "Attic"})), 400)
    assert " mine.xlsx: Plan, row 2, column B" in fault
    changed = SEATED | {"Visitor": "007", "Bursar": "008"}
    assert "from mine.xlsx. 2 people have another room." in text_of(take(plan(changed)))
    assert editor.seating() == changed
    assert "Undid taking the rooms from mine.xlsx." in text_of(editor.act("undo"))
    assert editor.seating() == SEATED


def test_newcomers_are_told_from_those_who_move(editor):
    assert "new room 2 1 person moves, and 1 newcomer gets a first room" in text_of(editor.reload())
