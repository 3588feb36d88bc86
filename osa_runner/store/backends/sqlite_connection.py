"""What the connections that read and those that write an SQLite file have in common."""

from __future__ import annotations

import sqlite3
import weakref
from pathlib import Path
from typing import Any

from osa_runner.store.backends.sqlite_paths import file_uri
from osa_runner.store.backends.waiting import wait_until

FIRST_READ = "PRAGMA schema_version"
"""The cheapest statement that takes a reader's lock, and opens the log if the file has one."""


class PatientConnection(sqlite3.Connection):
    """A connection that waits for locks in Python.

    SQLite's own waiting is turned off, because it is silent and Ctrl-C cannot end it. So `begin`
    takes every lock that the statements of a transaction need.
    """

    def __init__(self, path: Path, options: str) -> None:
        super().__init__(file_uri(path, options), uri=True, timeout=0, isolation_level=None)
        self.path = path
        self._cursors: weakref.WeakSet[sqlite3.Cursor] = weakref.WeakSet()

    def cursor(self, factory: Any = sqlite3.Cursor) -> Any:
        """A cursor that is closed with the connection."""
        cursor = super().cursor(factory)
        self._cursors.add(cursor)
        return cursor

    def close(self) -> None:
        """Close the file now. A half-read cursor would otherwise keep it open and locked."""
        while self._cursors:
            self._cursors.pop().close()
        super().close()

    def begin(self) -> None:
        """Start a transaction that reads one state of the database."""
        self.execute("BEGIN")
        self.wait_to_read()

    def wait_to_read(self) -> None:
        """Wait until no other connection has the file to itself."""
        wait_until(lambda: self.attempt(FIRST_READ), self.other_writer)

    def attempt(self, statement: str) -> bool:
        """Run a statement, and return False if another connection's lock is in its way."""
        try:
            self.execute(statement).fetchall()
        except sqlite3.OperationalError as error:
            if not error_name(error).startswith("SQLITE_BUSY"):
                raise
            return False
        return True

    @property
    def other_writer(self) -> str:
        """The end of the announcement of a wait for a writer."""
        return (
            f"another program to finish writing to {self.path}. If a database browser or a "
            "notebook has unsaved changes to it, save or discard them"
        )


def error_name(error: BaseException | None) -> str:
    """SQLite's name for an error, such as SQLITE_BUSY; empty for an error that is not SQLite's."""
    return getattr(error, "sqlite_errorname", "")
