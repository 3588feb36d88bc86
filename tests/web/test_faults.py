"""An empty database and an error each get a page that says what to do."""

from pathlib import Path

import pytest
from starlette.testclient import TestClient

from made_up import store
from osa_runner.web.app import application
from osa_runner.web.pages import home
from pages import ORIGIN, TOKEN, text_of
from support import AWKWARD_NAME


@pytest.mark.parametrize("path", ["/campaigns", "/runs", "/compare", "/runs/1"])
def test_an_empty_database_leads_to_the_first_campaign(client, path):
    assert "Start a campaign" in text_of(client.get(path))


def test_the_first_page_counts_the_runs(client):
    assert "There are no runs yet" in text_of(client.get("/"))
    store("one", [1, 2, 3])
    assert "has 3 runs in 1 campaign." in text_of(client.get("/"))


def test_the_name_of_the_database_stays_text(open_client):
    answer = open_client(AWKWARD_NAME).get("/")
    assert AWKWARD_NAME in text_of(answer)
    assert "<img src=x" not in answer.text


def test_an_unknown_address_points_to_the_menu(client):
    assert "choose a page from the menu" in text_of(client.get("/nowhere"), 404)


def test_a_database_that_is_damaged_meanwhile_gets_its_message(client):
    Path("runs.db").write_text("Some notes.\n" * 100)
    assert "not an SQLite database" in text_of(client.get("/"), 400)
    part = client.get("/", headers={"X-Part": "1"})
    assert "not an SQLite database" in part.text
    assert "<html" not in part.text


def test_a_fault_of_ours_shows_no_details(monkeypatch):
    monkeypatch.setattr(home, "holdings", lambda db: {}["a secret"])
    with application(None, TOKEN, read_only=False) as app:
        client = TestClient(app, base_url=ORIGIN, raise_server_exceptions=False)
        answer = client.get("/", params={"token": TOKEN})
    assert "Please report them" in text_of(answer, 500)
    assert "secret" not in answer.text
    assert "content-security-policy" in answer.headers
