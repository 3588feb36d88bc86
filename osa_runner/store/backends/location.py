"""Where a database is, and what differs between the two engines."""

from __future__ import annotations

import os
import re
from contextlib import AbstractContextManager
from typing import Protocol

from sqlalchemy import URL, Connection, Engine, make_url
from sqlalchemy.exc import ArgumentError

from osa_runner.errors import OsaError, require
from osa_runner.paths import user_path
from osa_runner.store.backends.sqlite_file import SqliteFile

DEFAULT = "runs.db"
_INVALID = "the database URL is not valid"
_SECRET = re.compile(r"\bpassword\s*=|^postgres.*:.*@|^[^/\\]*:[^/\\]*@", re.IGNORECASE)
"""What marks a mistyped URL, which would be taken for a file's name and printed."""

Db = str | os.PathLike[str] | None
"""A path or an SQLAlchemy URL; None means `OSA_DB`, or else runs.db."""


class Location(Protocol):
    """A database. Its `str` is safe to print."""

    @property
    def errors(self) -> tuple[type[Exception], ...]:
        """What its driver raises."""

    @property
    def identity(self) -> str:
        """What the different ways of naming it on this machine have in common. It has no secret."""

    def cause(self, error: BaseException | None) -> str:
        """One of those, in a few words."""

    def exists(self) -> bool:
        """Whether there is anything to connect to."""

    def engine(self, *, write: bool) -> Engine:
        """A reader sees one state; a writer's transaction excludes other writers."""

    def before_writing(self) -> None:
        """Recover from a crash, and refuse a place where no database can be."""

    def check(self, connection: Connection) -> None:
        """Refuse a corrupt database."""

    def faults(self, connection: Connection) -> list[str]:
        """What a thorough check of its structure finds."""

    def writing(self, connection: Connection) -> AbstractContextManager[None]:
        """Settings for as long as a writer is connected."""

    def before_migrating(self, connection: Connection) -> None:
        """Settings for a change of schema, made outside its transaction."""

    def back_up(self, connection: Connection, revision: str) -> str:
        """Keep a copy before an upgrade; where it is."""


def locate(db: Db) -> Location:
    """The database that a path or a URL names."""
    text = _text(db)
    if "://" in text or re.match(r"postgres[\w+]*:", text):
        url = _parse(text)
        if url.get_backend_name() in ("postgresql", "postgres"):
            require("psycopg", "postgres", "a PostgreSQL database")
            from osa_runner.store.backends.postgres import Postgres

            return Postgres(url)
        if url.get_backend_name() != "sqlite":
            raise OsaError(f"{url.get_backend_name()} is not supported: use SQLite or PostgreSQL")
        text = url.database or ""
    elif _SECRET.search(text):
        raise OsaError(f"{_INVALID}: it goes postgresql+psycopg://USER:PASSWORD@HOST/NAME")
    if text in ("", ":memory:"):
        raise OsaError("the database needs a file name")
    return SqliteFile(user_path(text))


def from_anywhere(db: Db) -> str:
    """What names the same database from any folder. A URL keeps its options, but no password."""
    location = locate(db)
    if isinstance(location, SqliteFile):
        return str(location.path.absolute())
    given = _parse(_text(db))
    options = {name: value for name, value in given.query.items() if "password" not in name.lower()}
    return str(make_url(str(location)).set(query=options))


def _text(db: Db) -> str:
    return os.fspath(db) if db is not None else os.environ.get("OSA_DB") or DEFAULT


def _parse(text: str) -> URL:
    """The text is not repeated in a message, as it may hold a password."""
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise OsaError(_INVALID) from None
    if url.get_backend_name() == "sqlite":
        return url
    astray = "@" in f"{url.host}{url.database}" or text.count("@") > 1
    if astray or "password=" in text.rpartition("@")[0]:
        raise OsaError(f"{_INVALID}: write an @ in a name or a password as %40")
    others = [values for name, values in url.query.items() if name != "password"]
    if _SECRET.search(f"{url.host} {url.database} {others}"):
        raise OsaError(f"{_INVALID}: a ? goes before its first option, and & before the others")
    return url
