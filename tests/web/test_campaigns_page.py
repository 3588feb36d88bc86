"""The page of campaigns."""

import html
import platform
import re
import sqlite3
import time
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

import osa_runner as osa
from made_up import store
from osa_runner.campaign import elsewhere
from osa_runner.campaign.announcing import announced
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Spec
from osa_runner.services import campaign_board
from osa_runner.store.records import now
from pages import check_page, text_of
from support import AWKWARD_NAME, SCHEMA_FIXTURES

SEARCH = "iia-rnd-rnd"


def listed(client, **query):
    return text_of(client.get("/campaigns/list", params=query))


def test_without_a_database_it_says_what_to_do_and_makes_none(client):
    assert "There are no campaigns yet" in text_of(client.get("/campaigns"))
    assert list(Path().iterdir()) == []


def test_each_campaign_has_its_state_and_counts_and_the_newest_is_first(either_engine, client):
    store(SEARCH, [1, 2], "north", campaign="whole", planned=2)
    store(SEARCH, [1, None, None], "south", campaign="marred", planned=3)
    store(SEARCH, [1, None], "east", campaign="cut", planned=1200)
    store("mine", [1], campaign="own", planned=2, source={"python": "f", "files": {}})
    osa.note_campaign("whole", "For the paper.")
    assert listed(client) == (
        "own own: Stopped mine on site, with 2 seeds 1 of 2 runs Launched just now "
        "It cannot be resumed here: mine is not built in, and the browser never runs other code. "
        "To go on, repeat its command in a terminal. "
        "Compare : own See runs : own "
        f"cut cut: Stopped {SEARCH} on east, with 1,200 seeds 2 of 1,200 runs · 1 failed "
        "Launched just now Resume : cut Compare : cut See runs : cut "
        f"marred marred: Done, with failed runs {SEARCH} on south, with 3 seeds 3 runs · 2 failed "
        "Launched just now Open a failed run to see what went wrong. "
        "Compare : marred See runs : marred "
        f"whole whole: Done {SEARCH} on north, with 2 seeds For the paper. 2 runs "
        "Launched just now Compare : whole See runs : whole"
    )
    refused = client.post("/campaigns/resume", data={"name": "own"})
    assert "cannot be resumed here: mine is not built in" in text_of(refused, 400)
    assert "no campaign 'o*'" in text_of(client.post("/campaigns/resume", data={"name": "o*"}), 400)


def test_a_campaign_of_an_older_release_is_not_called_done(client):
    with closing(sqlite3.connect("runs.db")) as connection:
        connection.executescript((SCHEMA_FIXTURES / "0003.sql").read_text())
    assert "it is not known whether any runs are missing" in listed(client)


def test_a_running_campaign_shows_its_stage_and_can_be_stopped(client, open_client):
    name = f"a/b?[1]* {AWKWARD_NAME}"
    with announced(None, name) as announcement:
        assert f"{name}: Starting" in listed(client)
        store(SEARCH, [1], campaign=name, planned=4)
        announcement.change(campaign=1, compiling=True)
        announcement.exchange()
        assert "on first use only" in listed(client)
        for left, words in [(44, "About 40 seconds"), (3, "A few seconds"), (-60, "Taking longer")]:
            announcement.change(compiling=False, ends=time.time() + left)
            announcement.exchange()
            assert words in listed(client)
        announcement.change(ends=time.time() + 3 * 3600)
        announcement.exchange()
        answer = client.get("/campaigns")
        assert "1 of 4 runs About 3 hours left" in text_of(answer)
        assert "<img src=x" not in answer.text
        assert "/runs?campaign=a%2Fb%3F%5B1%5D%2A%20%3Cimg" in answer.text

        looking = open_client(read_only=True)
        assert "<form" not in looking.get("/campaigns").text
        assert looking.post("/campaigns/stop", data={"name": name}).status_code == 403
        assert client.get("/campaigns/stop", params={"name": name}).status_code == 405
        announcement.exchange()
        assert not announcement.is_asked_to_stop

        sent = html.unescape(re.search(r'name="name" value="([^"]*)"', answer.text)[1])
        assert f"{name}: Stopping" in text_of(client.post("/campaigns/stop", data={"name": sent}))
        announcement.exchange()
        assert announcement.is_asked_to_stop
    assert f"{name}: Stopped" in listed(client)


def test_runs_that_arrive_unannounced_come_from_elsewhere(client, monkeypatch):
    store(SEARCH, [1], planned=9)
    assert "Stopped" in listed(client)
    store(SEARCH, [2, 3], first_seed=1)
    for text in (
        listed(client),
        text_of(client.post("/campaigns/resume", data={"name": "made-up"})),
    ):
        assert "Running elsewhere" in text
        assert "3 of 9 runs" in text
        assert f"arriving from {platform.node()}" in text
        assert "Resume" not in text
    monkeypatch.setattr(elsewhere, "now", lambda: now() + timedelta(minutes=1))
    assert "Resume" in listed(client)


def test_another_machines_fresh_runs_are_noticed_at_first_sight(client, monkeypatch):
    store(SEARCH, [1], planned=9)
    monkeypatch.setattr(platform, "node", lambda: "not-that-machine")
    assert "Running elsewhere" in listed(client)


def test_the_last_runs_of_a_campaign_that_was_stopped_here_are_its_own(client):
    store(SEARCH, [1], planned=9)
    with announced(None, "made-up"), announced(None, "second"):
        assert "2 campaigns are running on this machine" in listed(client)
        store(SEARCH, [2], first_seed=1)
    for _ in range(2):
        assert "made-up: Stopped" in listed(client)


def test_many_campaigns_come_in_pages(client, monkeypatch):
    monkeypatch.setattr(campaign_board, "PAGE_SIZE", 2)
    for name in "abc":
        store(SEARCH, [1], campaign=name, planned=1)
    for page, names in [(-1, "cb"), (1, "cb"), (2, "a"), (99, "a")]:
        assert re.findall(r"(\w): Done", listed(client, page=page)) == list(names)


def test_by_keyboard_a_campaign_is_resumed_and_stopped_while_the_page_follows(page):
    def leave(progress):
        raise KeyboardInterrupt

    endless = Spec(["small"], seeds=1, name=AWKWARD_NAME)
    endless = endless.changed(algorithms=[SEARCH], time_limit=3600)
    page.goto("/campaigns")
    with pytest.raises(KeyboardInterrupt):
        run_plan(make_plan(endless), None, in_process=True, on_progress=leave)
    button = page.get_by_role("button", name="Resume")
    button.focus()
    page.keyboard.press("Enter")
    page.locator(".badge", has_text="Running").wait_for()
    expect(page.get_by_role("button", name="Stop")).to_be_focused()
    check_page(page)
    page.keyboard.press("Enter")
    button.wait_for()
    expect(button).to_be_focused()
