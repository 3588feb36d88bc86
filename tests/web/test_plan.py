"""Planning a building, through a client without a browser."""

import io
import re
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib import resources
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import osa_runner
from osa_runner.analysis.plan.colours import PALETTE
from osa_runner.errors import collected_warnings
from osa_runner.services.planner import draft, drafts, listing, pinned
from osa_runner.services.planner.basis import basis_of
from pages import text_of
from sheets import PEOPLE, TABLES, WISHES, csv_folder, xlsx
from support import osa, wait_until

pytestmark = pytest.mark.filterwarnings("ignore:the unsaved changes .* are stored")

SEATED = {
    "Head": "1.10",
    "Clerk 10": "007",
    "Clerk 2": "007",
    "Bursar": "007",
    "Lecturer": "02.03.015B",
    "Visitor": "008",
}
"""A plan for `TABLES`. 6 m² are spare, 2 are lacking and one person moves, which makes 14."""


class Editor:
    """One tab on a draft, which names people and rooms as its user would."""

    def __init__(self, client, opened):
        assert opened.status_code == 200, opened.text
        self.client, self.path = client, opened.url.path
        wait_until(lambda: client.get(f"{self.path}/progress").status_code == 204)
        page = self.reload().text
        self.people = {name: n for n, name in re.findall(r'data-person="(\d+)">([^<\n]+)', page)}
        self.rooms = {
            name: n for n, name in re.findall(r'data-room="(\d+)">\s*<header><h3>([^<]+)', page)
        }

    def reload(self):
        return self.seen(self.client.get(self.path))

    def seen(self, response):
        if found := re.search(r'data-version="(\d+)"', response.text):
            self.version = int(found[1])
        return response

    def act(self, action, **fields):
        data = {"version": self.version, **fields}
        return self.seen(self.client.post(f"{self.path}/{action}", data=data))

    def move(self, name, room):
        return self.act("move", person=self.people[name], room=self.rooms[room])

    def pin(self, name, pinned=True):
        return self.act("pin", person=self.people[name], pinned=pinned)

    def solve(self):
        assert "data-solving" in self.act("solve").text
        wait_until(lambda: "data-solving" not in self.reload().text)
        return text_of(self.reload())

    def seating(self):
        cards = re.findall(r"<h3>([^<]+)</h3>(.*?)</div>", self.reload().text, re.DOTALL)
        names = r'data-person="\d+">([^<\n]+)'
        return {name: room for room, card in cards for name in re.findall(names, card)}

    def workbook(self):
        response = self.act("download", suffix="xlsx")
        assert response.status_code == 200, response.text
        Path("plan.xlsx").write_bytes(response.content)
        rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("Summary").to_python()
        return " ".join(str(row[0]) for row in rows)


def uploaded(client, *paths):
    files = [("files", (path.name, path.read_bytes())) for path in paths]
    return client.post("/plan", files=files)


def opened(client, run=1, **more):
    return Editor(client, client.post("/plan/from-run", data={"run": run, **more}))


@pytest.fixture
def building():
    return str(xlsx(Path("building.xlsx")))


@pytest.fixture
def editor(client, building):
    """`SEATED`, as run 1 of an algorithm whose name must never be looked up."""
    Path("seated.csv").write_text("name,room\n" + "".join(f"{n},{r}\n" for n, r in SEATED.items()))
    osa_runner.import_runs(building, ["seated.csv"], algorithm="absent.py:search")
    return opened(client)


def test_the_stylesheet_has_the_colours_of_the_pictures():
    sheet = (resources.files("osa_runner.web") / "static/plan.css").read_text()
    found = re.findall(r"\.colour-(\d+) \{ --colour: (#\w+); \}", sheet)
    assert found == [(str(place), colour) for place, colour in enumerate(PALETTE)]


