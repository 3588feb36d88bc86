"""Announcing the waits for a PostgreSQL server: to connect, and for another client's lock."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import psycopg
from sqlalchemy import Engine, event

from osa_runner.store.backends.waiting import announced

_ASKING_SECONDS = 2
"""How long a second connection, which asks what the first is waiting for, may take to open."""


def announce_waits(engine: Engine, database: str) -> None:
    """Watch each connection and statement of the engine. `database` is its printable name."""
    server = f"the server of {database} to answer"
    settings: dict[str, Any] = {}

    @event.listens_for(engine, "do_connect")
    def connect(_dialect: Any, _record: Any, arguments: Any, options: dict[str, Any]) -> Any:
        settings.update(options, connect_timeout=_ASKING_SECONDS, autocommit=True)
        with announced(lambda: server):
            return psycopg.connect(*arguments, **options)

    def awaited_by(process: int) -> str | None:
        """None for a statement that is only slow."""
        try:
            with psycopg.connect(**settings) as asking:
                query = "SELECT unnest(pg_blocking_pids(%s))"
                blocking = asking.execute(query, [process]).fetchone()
        except psycopg.Error:
            return server
        if blocking is None:
            return None
        return (
            f"another program to end its transaction in {database}; "
            f"its process on the server is {blocking[0]}"
        )

    def watched(cursor: Any, execute: Callable[..., object], *arguments: object) -> bool:
        process = cursor.connection.info.backend_pid
        with announced(lambda: awaited_by(process)):
            execute(*arguments)
        return True  # tells SQLAlchemy that the statement has been run

    @event.listens_for(engine, "do_execute")
    def execute(cursor: Any, statement: str, parameters: Any, _context: Any) -> bool:
        return watched(cursor, cursor.execute, statement, parameters)

    @event.listens_for(engine, "do_executemany")
    def execute_many(cursor: Any, statement: str, parameters: Any, _context: Any) -> bool:
        return watched(cursor, cursor.executemany, statement, parameters)
