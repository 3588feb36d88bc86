"""Uploading a building to plan, through a client without a browser."""

import io
import zipfile
from pathlib import Path

import osa_runner
from pages import text_of
from planner import Editor, uploaded
from sheets import PEOPLE, TABLES, WISHES, csv_folder, xlsx
from support import osa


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


def test_a_read_only_server_says_why_planning_is_off(open_client):
    client = open_client(read_only=True)
    response = client.get("/plan")
    assert "this server is read-only" in text_of(response)
    assert "<form" not in response.text
    assert client.post("/plan/example").status_code == 403


def test_a_lone_csv_file_is_told_what_else_to_choose(client):
    text = text_of(uploaded(client, csv_folder(Path("tables"), TABLES) / "people.csv"), 400)
    assert "Choose rooms.csv too." in text
    assert "folder" not in text