def test_a_faulty_workbook_shows_every_fault_and_the_field_again(client):
    tables = TABLES | {
        "People": [*PEOPLE, ["<b>Porter</b>", "large"]],
        "Wishes": [*WISHES, ["Haed", "alone"]],
    }
    response = uploaded(client, xlsx(Path("ours.xlsx"), tables))
    text = text_of(response, 400)
    assert "There are 2 things to put right" in text
    assert "People, row 8" in text
    assert "Wishes, row 5" in text
    assert 'type="file"' in response.text
    assert "osa-upload" not in text
    assert "Choose a file first" in text_of(client.post("/plan"), 400)
    assert not Path("runs.db").exists()


def test_an_upload_is_solved_as_osa_solve_would(client, building):
    editor = Editor(client, uploaded(client, xlsx(Path("building.xlsx"), hidden=[("People", 3)])))
    text = text_of(editor.reload())
    assert "hidden" in text
    assert "Saved as run 1" in text
    assert "Penalty lower is better 14" in text
    assert "stored already" in osa("solve", building).stderr
    assert "It is proven" in editor.workbook()
    assert len(osa_runner.runs()) == 1
    assert text_of(client.get("/plan")).count("Plan for building run 1 ·") == 1


def test_conflicting_musts_are_named_after_the_page(client):
    wishes = [*WISHES, ["Head", "same room", "Bursar", "yes"]]
    folder = csv_folder(Path("tables"), TABLES | {"Wishes": wishes})
    editor = Editor(client, uploaded(client, *folder.iterdir()))
    assert f'data-later="{editor.path}/conflict"' in editor.reload().text
    text = text_of(client.get(f"{editor.path}/conflict"))
    assert "Head must have a room alone. (wishes.csv, row 2)" in text
    assert "Head must share a room with Bursar. (wishes.csv, row 5)" in text
    assert "Without any one of these, the others can hold. Another conflict may" in text
    assert "osa evaluate INSTANCE building-plan.xlsx" in editor.workbook()


def test_the_template_can_be_read_and_names_no_folder(client):
    content = client.get("/plan/template.xlsx", params={"seats": True}).content
    Path("template.xlsx").write_bytes(content)
    assert osa_runner.evaluate("template.xlsx")["unplaced"] == ["New lecturer", "Researcher 2"]
    assert b"osa-download" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml")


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


def test_names_stay_text(client):
    name = '<img src=x onerror="alert(1)">'
    xlsx(Path("odd.xlsx"), TABLES | {"People": [*PEOPLE, [name, 1, name + "s"]]})
    osa_runner.solve("odd.xlsx", algorithm="allocate-rnd-rnd")
    editor = opened(client)
    for response in (editor.reload(), editor.act("pin", person=6, pinned=True)):
        assert name in text_of(response)
        assert "<img src=x" not in response.text


def test_a_read_only_server_says_why_planning_is_off(open_client):
    client = open_client(read_only=True)
    response = client.get("/plan")
    assert "this server is read-only" in text_of(response)
    assert "<form" not in response.text
    assert client.post("/plan/example").status_code == 403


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


def test_an_edited_plan_still_says_how_its_goals_stand(client, building):
    osa_runner.solve(building, "goal", params={"goals": "moves"}, iterations=20_000)
    editor = opened(client)
    assert "to move nobody, is missed: 1 person moves" in text_of(editor.reload())
    editor.move("Head", "007")
    text = text_of(editor.reload())
    assert "to move nobody, is missed: 2 people move" in text
    assert "may give up a goal" in text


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


def test_no_search_is_blamed_for_a_must_that_an_edit_broke(editor):
    editor.move("Bursar", "1.10")
    editor.act("save")
    text = text_of(editor.client.get(f"{opened(editor.client, 2).path}/conflict"))
    assert "This plan was edited" in text
    assert "pin those whose rooms you want to keep" in text
    assert "missed" not in text


def test_newcomers_are_told_from_those_who_move(editor):
    assert "new room 2 1 person moves, and 1 newcomer gets a first room" in text_of(editor.reload())


def test_a_lone_csv_file_is_told_what_else_to_choose(client):
    text = text_of(uploaded(client, csv_folder(Path("tables"), TABLES) / "people.csv"), 400)
    assert "Choose rooms.csv too." in text
    assert "folder" not in text
