"""Connections that only read an SQLite file, and leave no files beside it.

To read a database in write-ahead log mode, SQLite makes a log and its index if there are none. That
fails in a read-only folder and is unsafe on a network file system. Files made by a user who may not
write to the database would also stay behind, and lock its owner out. In those three cases a
database at rest is read as an immutable file.
"""

from __future__ import annotations

import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from osa_runner.errors import OsaError
from osa_runner.store.backends.mounts import on_network
from osa_runner.store.backends.sqlite_connection import FIRST_READ, PatientConnection, error_name
from osa_runner.store.backends.sqlite_paths import LOG, LOG_INDEX, beside
from osa_runner.store.backends.sqlite_writing import WritingConnection
from osa_runner.store.backends.waiting import POLL_SECONDS

_OPENING_ATTEMPTS = 20
"""A user who may not write cannot open a log while a writer is just making or removing it."""


class ChangedWhileReadError(OsaError):
    """A database that was read without locks has been written to meanwhile."""


class _FileState(NamedTuple):
    inode: int
    size: int
    modified: int


def connect_to_read(path: Path) -> PatientConnection:
    """A connection to the database at this real path that cannot change what it holds."""
    may_keep_log = is_writable(path) and not on_network(path)
    for _ in range(_OPENING_ATTEMPTS):
        if not may_keep_log and (state := _state_at_rest(path)):
            return _ImmutableConnection(path, state)
        try:
            return _ReadingConnection(path, tidy=may_keep_log)
        except sqlite3.OperationalError as error:
            if not error_name(error).startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY")):
                raise
            # On Windows, this is the only sign that a folder is read-only.
            may_keep_log, refusal = False, error
            time.sleep(POLL_SECONDS)
    raise refusal


def is_writable(path: Path) -> bool:
    """Whether this user may change the database, and make the files beside it."""
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def has_log_mode(path: Path) -> bool:
    """Whether the database is in write-ahead log mode, found without making a log.

    Reading the header ourselves would drop this process's locks on the file. SQLite takes care
    not to, and refuses to read a database without locks just when it is in this mode.
    """
    if (state := _state(path)) is None or not state.size:
        return False  # SQLite would remove the journal of a process that is just making the file.
    with closing(PatientConnection(path, "mode=ro&nolock=1")) as connection:
        try:
            connection.execute(FIRST_READ).fetchall()
        except sqlite3.Error as error:
            return error_name(error) == "SQLITE_CANTOPEN"
    return False


class _ReadingConnection(PatientConnection):
    """An ordinary reader, which takes SQLite's locks and sees the log."""

    def __init__(self, path: Path, *, tidy: bool) -> None:
        super().__init__(path, "mode=ro")
        self._tidy, self._log_at_first = tidy, _state(beside(path, LOG))
        try:
            self.wait_to_read()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close, and have the log removed if this reader is the reason that it is still there.

        That is so for an empty log, and for that of a writer which ended during the query. The log
        of a campaign that was killed earlier stays as it is.
        """
        super().close()
        log = _state(beside(self.path, LOG))
        if self._tidy and log and (not log.size or log != self._log_at_first):
            with suppress(sqlite3.Error):
                WritingConnection(self.path, create=False).close()


class _ImmutableConnection(PatientConnection):
    """A reader without locks, which hands out a row only if the file has not changed since."""

    def __init__(self, path: Path, state: _FileState) -> None:
        super().__init__(path, "mode=ro&immutable=1")
        self._state = state

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(_CheckedCursor)

    def backup(self, *arguments: Any, **options: Any) -> None:
        self.checked(super().backup, *arguments, **options)

    def wait_to_read(self) -> None:
        """It takes no lock, so there is nothing to wait for."""

    def checked(self, read: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """What `read` returns. A change also explains any error that it raises."""
        try:
            return read(*arguments, **options)
        finally:
            if _state(self.path) != self._state:
                raise ChangedWhileReadError(
                    f"{self.path} was written to while it was being read; repeat the command"
                )


class _CheckedCursor(sqlite3.Cursor):
    """The cursor of an `_ImmutableConnection`, with each method that SQLAlchemy reads through."""

    def __init__(self, connection: _ImmutableConnection) -> None:
        super().__init__(connection)
        self._checked = connection.checked

    def execute(self, *arguments: Any) -> Any:
        return self._checked(super().execute, *arguments)

    def fetchone(self) -> Any:
        return self._checked(super().fetchone)

    def fetchmany(self, *arguments: Any, **options: Any) -> Any:
        return self._checked(super().fetchmany, *arguments, **options)

    def fetchall(self) -> Any:
        return self._checked(super().fetchall)


def _state_at_rest(path: Path) -> _FileState | None:
    """The file's state, if it is in write-ahead log mode, holds every commit and is not in use."""
    # The state comes first, so that it differs after any checkpoint of a log that is made later.
    state, log = _state(path), _state(beside(path, LOG))
    in_use = log is not None and (log.size > 0 or beside(path, LOG_INDEX).exists())
    return state if not in_use and has_log_mode(path) else None


def _state(path: Path) -> _FileState | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return _FileState(found.st_ino, found.st_size, found.st_mtime_ns)
