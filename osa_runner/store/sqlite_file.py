"""A database in an SQLite file."""

from __future__ import annotations

import contextlib
import sqlite3
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, Engine, create_engine, event
from sqlalchemy.pool import NullPool

from osa_runner.errors import OsaError
from osa_runner.store.mounts import on_network

BUSY_SECONDS = 120
KEPT = "The runs stored so far are safe; repeat the command to go on."

_CAUSES = {
    "SQLITE_FULL": f"the disk is full. {KEPT}",
    "SQLITE_IOERR": f"reading or writing failed; the disk may be full or over quota. {KEPT}",
    "SQLITE_READONLY_ROLLBACK": "a write was cut short; `osa db upgrade` repairs the file",
    "SQLITE_READONLY": "the database or its folder is read-only",
    "SQLITE_CANTOPEN": "cannot open it; check the folder and its permissions",
    "SQLITE_NOTADB": "not an SQLite database, or a corrupt one",
    "SQLITE_CORRUPT": "the database is corrupt; restore it from a backup",
    "SQLITE_BUSY": f"another program has kept it locked for {BUSY_SECONDS} s. {KEPT}",
}


@dataclass(frozen=True)
class SqliteFile:
    """The default `Location`."""

    path: Path
    errors = (sqlite3.Error,)

    def __str__(self) -> str:
        return str(self.path)

    def cause(self, error: BaseException | None) -> str:
        code = getattr(error, "sqlite_errorname", "")
        return next((text for name, text in _CAUSES.items() if code.startswith(name)), str(error))

    def exists(self) -> bool:
        if self.path.is_dir():
            raise OsaError(f"{self} is a folder, not a database")
        return self.path.exists()

    def engine(self, *, write: bool) -> Engine:
        """Its transactions are real ones, for reads and schema changes too."""
        uri = f"{self.path.absolute().as_uri()}?mode={'rwc' if write else 'ro'}"

        def connect() -> sqlite3.Connection:
            connection = sqlite3.connect(uri, uri=True, timeout=BUSY_SECONDS, isolation_level=None)
            connection.execute("PRAGMA foreign_keys = ON")
            return connection

        engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)

        @event.listens_for(engine, "begin")
        def begin(connection: Connection) -> None:
            # A writer that began as a reader would fail at once on a busy file, and not wait.
            _patiently(_driver(connection), "BEGIN IMMEDIATE" if write else "BEGIN")
            _patiently(_driver(connection), "PRAGMA schema_version")  # takes a reader's lock

        return engine

    def before_writing(self) -> None:
        if not self.path.parent.is_dir():
            raise OsaError(f"{self}: there is no folder {self.path.parent}")
        if Path(f"{self.path}-journal").exists() and self.exists():
            # Only a connection that may write can undo a write that was cut short.
            with self.engine(write=True).begin():
                pass

    def check(self, connection: Connection) -> None:
        if connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
            raise OsaError(f"{self}: {_CAUSES['SQLITE_CORRUPT']}")

    def faults(self, connection: Connection) -> list[str]:
        execute = connection.exec_driver_sql
        faults = [text for text in execute("PRAGMA integrity_check(5)").scalars() if text != "ok"]
        orphans = Counter((row[0], row[2]) for row in execute("PRAGMA foreign_key_check"))
        return faults + [
            f"{count:,} rows of {table} refer to rows of {parent} that are gone"
            for (table, parent), count in orphans.items()
        ]

    @contextlib.contextmanager
    def writing(self, connection: Connection) -> Iterator[None]:
        """Meanwhile a write-ahead log lets queries read without blocking the writer.

        At rest the database is one plain file again, which can be copied or read from anywhere.
        """
        raw = _driver(connection)
        _patiently(raw, f"PRAGMA journal_mode = {'DELETE' if on_network(self.path) else 'WAL'}")
        # Only a connection that has read holds the log open against another that is ending.
        _patiently(raw, "SELECT count(*) FROM sqlite_master")
        try:
            yield
        finally:
            _fold_log_in(raw)

    def before_migrating(self, connection: Connection) -> None:
        """Rebuilding a table would otherwise delete or refuse the rows that refer to it."""
        _driver(connection).execute("PRAGMA foreign_keys = OFF")

    def back_up(self, connection: Connection, revision: str) -> str:
        stem = f"{self.path.name}.{revision}"
        target, number = self.path.with_name(f"{stem}.backup"), 1
        while target.exists():
            number += 1
            target = target.with_name(f"{stem}-{number}.backup")
        partial = target.with_suffix(".partial")
        try:
            partial.unlink(missing_ok=True)
            self.copy(partial)
            return str(partial.rename(target))
        finally:
            partial.unlink(missing_ok=True)

    def copy(self, target: Path) -> None:
        """Copy the database whole, even while it is in use."""
        with (
            self.engine(write=False).connect() as source,
            contextlib.closing(sqlite3.connect(target)) as destination,
        ):
            _driver(source).backup(destination)
            destination.execute("PRAGMA journal_mode = DELETE")


def _driver(connection: Connection) -> sqlite3.Connection:
    """The underlying connection, for statements that may not run in a transaction."""
    raw = connection.connection.driver_connection
    assert isinstance(raw, sqlite3.Connection)
    return raw


def _patiently(connection: sqlite3.Connection, statement: str) -> None:
    """Run a statement that needs a lock.

    The waiting is done here: Ctrl-C cannot end SQLite's own, and SQLite does not wait at all when
    two processes change the journal mode at once.
    """
    deadline = time.monotonic() + BUSY_SECONDS
    connection.execute("PRAGMA busy_timeout = 200")
    try:
        while True:
            try:
                connection.execute(statement).fetchall()
                return
            except sqlite3.OperationalError as error:
                busy = error.sqlite_errorname.startswith("SQLITE_BUSY")
                if not busy or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
    finally:
        connection.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")


def _fold_log_in(connection: sqlite3.Connection) -> None:
    """The log is then removed, unless another process still has it open."""
    with contextlib.suppress(sqlite3.Error):
        connection.execute("PRAGMA busy_timeout = 300")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.execute("PRAGMA busy_timeout = 0")
    for _ in range(10):
        with contextlib.suppress(sqlite3.Error):
            connection.execute("PRAGMA journal_mode = DELETE")
            return
        time.sleep(0.02)
