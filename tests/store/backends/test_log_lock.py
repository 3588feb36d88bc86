"""Our writes and checkpoints of a write-ahead log never overlap."""

import fcntl
import sqlite3
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.store import database
from osa_runner.store.backends import log_lock, sqlite_reading, sqlite_writing
from osa_runner.store.backends.location import locate
from osa_runner.store.backends.log_lock import LogLock
from osa_runner.store.backends.sqlite_connection import PatientConnection
from osa_runner.store.writer import Writer
from support import SCHEMA_FIXTURES

HOLD = """
import sys, time
from osa_runner.store import database
with database.writing(None) as connection, connection.begin():
    print("holding", file=sys.stderr, flush=True)
    time.sleep(600)
"""
LAUNCH = """
import sys
from osa_runner.store import database
from osa_runner.store.writer import Writer
for session in range(int(sys.argv[2])):
    with database.writing(None) as connection:
        connection.connection.driver_connection.execute("PRAGMA wal_autocheckpoint = 1")
        for number in range(10):
            Writer(connection).launch(f"{sys.argv[1]}-{session}-{number}", None)
"""


def is_locked():
    with Path("runs.db-wal").open("rb") as log:
        try:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def structural_faults():
    with database.reading(None) as connection:
        return locate(None).faults(connection)


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.fixture
def calls(monkeypatch):
    """Each call that may write or checkpoint, and whether the lock was held all through it."""
    seen = []

    def execute(self, statement):
        watched = statement.startswith(("BEGIN IMMEDIATE", "COMMIT", "PRAGMA wal_checkpoint"))
        if not (watched and Path("runs.db-wal").exists()):
            return sqlite3.Connection.execute(self, statement)
        before, cursor = is_locked(), sqlite3.Connection.execute(self, statement)
        seen.append((statement, before and is_locked()))
        return cursor

    def close(self, real=PatientConnection.close):
        if isinstance(self, sqlite_writing.WritingConnection) and Path("runs.db-wal").exists():
            seen.append(("close", is_locked()))
        real(self)

    monkeypatch.setattr(PatientConnection, "execute", execute)
    monkeypatch.setattr(PatientConnection, "close", close)
    return seen


@pytest.mark.parametrize("name", ["runs.db", "elsewhere/link.db"])
def test_commits_checkpoints_and_closes_hold_the_lock(calls, name):
    Path("elsewhere").mkdir()
    Path("elsewhere/link.db").symlink_to("../runs.db")
    with database.writing(name) as connection:
        Writer(connection).launch("first", None)
        assert not is_locked()
    checkpoint = "PRAGMA wal_checkpoint(TRUNCATE)"
    assert set(calls) == {(c, True) for c in ("BEGIN IMMEDIATE", "COMMIT", checkpoint, "close")}
    calls.clear()
    api.campaigns(db=name)
    assert set(calls) == {("close", True)}
    assert files() == ["elsewhere", "runs.db"]


def test_a_migration_holds_the_lock(calls, foreign):
    old = foreign()
    old.executescript((SCHEMA_FIXTURES / "0001.sql").read_text())
    old.execute("PRAGMA journal_mode = WAL")
    old.close()
    database.upgrade(None)
    assert ("COMMIT", True) in calls
    assert all(held for _, held in calls)
    assert files() == ["runs.db", "runs.db.0001.backup"]


def test_a_failed_transaction_lets_the_lock_go():
    with database.writing(None) as connection:
        with pytest.raises(ZeroDivisionError), connection.begin():
            assert is_locked()
            raise ZeroDivisionError
        assert not is_locked()


@pytest.mark.slow
def test_a_writer_waits_for_the_lock_though_sqlite_would_let_it_in(start):
    with database.writing(None), Path("runs.db-wal").open("rb") as log:
        fcntl.flock(log, fcntl.LOCK_EX)
        writer = start("late", 1, script=LAUNCH)
        writer.wait_for("for another program to finish writing")
        assert api.campaigns().empty
        fcntl.flock(log, fcntl.LOCK_UN)
        assert writer.status() == 0
    assert len(api.campaigns()) == 10


@pytest.mark.slow
def test_a_killed_process_does_not_keep_the_lock(start):
    holder = start(script=HOLD)
    holder.wait_for("holding")
    assert is_locked()
    holder.process.kill()
    holder.process.wait()
    assert start("next", 1, script=LAUNCH).status() == 0
    assert files() == ["runs.db"]


@pytest.mark.slow
def test_processes_that_checkpoint_at_every_commit_lose_none(start):
    writers = [start(name, 15, script=LAUNCH) for name in "abcd"]
    while any(writer.process.poll() is None for writer in writers):
        database.exists(None)
    assert [writer.status() for writer in writers] == [0] * 4
    assert len(api.campaigns()) == 4 * 15 * 10
    assert structural_faults() == []


def test_nothing_that_the_store_does_drops_a_writers_hold_on_its_log(start):
    with database.writing(None) as connection:
        assert sqlite_reading.has_log_mode(Path("runs.db").resolve())
        api.campaigns()
        assert start("other", 1, script=LAUNCH).status() == 0
        Writer(connection).launch("ours", None)
    assert len(api.campaigns()) == 11


def test_a_writer_whose_log_was_removed_stops_rather_than_losing_commits(start):
    with pytest.raises(api.OsaError, match="was removed"), database.writing(None) as connection:
        Writer(connection).launch("before", None)
        Path("runs.db").read_bytes()  # Closing it drops the lock that tells others we are here.
        assert start("other", 1, script=LAUNCH).status() == 0
        Writer(connection).launch("after", None)
    assert len(api.campaigns()) == 11
    assert structural_faults() == []


def test_windows_takes_turns_by_a_lock_file(monkeypatch):
    monkeypatch.setattr(log_lock, "sys", type("Windows", (), {"platform": "win32"}))
    first, second = LogLock(Path("runs.db")), LogLock(Path("runs.db"))
    assert (first.try_acquire(), first.try_acquire(), second.try_acquire()) == (True, True, False)
    first.release()
    assert second.try_acquire()
    second.release()
