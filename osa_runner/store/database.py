"""Opening a database, to read or to write."""

from __future__ import annotations

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from osa_runner.errors import OsaError, warn
from osa_runner.store import journal, schema
from osa_runner.store.location import BUSY_SECONDS, Db, Location, driver
from osa_runner.store.models import HEAD

_KEPT = "The runs stored so far are safe; repeat the command to go on."
_CAUSES = {
    "SQLITE_FULL": f"the disk is full. {_KEPT}",
    "SQLITE_IOERR": f"reading or writing failed; the disk may be full or over quota. {_KEPT}",
    "SQLITE_READONLY_ROLLBACK": "a write was cut short; `osa db upgrade` repairs the file",
    "SQLITE_READONLY": "the database or its folder is read-only",
    "SQLITE_CANTOPEN": "cannot open it; check the folder and its permissions",
    "SQLITE_NOTADB": "not an SQLite database, or a corrupt one",
    "SQLITE_CORRUPT": "the database is corrupt; restore it from a backup",
    "SQLITE_BUSY": f"another program has kept it locked for {BUSY_SECONDS} s. {_KEPT}",
}


@contextmanager
def explained(location: Location) -> Iterator[None]:
    """Turn the driver's errors into short messages."""
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        original = error.orig if isinstance(error, DBAPIError) else error
        code = getattr(original, "sqlite_errorname", "")
        causes = (cause for name, cause in _CAUSES.items() if code.startswith(name))
        raise OsaError(f"{location}: {next(causes, original)}") from None


def _revision(location: Location, *, check: bool = False) -> str | None:
    """Looks without writing, so that a database which we refuse stays untouched."""
    if location.path.is_dir():
        raise OsaError(f"{location} is a folder, not a database")
    if not location.path.exists():
        return None
    with location.engine(write=False).connect() as connection:
        revision = schema.revision_of(connection, location)
        if check and connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
            raise OsaError(f"{location}: {_CAUSES['SQLITE_CORRUPT']}")
        return revision


def exists(db: Db) -> bool:
    """Whether there is a run database here already."""
    location = Location.of(db)
    with explained(location):
        return _revision(location) is not None


@contextmanager
def reading(db: Db) -> Iterator[Connection]:
    """One consistent view. An older database is read through an upgraded temporary copy."""
    location = Location.of(db)
    with explained(location):
        revision = _revision(location)
        if revision is None:
            raise _missing(location)
        if revision == HEAD:
            with location.engine(write=False).connect() as connection:
                yield connection
            return
        with tempfile.TemporaryDirectory(prefix="osa-") as folder:
            upgraded = Location(Path(folder) / "upgraded.db")
            schema.copy(location, upgraded.path)
            schema.migrate(upgraded, backup=False)
            with upgraded.engine(write=False).connect() as connection:
                yield connection


@contextmanager
def writing(db: Db, *, create: bool = True) -> Iterator[Connection]:
    """A connection to an up-to-date database. The caller keeps its transactions short."""
    location = Location.of(db)
    with explained(location):
        if backup := upgrade(db, create=create):
            warn(f"{location} was upgraded to schema {HEAD}; the old file is kept as {backup}")
        with location.engine(write=True).connect() as connection:
            raw = driver(connection)
            journal.start_writing(raw, location.path)
            try:
                yield connection
            finally:
                if not connection.invalidated:
                    journal.stop_writing(raw)


def upgrade(db: Db, *, create: bool = False) -> Path | None:
    """Bring the schema up to date; the backup's path if there was anything to upgrade."""
    location = Location.of(db)
    with explained(location):
        if Path(f"{location.path}-journal").exists() and location.path.is_file():
            # Only a connection that may write can undo a write that was cut short.
            with location.engine(write=True).begin():
                pass
        revision = _revision(location, check=True)
        if revision is None and not create:
            raise _missing(location)
        if revision is None and not location.path.parent.is_dir():
            raise OsaError(f"{location}: there is no folder {location.path.parent}")
        return None if revision == HEAD else schema.migrate(location)


def _missing(location: Location) -> OsaError:
    state = "is empty" if location.path.exists() else "does not exist"
    return OsaError(f"the database {location} {state}: check --db, or make one with `osa run`")
