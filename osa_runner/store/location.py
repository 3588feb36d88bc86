"""Where a database is, and an engine for it."""

from __future__ import annotations

import os
import sqlite3
import time
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError
from sqlalchemy.pool import NullPool

from osa_runner.errors import OsaError

DEFAULT = "runs.db"
BUSY_SECONDS = 120

Db = str | os.PathLike[str] | None
"""A path or an SQLAlchemy URL; None means `OSA_DB`, or else runs.db."""


@dataclass(frozen=True)
class Location:
    """An SQLite file."""

    path: Path

    @classmethod
    def of(cls, db: Db) -> Location:
        """Read a `--db` value."""
        text = os.fspath(db) if db is not None else os.environ.get("OSA_DB") or DEFAULT
        if "://" in text:
            url = _parse(text)
            if url.get_backend_name() != "sqlite":
                raise OsaError(f"{url.get_backend_name()} databases are not supported: use SQLite")
            text = url.database or ""
        if text in ("", ":memory:"):
            raise OsaError("the database needs a file name")
        return cls(Path(text).expanduser())

    def __str__(self) -> str:
        return str(self.path)

    def engine(self, *, write: bool) -> Engine:
        """An engine whose transactions are real ones, for reads and schema changes too."""
        uri = f"{self.path.absolute().as_uri()}?mode={'rwc' if write else 'ro'}"

        def connect() -> sqlite3.Connection:
            connection = sqlite3.connect(uri, uri=True, timeout=BUSY_SECONDS, isolation_level=None)
            connection.execute("PRAGMA foreign_keys = ON")
            return connection

        engine = create_engine("sqlite://", creator=connect, poolclass=NullPool)

        @event.listens_for(engine, "begin")
        def begin(connection: Connection) -> None:
            # A writer that began as a reader would fail at once on a busy file, and not wait.
            patiently(driver(connection), "BEGIN IMMEDIATE" if write else "BEGIN")
            patiently(driver(connection), "PRAGMA schema_version")  # takes a reader's lock

        return engine


def driver(connection: Connection) -> sqlite3.Connection:
    """The underlying connection, for statements that may not run in a transaction."""
    raw = connection.connection.driver_connection
    assert isinstance(raw, sqlite3.Connection)
    return raw


def patiently(connection: sqlite3.Connection, statement: str) -> None:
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


def _parse(text: str) -> URL:
    try:
        return make_url(text)
    except (ArgumentError, ValueError):
        # The text is not repeated, as it may hold a password.
        raise OsaError("the database URL is not valid") from None
