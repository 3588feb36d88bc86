"""Connections that write to an SQLite file."""

from __future__ import annotations

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from osa_runner.errors import OsaError, warn
from osa_runner.store.backends.log_lock import LogLock
from osa_runner.store.backends.sqlite_connection import FIRST_READ, PatientConnection
from osa_runner.store.backends.sqlite_paths import LOG, beside
from osa_runner.store.backends.waiting import try_for, wait_until

_READER_QUIET_SECONDS = 0.5
"""A reader that blocks a writer may never let go, so only the shortest queries pass in silence."""
_CHECKPOINT_SECONDS = 1.0
"""How long the last checkpoint waits for readers, such as a page that watches, to leave the log."""
_CLOSING_SECONDS = 0.1
"""How long a closing connection waits for the log's lock. A longer holder will close later."""


class WritingConnection(PatientConnection):
    """A connection that holds the `LogLock` whenever it writes or checkpoints.

    It takes the lock before BEGIN and keeps it until COMMIT has returned, because an automatic
    checkpoint runs inside COMMIT, after SQLite has released its own write lock. A change of journal
    mode needs no such lock, as SQLite makes it only while no other connection uses the file.
    """

    def __init__(self, path: Path, *, create: bool = True) -> None:
        super().__init__(path, "mode=rwc" if create else "mode=rw")
        self._lock = LogLock(path)
        self.execute("PRAGMA foreign_keys = ON")

    def begin(self) -> None:
        """Start a transaction that excludes other writers."""
        wait_until(self._try_to_begin, self.other_writer)

    def commit(self) -> None:
        """Commit. Without a log, that has to wait until nobody is reading."""
        if self.in_transaction:
            wait_until(lambda: self.attempt("COMMIT"), _readers(self.path), _READER_QUIET_SECONDS)
        self._lock.release()

    def rollback(self) -> None:
        """Undo the transaction, and let the next writer in."""
        try:
            super().rollback()
        finally:
            self._lock.release()

    def close(self) -> None:
        """The last connection to close checkpoints the log and removes it.

        Closing under the lock keeps two connections from each leaving that to the other. It is
        safe without the lock too, as SQLite then has the file to itself.
        """
        try:
            with suppress(sqlite3.Error, OsaError):
                try_for(self._try_to_lock, _CLOSING_SECONDS)
        finally:
            super().close()
            self._lock.release()

    def start_log(self) -> None:
        """Put the file in write-ahead log mode. If it is in that mode, no reader delays this."""
        self.begin()  # so that a wait for a writer is not announced as one for a reader
        self.rollback()
        switch = "PRAGMA journal_mode = WAL"
        wait_until(lambda: self.attempt(switch), _readers(self.path), _READER_QUIET_SECONDS)
        # Only a connection that has read holds the log open against another that is closing.
        self.wait_to_read()

    def fold_log_in(self) -> None:
        """Move the log's commits into the database file, and warn if a reader prevents that."""
        logged = moved = 0

        def checkpoint() -> bool:
            nonlocal logged, moved
            busy, logged, moved = self.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            return not busy

        try:
            with suppress(sqlite3.Error):  # The commits are safe in the log.
                if try_for(self._try_to_lock, _CLOSING_SECONDS):
                    try_for(checkpoint, _CHECKPOINT_SECONDS)
        finally:
            self._lock.release()
        if moved < logged:
            warn(
                f"another program is still using {self.path.name}, so the latest changes are in "
                f"{beside(self.path, LOG)} for now. Keep the two files together"
            )

    def _try_to_begin(self) -> bool:
        try:
            # The second look is for a log that another process has started since the first.
            if self._try_to_lock() and self.attempt("BEGIN IMMEDIATE") and self._try_to_lock():
                return True
        except BaseException:
            self.rollback()
            raise
        self.rollback()
        return False

    def _try_to_lock(self) -> bool:
        """Take the log's lock, if the file has a log. Return False if that needs a wait."""
        if not (self.attempt(FIRST_READ) and self.attempt("PRAGMA journal_mode")):
            return False
        (mode,) = self.execute("PRAGMA journal_mode").fetchone()
        return mode != "wal" or self._lock.try_acquire()


def stop_log(path: Path) -> None:
    """Put a file in rollback journal mode, without the shared memory that a log's index needs."""

    def attempt() -> bool:
        # In exclusive mode the index is in private memory, and locks last until the close.
        with closing(PatientConnection(path, "mode=rw")) as connection:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            return connection.attempt("PRAGMA journal_mode = DELETE")

    wait_until(attempt, f"other programs to close {path}, whose journal mode has to change")


def _readers(path: Path) -> str:
    return (
        f"a reader to let go of {path}, which cannot be written meanwhile. Finish or close any "
        "open query on it, as in a notebook or a database browser; the work then goes on by itself"
    )
