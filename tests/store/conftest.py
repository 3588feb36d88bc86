"""Fixtures for the tests of databases that other programs use too."""

import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from osa_runner.store.backends import sqlite_file, sqlite_reading
from support import OSA, wait_until


class Started:
    """A process of its own, with its standard error in a file."""

    def __init__(self, command, log):
        self._log = log
        with log.open("w") as file:
            self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=file)

    @property
    def said(self):
        return self._log.read_text()

    def wait_for(self, words):
        wait_until(lambda: words in self.said or self.process.poll() is not None)
        assert words in self.said

    def status(self):
        status = self.process.wait(timeout=120)
        assert "Traceback" not in self.said
        return status


@pytest.fixture
def start(tmp_path_factory):
    """Starts `osa` with these words, or a Python script, and ends it after the test."""
    started = []

    def begin(*words, script=None):
        program = [sys.executable, "-c", script] if script else OSA
        log = Path(tmp_path_factory.mktemp("log")) / "stderr"
        started.append(Started([*program, *map(str, words)], log))
        return started[-1]

    yield begin
    for each in started:
        each.process.kill()
        each.process.wait()


@pytest.fixture
def foreign():
    """Makes connections to runs.db such as a notebook would."""
    with ExitStack() as stack:
        yield lambda: stack.enter_context(closing(sqlite3.connect("runs.db", isolation_level=None)))


@pytest.fixture
def half_read(foreign):
    """Starts a SELECT and leaves it unfinished. It holds its lock until its cursor is closed."""

    def select():
        cursor = foreign().execute("SELECT name FROM sqlite_master")
        cursor.fetchone()
        return cursor

    return select


@pytest.fixture
def move_to_network(monkeypatch):
    """From its call on, this process takes every file to be on a network file system."""

    def move():
        for module in (sqlite_file, sqlite_reading):
            monkeypatch.setattr(module, "on_network", lambda _: True)

    return move
