"""Other programs' locks: which of them delay a command, what it says, and how the wait ends."""

import os
import signal
import socket
import sqlite3
import threading
import warnings
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy

import osa_runner as api
from osa_runner import interrupts
from osa_runner.store import database, merging
from osa_runner.store.backends import postgres, waiting
from osa_runner.store.writer import Writer
from support import SCHEMA_FIXTURES, osa, wait_until

RUN = ("run", "-i", "small", "-a", "allocate-rnd-rnd", "--jobs", 1)
WRITES = {
    "run": (*RUN, "--seeds", 3),
    "solve": ("solve", "small", "-a", "allocate-rnd-rnd", "--seed", 7),
    "import": ("runs", "import", "small", "best.csv"),
    "merge": ("db", "merge", "other.db"),
    "delete": ("campaigns", "delete", "first", "--yes"),
}


def launch(name, db=None):
    with database.writing(db) as connection:
        Writer(connection).launch(name, None)


def as_released():
    """The release leaves a database in rollback journal mode."""
    with closing(sqlite3.connect("runs.db")) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")


@pytest.fixture
def heard(monkeypatch):
    """The warnings so far, of any thread. Waits are announced sooner than usual."""
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.05)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield lambda: "\n".join(str(warning.message) for warning in caught)


def once(condition, action):
    """Do something on another thread as soon as the condition holds."""
    thread = threading.Thread(target=lambda: [wait_until(condition), action()], daemon=True)
    thread.start()
    return thread


@pytest.mark.slow
def test_every_command_that_writes_finishes_while_a_select_is_half_read(half_read):
    osa(*RUN, "--seeds", 1, "--name", "first")
    osa("solve", "small", "-a", "allocate-rnd-rnd", "--seed", 9, "-o", "best.csv", "--db=other.db")
    cursor = half_read()
    for words in WRITES.values():
        said = osa(*words).stderr
        assert "for a reader" not in said
        assert "runs.db-wal for now" in said
    assert sorted(api.runs().seed) == [0, 0, 1, 2, 7, 9]
    cursor.close()
    cursor.connection.close()
    assert not list(Path().glob("runs.db-*"))
    assert len(api.runs()) == 6
    assert api.verify().empty


@pytest.mark.slow
def test_a_reader_of_a_released_database_is_announced_and_waited_for(start, half_read):
    launch("first")
    as_released()
    cursor = half_read()
    command = start(*WRITES["run"])
    command.wait_for("Finish or close any open query")
    cursor.close()
    assert command.status() == 0
    assert len(api.runs()) == 3


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Stored without a checksum")
def test_an_upgrade_waits_for_a_reader_and_leaves_a_file_that_no_reader_blocks(
    start, foreign, half_read
):
    foreign().executescript((SCHEMA_FIXTURES / "0001.sql").read_text())
    cursor = half_read()
    command = start("db", "upgrade")
    command.wait_for("for a reader to let go")
    cursor.close()
    assert command.status() == 0
    assert foreign().execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert api.verify().empty


def test_a_commit_on_a_network_waits_for_a_reader_and_loses_nothing(move_to_network, heard):
    move_to_network()
    with database.writing(None) as connection:
        reader = sqlite3.connect("runs.db", check_same_thread=False, isolation_level=None)
        reader.executescript("BEGIN; SELECT * FROM runs")
        once(lambda: "for a reader to let go" in heard(), reader.close)
        Writer(connection).launch("kept", None)
    assert "for a reader to let go" in heard()
    assert api.campaigns().name.tolist() == ["kept"]


@pytest.mark.slow
def test_two_merges_in_opposite_directions_do_not_wait_for_each_other(move_to_network, monkeypatch):
    move_to_network()
    names, both_copied, copy = ["a.db", "b.db"], threading.Barrier(2), merging._Merge.run
    for name in names:
        launch(name, name)
    monkeypatch.setattr(merging._Merge, "run", lambda self: [copy(self), both_copied.wait(60)][0])
    merges = [
        threading.Thread(target=list, args=[merging.merge([source], target)], daemon=True)
        for source, target in (names, names[::-1])
    ]
    for merge in merges:
        merge.start()
    wait_until(lambda: not any(merge.is_alive() for merge in merges))
    assert [sorted(api.campaigns(db=name).name) for name in names] == [names, names]


@pytest.mark.parametrize(
    "action",
    [api.campaigns, lambda: launch("second"), lambda: database.upgrade(None)],
    ids=["query", "write", "upgrade"],
)
def test_a_wait_for_a_writer_is_announced(heard, action):
    launch("first")
    as_released()
    writer = sqlite3.connect("runs.db", check_same_thread=False, isolation_level=None)
    writer.execute("BEGIN EXCLUSIVE")
    once(heard, writer.close)
    action()
    assert "for another program to finish writing to" in heard()


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_one_signal_ends_a_campaign_whose_commit_is_waiting(start, either_engine, number):
    launch("first")
    command = start(*RUN, "--seeds", 1_000_000)
    wait_until(lambda: len(api.runs(limit=1)))
    with database.writing(None) as connection, connection.begin():
        command.wait_for("for another program to")
        command.process.send_signal(number)
        assert command.status() == 130
    assert api.verify().empty


def test_a_deferred_signal_spares_a_short_wait_and_ends_a_long_one(heard):
    def signal_once_then(*answers):
        remaining = iter(answers)

        def attempt():
            if (answer := next(remaining, False)) is None:
                os.kill(os.getpid(), signal.SIGINT)
            return bool(answer)

        return attempt

    with interrupts.deferred() as stop:
        waiting.wait_until(signal_once_then(False, None, True), "a short while", quiet=600)
    assert stop.is_set()
    assert not heard()
    with interrupts.deferred(), pytest.raises(KeyboardInterrupt):
        waiting.wait_until(signal_once_then(False, None), "ever")
    assert heard().endswith("for ever")


@pytest.mark.parametrize(
    ("lock", "action"),
    [
        (f"SELECT pg_advisory_xact_lock({postgres._WRITER_LOCK})", lambda db: launch("next", db)),
        ("LOCK TABLE campaigns IN SHARE MODE", lambda db: launch("next", db)),
        ("LOCK TABLE runs", lambda db: api.runs(db=db)),
    ],
    ids=["writers", "table for a write", "table for a query"],
)
def test_a_wait_in_postgres_names_the_process_in_the_way(new_postgres, heard, lock, action):
    launch("first", url := new_postgres())
    other = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).connect()
    process = other.exec_driver_sql("SELECT pg_backend_pid()").scalar()
    other.exec_driver_sql(lock).close()
    once(lambda: "transaction" in heard(), other.close)
    action(url)
    assert f"its process on the server is {process}" in heard()
    assert sqlalchemy.make_url(url).password not in heard()


def test_a_statement_that_is_only_slow_is_not_announced(new_postgres, heard):
    launch("first", url := new_postgres())
    with database.reading(url) as connection:
        connection.exec_driver_sql("SELECT pg_sleep(0.5)")
    assert "transaction" not in heard()


@pytest.mark.slow
def test_a_server_that_does_not_answer_is_announced_and_ctrl_c_ends_the_wait(start):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://osa:s3cret@127.0.0.1:{silent.getsockname()[1]}/x?connect_timeout=600"
        command = start("runs", "--db", url)
        command.wait_for("to answer")
        command.process.send_signal(signal.SIGINT)
        assert command.status() == 130
    assert "s3cret" not in command.said
