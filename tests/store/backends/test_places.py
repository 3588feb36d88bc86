"""Databases that are read-only, on a network, behind a link, or on Windows."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
from sqlalchemy import select

import osa_runner as api
from osa_runner.store import database
from osa_runner.store.backends import mounts, sqlite_reading
from osa_runner.store.backends.sqlite_paths import file_uri
from osa_runner.store.models import campaigns
from osa_runner.store.writer import Writer
from support import osa, osa_json, unprivileged

DIE = """
import os
from osa_runner.store import database
from osa_runner.store.writer import Writer
with database.writing(None) as connection:
    Writer(connection).launch("in the log", None)
    os._exit(0)
"""
CUT_SHORT = """
import os, sqlite3
connection = sqlite3.connect("runs.db", isolation_level=None)
connection.executescript('''PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1; BEGIN;
    CREATE TABLE filler AS SELECT zeroblob(1000000)''')
os._exit(0)
"""


def launch(*names, db=None):
    with database.writing(db) as connection:
        for name in names:
            Writer(connection).launch(name, None)


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(("file", "folder"), [(0o444, 0o755), (0o644, 0o555), (0o444, 0o555)])
def test_a_user_who_may_not_write_can_query_and_leaves_no_files(tmp_path, file, folder):
    launch("first")
    Path("runs.db").chmod(file)
    tmp_path.chmod(folder)
    assert [row["name"] for row in osa_json("campaigns", prefix=unprivileged())] == ["first"]
    refused = osa("campaigns", "delete", "first", "--yes", status=2, prefix=unprivileged())
    assert "read-only" in refused.stderr
    assert files() == ["runs.db"]


@pytest.mark.slow
def test_a_killed_campaigns_log_is_read_and_left_as_it_is(start, tmp_path):
    assert start(script=DIE).status() == 0
    before = [Path(name).read_bytes() for name in ("runs.db", "runs.db-wal")]
    assert api.campaigns().name.tolist() == ["in the log"]
    assert [Path(name).read_bytes() for name in ("runs.db", "runs.db-wal")] == before
    for path in [*tmp_path.iterdir(), tmp_path]:
        path.chmod(0o555)
    assert [row["name"] for row in osa_json("campaigns", prefix=unprivileged())] == ["in the log"]


def test_a_query_that_outlasts_a_writer_folds_its_log_in():
    launch("first")
    with database.reading(None) as connection:
        connection.execute(select(campaigns)).all()
        with pytest.warns(api.OsaWarning, match="Keep the two files together"):
            launch("second")
    assert files() == ["runs.db"]
    assert len(api.campaigns()) == 2


def test_a_query_that_is_left_half_read_leaves_no_files():
    launch("first", "second", "third")
    with database.reading(None) as connection:
        rows = connection.execute(select(campaigns))
        assert rows.fetchone().name == "first"
    assert files() == ["runs.db"]


@pytest.mark.slow
@pytest.mark.parametrize("fetch", ["fetchone", "fetchmany", "fetchall"])
def test_a_query_without_locks_stops_if_the_file_changes(monkeypatch, start, fetch):
    launch("first", "second")
    monkeypatch.setattr(sqlite_reading, "is_writable", lambda _: False)
    with database.reading(None) as connection:
        rows = connection.execute(select(campaigns))
        assert files() == ["runs.db"]
        assert start("campaigns", "delete", "first", "--yes").status() == 0
        with pytest.raises(api.OsaError, match="written to while it was being read"):
            getattr(rows, fetch)()


def test_a_database_copied_to_a_network_is_read_without_a_log_and_written_without_one(
    move_to_network,
):
    launch("first")
    move_to_network()
    with database.reading(None) as connection:
        assert connection.scalars(select(campaigns.c.name)).all() == ["first"]
        assert files() == ["runs.db"]
    launch("second")
    assert not sqlite_reading.has_log_mode(Path("runs.db").resolve())
    assert api.campaigns().name.tolist() == ["first", "second"]


@pytest.mark.slow
def test_a_log_that_was_copied_to_a_network_is_folded_in(start, move_to_network):
    assert start(script=DIE).status() == 0
    shutil.copy("runs.db", "copy.db")
    shutil.copy("runs.db-wal", "copy.db-wal")
    move_to_network()
    launch("second", db="copy.db")
    assert api.campaigns(db="copy.db").name.tolist() == ["in the log", "second"]
    assert not Path("copy.db-wal").exists()


def test_a_write_that_was_cut_short_is_undone_through_a_link(start):
    launch("first")
    Path("link.db").symlink_to("runs.db")
    assert start(script=CUT_SHORT).status() == 0
    with pytest.raises(api.OsaError, match="cut short"):
        api.campaigns(db="link.db")
    launch("second", db="link.db")
    assert files() == ["link.db", "runs.db"]


@pytest.mark.parametrize("name", ["loop.db", "x" * 300])
def test_a_path_that_cannot_be_a_file_gets_a_short_message(name):
    Path("loop.db").symlink_to("loop.db")
    with pytest.raises(api.OsaError, match=name):
        launch("first", db=name)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\runs.db"), "file:////server/share/runs.db"),
        (PureWindowsPath(r"\\?\UNC\server\share\runs.db"), "file:////server/share/runs.db"),
        (PureWindowsPath(r"C:\my runs\Büro.db"), "file:///C:/my%20runs/B%C3%BCro.db"),
        (PureWindowsPath(r"\\?\C:\runs.db"), "file:///C:/runs.db"),
        (PurePosixPath("/a\\b/?#%.db"), "file:///a%5Cb/%3F%23%25.db"),
    ],
)
def test_a_uri_has_no_host(path, uri):
    assert file_uri(path, "mode=ro") == f"{uri}?mode=ro"


def test_sqlite_accepts_the_uri_of_a_share(tmp_path):
    """Here the server and the share are the first two folders of a local path."""
    share = PureWindowsPath(f"/{tmp_path}/runs.db")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(file_uri(share, "mode=rwc"), uri=True)):
        assert files() == ["runs.db"]


@pytest.mark.parametrize(
    ("path", "remote"),
    [(r"\\server\share\x.db", True), (r"\\?\UNC\server\share\x.db", True), (r"\\?\C:\x.db", False)],
)
def test_a_windows_share_is_on_a_network_and_a_long_local_path_is_not(monkeypatch, path, remote):
    monkeypatch.setattr(mounts, "real_path", PureWindowsPath)
    monkeypatch.setattr(mounts.psutil, "disk_partitions", lambda all: [])
    assert mounts.on_network(path) == remote
