"""Ways to visit the pages: a client with no browser, and Chromium on a real server."""

from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from starlette.testclient import TestClient

import osa_runner
from osa_runner.web.app import application
from osa_runner.web.server import serving
from pages import LAPTOP, ORIGIN, TOKEN
from planner import SEATED, opened
from sheets import xlsx


@pytest.fixture
def open_client():
    """Makes clients that have signed in, each to a server of its own."""
    with ExitStack() as stack:

        def make(db=None, *, read_only=False):
            app = stack.enter_context(application(db, TOKEN, read_only=read_only))
            client = TestClient(app, base_url=ORIGIN, headers={"Origin": ORIGIN})
            client.get("/static/icon.svg", params={"token": TOKEN}).raise_for_status()
            return client

        yield make


@pytest.fixture
def client(open_client):
    """A client of the default database."""
    return open_client()


@pytest.fixture
def building():
    return str(xlsx(Path("building.xlsx")))


@pytest.fixture
def editor(client, building):
    """`SEATED`, as run 1 of an algorithm whose name must never be looked up."""
    Path("seated.csv").write_text("name,room\n" + "".join(f"{n},{r}\n" for n, r in SEATED.items()))
    osa_runner.import_runs(building, ["seated.csv"], algorithm="absent.py:search")
    return opened(client)


@pytest.fixture(scope="module")
def browser(chromium):
    """Playwright keeps an event loop running, which other modules' tests must not inherit."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """The first page of the default database. `page.goto` takes paths such as `/runs`.

    The test fails if a script raises, a dialog opens, the content security policy blocks something,
    or a request goes anywhere else.
    """
    with serving(None, port=0, read_only=False) as (address, _):
        origin, troubles = address.partition("/?")[0], []
        context = browser.new_context(
            base_url=origin, viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]
        )
        context.set_default_timeout(60_000)  # The first run may have to compile.
        context.on("weberror", lambda event: troubles.append(event.error))
        context.on("dialog", lambda dialog: [troubles.append(dialog.message), dialog.dismiss()])
        context.on("console", lambda log: "Security Policy" in log.text and troubles.append(log))
        context.on("request", lambda sent: origin not in sent.url and troubles.append(sent.url))
        page = context.new_page()
        page.goto(address)
        yield page
        context.close()
    assert troubles == []
