"""Fetching, from folders and from a loopback server only."""

import hashlib
import re
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from osa_runner.catalog import public
from osa_runner.catalog.fetch import MAX_BYTES, fetch
from osa_runner.catalog.resolve import resolve
from osa_runner.errors import OsaError

FILES = {"one/a.txt": b"first\r\n", "two/b.txt": b"second\n"}
CACHE = Path("cache/instances")


@pytest.fixture(autouse=True)
def _own_cache_and_no_outside_address(tmp_path, monkeypatch):
    monkeypatch.setenv("OSA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(public, "SOURCE", str(tmp_path / "mirror"))


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A folder of two files that stand in for the public ones."""
    sums = {path: hashlib.sha256(content).hexdigest() for path, content in FILES.items()}
    monkeypatch.setattr(public, "SHA256", sums)
    for path, content in FILES.items():
        (tmp_path / "mirror" / path).parent.mkdir(parents=True)
        (tmp_path / "mirror" / path).write_bytes(content)
    return tmp_path / "mirror"


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path.startswith("/busy"):
            self.send_error(503)
        elif not self.path.startswith("/drop"):
            super().do_GET()


@pytest.fixture
def url(mirror):
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=mirror)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(params=["mirror", "url"])
def source(request):
    return str(request.getfixturevalue(request.param))


def cached():
    return {path.name: path.read_bytes() for path in CACHE.iterdir()}


def test_files_come_from_their_sub_folders_or_from_side_by_side(mirror, source):
    (mirror / "two/b.txt").rename(mirror / "b.txt")
    assert [path.read_bytes() for path in fetch(source)] == list(FILES.values())


def test_the_published_address_is_the_default(url, monkeypatch):
    monkeypatch.setattr(public, "SOURCE", url)
    assert len(fetch()) == 2


def test_only_missing_or_damaged_files_are_fetched_again(mirror, source):
    fetch(source)
    (mirror / "one/a.txt").unlink()
    (CACHE / "b.txt").write_text("damaged")
    assert [path.read_bytes() for path in fetch(source)] == list(FILES.values())


@pytest.mark.parametrize("size", [5, 2 * MAX_BYTES])
def test_a_wrong_file_is_refused_and_leaves_nothing(mirror, source, size):
    (mirror / "two/b.txt").write_bytes(b"x" * size)
    with pytest.raises(OsaError, match=r"b\.txt .* SHA-256"):
        fetch(source)
    assert cached() == {"a.txt": b"first\r\n"}


def test_a_missing_file_is_named(mirror, source):
    (mirror / "one/a.txt").unlink()
    with pytest.raises(OsaError, match=r"has no file one/a\.txt"):
        fetch(source)
    assert cached() == {}


@pytest.mark.parametrize(("path", "cause"), [("busy", "503"), ("drop", "ConnectionError")])
def test_a_failing_server_gives_a_short_message(url, path, cause):
    with pytest.raises(OsaError, match=f"cannot fetch .*{cause}"):
        fetch(url + path)


@pytest.mark.parametrize("source", ["", "nowhere"])
def test_a_source_that_is_no_folder_is_refused(source):
    with pytest.raises(OsaError, match="neither a folder nor"):
        fetch(source)


def test_a_cache_that_cannot_be_written_names_the_setting(mirror):
    Path("cache").write_text("a file is in the way")
    with pytest.raises(OsaError, match="OSA_CACHE"):
        fetch(str(mirror))


def test_the_table_holds_77_distinct_names_and_sums():
    assert len(public.PATHS) == 77
    assert all(re.fullmatch("[0-9a-f]{64}", sha256) for sha256 in public.SHA256.values())


def test_the_public_files_match_their_sums_and_then_go_by_name(shared):
    assert len(fetch(str(shared / "benchmarks"))) == 77
    assert [found.entities for found in resolve(["nott1", "p000_*"])] == [158] + [150] * 6
