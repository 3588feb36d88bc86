"""A database on a PostgreSQL server."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass, field

import psycopg
from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect
from sqlalchemy.pool import NullPool

from osa_runner.store.backends.postgres_waits import announce_waits
from osa_runner.store.backends.sqlite_file import KEPT

_WRITER_LOCK = 0x6F73612D72756E
"""Writers take turns, as they do in SQLite, so they cannot deadlock over the same runs."""
_CONNECT_SECONDS = 20
_USUAL_PORT = 5432
_PLACE_OPTIONS = ("host", "hostaddr", "port", "dbname", "service", "options")
"""The options of a URL that can lead to other tables."""


@dataclass(frozen=True)
class Postgres:
    """A `Location`. The database must exist; its tables are made on first use."""

    url: URL = field(repr=False)
    errors = (psycopg.Error,)

    def __str__(self) -> str:
        """Without the password, which may also be among the URL's options."""
        url = self.url
        return str(URL.create("postgresql", url.username, None, url.host, url.port, url.database))

    @property
    def identity(self) -> str:
        url = self.url
        host = "localhost" if url.host in ("127.0.0.1", "::1") else url.host
        options = [url.normalized_query.get(name) for name in _PLACE_OPTIONS]
        return f"{host}:{url.port or _USUAL_PORT}/{url.database} {options}"

    def cause(self, error: BaseException | None) -> str:
        text = str(error).strip().partition("\n")[0]
        for secret in filter(
            None, [self.url.password, *self.url.normalized_query.get("password", ())]
        ):
            text = text.replace(secret, "***")
        if isinstance(error, psycopg.errors.UntranslatableCharacter):
            return _untranslatable(text)
        lost = isinstance(error, psycopg.OperationalError) and not text.startswith(
            "connection failed"
        )
        return f"{text.rstrip('.')}. {KEPT}" if lost else text

    def exists(self) -> bool:
        return True

    def engine(self, *, write: bool) -> Engine:
        # The server converts UTF-8 to the database's encoding, and stores it as it is in SQL_ASCII.
        # Left to the encoding of such a database, psycopg would return bytes in place of text.
        options: dict[str, object] = {"client_encoding": "utf8"}
        if "connect_timeout" not in self.url.query:
            options["connect_timeout"] = _CONNECT_SECONDS
        engine = create_engine(
            self.url.set(drivername="postgresql+psycopg"), poolclass=NullPool, connect_args=options
        )
        announce_waits(engine, str(self))
        if not write:
            return engine.execution_options(
                isolation_level="REPEATABLE READ", postgresql_readonly=True
            )

        @event.listens_for(engine, "begin")
        def begin(connection: Connection) -> None:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})").close()

        return engine

    def before_writing(self) -> None:
        """The server needs nothing."""

    def before_migrating(self, connection: Connection) -> None:
        """The server needs nothing."""

    def check(self, connection: Connection) -> None:
        """The server looks after its own files."""

    def faults(self, connection: Connection) -> list[str]:
        """The server looks after its own files and references."""
        return []

    def writing(self, connection: Connection) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()

    def back_up(self, connection: Connection, revision: str) -> str:
        """Copies of the tables, in a schema of their own."""
        quote, inspector = connection.dialect.identifier_preparer.quote, inspect(connection)
        name = f"{inspector.default_schema_name}_backup_{revision}"
        connection.exec_driver_sql(f"CREATE SCHEMA {quote(name)}")
        for table in map(quote, inspector.get_table_names()):
            connection.exec_driver_sql(f"CREATE TABLE {quote(name)}.{table} AS TABLE {table}")
        return f"the schema {name}"


def _untranslatable(message: str) -> str:
    """The server's message gives the character as UTF-8 bytes, such as 0xe2 0x82 0xac."""
    data = bytes.fromhex("".join(re.findall(r"0x([0-9a-f]{2})", message)))
    character = repr(data.decode(errors="replace")) if data else "a character"
    return (
        f"the database's encoding cannot hold {character}; "
        "use a name without it, or a database in UTF8"
    )
