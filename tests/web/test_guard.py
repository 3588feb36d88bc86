"""Who may ask what."""

import re
from pathlib import Path

import pytest
from fastapi.routing import APIRoute
from starlette.testclient import TestClient

from made_up import store
from osa_runner.services.uploads import MAX_UPLOAD_BYTES
from osa_runner.web import app as web_app
from osa_runner.web.app import application
from pages import ORIGIN, TOKEN, text_of
from support import ROOT

ROUTES = sorted(
    (method, re.sub(r"\{[^}]*\}", "1", route.path))
    for page in web_app._PAGES
    for route in page.router.routes
    if isinstance(route, APIRoute)
    for method in route.methods
)
CHANGING = [path for method, path in ROUTES if method != "GET"]


@pytest.fixture
def stranger():
    with application("private-name.db", TOKEN, read_only=False) as app:
        yield TestClient(app, base_url=ORIGIN)


def test_no_route_answers_without_the_token(stranger):
    for method, path in ROUTES:
        for token in (None, "", TOKEN[:-1], TOKEN + "0", "é"):
            query = {} if token is None else {"token": token}
            answer = stranger.request(method, path, params=query, headers={"Origin": ORIGIN})
            assert "Open the whole address" in text_of(answer, 401)
            assert "private-name" not in answer.text
            assert "set-cookie" not in answer.headers


def test_the_token_becomes_a_cookie_that_scripts_and_other_sites_cannot_use(stranger):
    answer = stranger.get("/", params={"token": TOKEN})
    assert answer.headers["set-cookie"] == f"osa-8642={TOKEN}; Path=/; HttpOnly; SameSite=Lax"
    assert stranger.get("/").status_code == 200


def test_no_page_repeats_the_token(client):
    store("one", [1, 2])
    for path in (path for method, path in ROUTES if method == "GET"):
        assert TOKEN not in client.get(path, params={"token": TOKEN}).text


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:9000", 200),
        ("[::1]:9000", 200),
        ("127.0.0.1", 200),
        ("other.example", 403),
        ("localhost.other.example:8642", 403),
        ("127.0.0.1:8642@other.example", 403),
        ("", 403),
    ],
)
def test_only_a_loopback_host_is_served_at_whatever_port(stranger, host, status):
    assert stranger.get("/", params={"token": TOKEN}, headers={"Host": host}).status_code == status


@pytest.mark.parametrize("origin", ["http://other.example", "http://127.0.0.1:8643", "null", None])
def test_the_cookie_alone_changes_nothing_from_another_origin(client, origin):
    del client.headers["Origin"]
    for path in CHANGING:
        answer = client.post(path, headers={} if origin is None else {"Origin": origin})
        assert "came from another site" in text_of(answer, 403)
    assert CHANGING


def test_a_read_only_server_refuses_every_change(open_client):
    client = open_client(read_only=True)
    for path in CHANGING:
        assert "read-only" in text_of(client.post(path), 403)
    assert list(Path().iterdir()) == []


def test_reading_creates_no_database_and_changes_none(client):
    reading = [path for method, path in ROUTES if method == "GET"]
    for path in reading:
        assert client.get(path).status_code < 500
    assert list(Path().iterdir()) == []
    store("one", [1, 2], planned=3)
    before = Path("runs.db").read_bytes()
    for path in reading:
        assert client.get(path).status_code < 500
    assert Path("runs.db").read_bytes() == before


def test_a_long_body_is_refused_unread(client):
    too_long = {"Content-Length": str(2 * MAX_UPLOAD_BYTES)}
    assert "20 MB at most" in text_of(client.post("/plan", headers=too_long), 413)
    assert client.post("/plan", content=iter([b"of no stated length"])).status_code == 411


@pytest.mark.parametrize("path", ["/", "/nowhere", "/static/site.css", "/runs/x"])
def test_every_answer_has_the_content_security_policy(client, stranger, path):
    for answer in (client.get(path), stranger.get(path)):
        policy = answer.headers["content-security-policy"]
        assert "default-src 'none'; script-src 'self'; style-src 'self';" in policy
        assert answer.headers["x-content-type-options"] == "nosniff"


def test_only_static_files_are_public(stranger):
    for path in ("/static/%2e%2e/guard.py", "/static/%2e%2e/runs", "/static/..%2f..%2ferrors.py"):
        assert stranger.get(path).status_code == 404


def test_no_page_names_another_host():
    folder = ROOT / "osa_runner" / "web"
    files = [*(folder / "static").rglob("*.*"), *(folder / "templates").rglob("*.html")]
    named = {url for file in files for url in re.findall(r"https?://[\w./]+", file.read_text())}
    assert named == {"http://www.w3.org/2000/svg"}
