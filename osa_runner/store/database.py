"""Opening a database, to read or to write."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from osa_runner.errors import NoDatabaseError, OsaError, warn
from osa_runner.store import schema
from osa_runner.store.backends.location import Db, Location, locate
from osa_runner.store.backends.sqlite_file import SqliteFile
from osa_runner.store.backends.sqlite_reading import ChangedWhileReadError
from osa_runner.store.models import HEAD


@contextmanager
def explained(location: Location) -> Iterator[None]:
    """Turn the driver's errors into short messages."""
    try:
        yield
    except DBAPIError as error:
        raise OsaError(f"{location}: {location.cause(error.orig)}") from None
    except location.errors as error:
        raise OsaError(f"{location}: {location.cause(error)}") from None


def _revision(location: Location, *, check: bool = False) -> str | None:
    """Looks without writing, so that a database which we refuse stays untouched."""
    if not location.exists():
        return None
    while True:
        with (
            suppress(ChangedWhileReadError),  # A writer has just started, so look again.
            location.engine(write=False).connect() as connection,
        ):
            revision = schema.revision_of(connection, location)
            if check:
                location.check(connection)
            return revision


def exists(db: Db) -> bool:
    """Whether there is a run database here already."""
    location = locate(db)
    with explained(location):
        return _revision(location) is not None


@contextmanager
def reading(db: Db) -> Iterator[Connection]:
    """One consistent view. An older file is read through an upgraded temporary copy."""
    location = locate(db)
    with explained(location), ExitStack() as stack:
        revision = _revision(location)
        if revision is None:
            raise _missing(location)
        if revision != HEAD:
            if not isinstance(location, SqliteFile):
                raise OsaError(f"{location} has the older schema {revision}: run `osa db upgrade`")
            # On Windows, a virus scanner that has the copy open would make its removal fail.
            folder = tempfile.TemporaryDirectory(prefix="osa-", ignore_cleanup_errors=True)
            copy = Path(stack.enter_context(folder)) / "copy.db"
            location.copy(copy)
            schema.migrate(location := SqliteFile(copy), backup=False)
        yield stack.enter_context(location.engine(write=False).connect())


@contextmanager
def writing(db: Db, *, create: bool = True) -> Iterator[Connection]:
    """A connection to an up-to-date database. The caller keeps its transactions short."""
    location = locate(db)
    with explained(location):
        if backup := upgrade(db, create=create):
            warn(f"{location} was upgraded to schema {HEAD}; the old data is kept as {backup}")
        with location.engine(write=True).connect() as connection, location.writing(connection):
            yield connection


def upgrade(db: Db, *, create: bool = False) -> str | None:
    """Bring the schema up to date; where the backup is, if there was anything to upgrade."""
    location = locate(db)
    with explained(location):
        location.before_writing()
        revision = _revision(location, check=True)
        if revision is None and not create:
            raise _missing(location)
        if revision == HEAD:
            return None
        backup = schema.migrate(location)
        # This leaves a file in the journal mode that every other write leaves it in.
        with location.engine(write=True).connect() as connection, location.writing(connection):
            return backup


def _missing(location: Location) -> OsaError:
    state = "is empty" if location.exists() else "does not exist"
    advice = "check `db`, or make one with `osa run`"
    return NoDatabaseError(f"the database {location} {state}: {advice}")
