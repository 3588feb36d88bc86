"""A database in an SQLite file."""

from __future__ import annotations

import contextlib
import sqlite3
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, Engine, create_engine, event
from sqlalchemy.pool import NullPool

from osa_runner.errors import OsaError
from osa_runner.store.backends.mounts import on_network
from osa_runner.store.backends.sqlite_connection import PatientConnection, error_name
from osa_runner.store.backends.sqlite_paths import JOURNAL, beside, real_path
from osa_runner.store.backends.sqlite_reading import connect_to_read, has_log_mode, is_writable
from osa_runner.store.backends.sqlite_writing import WritingConnection, stop_log

KEPT = "The runs stored so far are safe; repeat the command to go on."

_CAUSES = {
    "SQLITE_FULL": f"the disk is full. {KEPT}",
    "SQLITE_IOERR": f"reading or writing failed; the disk may be full or over quota. {KEPT}",
    "SQLITE_READONLY_ROLLBACK": "a write was cut short; `osa db upgrade` repairs the file",
    "SQLITE_READONLY": "the database, its log or its folder is read-only",
    "SQLITE_CANTOPEN": "cannot open it; check the folder and its permissions",
    "SQLITE_NOTADB": "not an SQLite database, or a corrupt one",
    "SQLITE_CORRUPT": "the database is corrupt; restore it from a backup",
    "SQLITE_BUSY": f"another program has locked it. {KEPT}",
}


@dataclass(frozen=True)
class SqliteFile:
    """The default `Location`."""

    path: Path
    errors = (sqlite3.Error,)

    def __str__(self) -> str:
        return str(self.path)

    @property
    def identity(self) -> str:
        return str(real_path(self.path))

    def cause(self, error: BaseException | None) -> str:
        code = error_name(error)
        return next((text for name, text in _CAUSES.items() if code.startswith(name)), str(error))

    def exists(self) -> bool:
        try:
            if self.path.is_dir():
                raise OsaError(f"{self} is a folder, not a database")
            return self.path.exists()
        except OSError as error:
            raise OsaError(f"{self}: {error.strerror}") from None

    def engine(self, *, write: bool) -> Engine:
        """Its transactions are real ones, for reads and schema changes too."""

        def connect() -> PatientConnection:
            return self._connect_to_write() if write else connect_to_read(real_path(self.path))

        engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)
        event.listen(engine, "begin", lambda connection: _driver(connection).begin())
        return engine

    def _connect_to_write(self) -> WritingConnection:
        path = real_path(self.path)
        if self.exists():
            if not is_writable(path):  # SQLite would find out only after it has made a log.
                raise OsaError(f"{self}: {_CAUSES['SQLITE_READONLY']}")
            if on_network(path) and has_log_mode(path):
                stop_log(path)
        return WritingConnection(path)

    def before_writing(self) -> None:
        exists, path = self.exists(), real_path(self.path)
        if not self.path.parent.is_dir():
            raise OsaError(f"{self}: there is no folder {self.path.parent}")
        if exists and beside(path, JOURNAL).exists():
            # Only a connection that may write can undo a write that was cut short.
            with contextlib.closing(self._connect_to_write()) as connection:
                connection.wait_to_read()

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
        """On a local disk, a write-ahead log lets others read without blocking the writer.

        The file stays in that mode at rest, since a reader could block the change back to it. The
        log itself is folded in and removed, which leaves one file.
        """
        if on_network(self.path):
            yield
            return
        raw = _driver(connection)
        assert isinstance(raw, WritingConnection)
        raw.start_log()
        try:
            yield
        finally:
            raw.fold_log_in()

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
            source.begin()  # The backup's own wait for a lock would be silent and endless.
            _driver(source).backup(destination)
            destination.execute("PRAGMA journal_mode = DELETE")


def _driver(connection: Connection) -> PatientConnection:
    """The underlying connection, for statements that may not run in a transaction."""
    raw = connection.connection.driver_connection
    assert isinstance(raw, PatientConnection)
    return raw
