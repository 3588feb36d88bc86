"""Fitting a failed run's error text to the encoding of a PostgreSQL database.

A name that the database cannot hold is refused before any run is made. An error text arrives in
one commit with finished runs, so refusing it would lose those too.
"""

from __future__ import annotations

from dataclasses import replace

from sqlalchemy import Connection, literal, select
from sqlalchemy.exc import DataError

from osa_runner.store.models import configurations, instances
from osa_runner.store.records import Result


class ErrorTexts:
    """Asks the server which characters it can hold, once for each."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._holds_any_text = connection.dialect.name != "postgresql"
        self._spellings: dict[str, str] = {}

    def fitted(self, result: Result, instance: int, configuration: int) -> Result:
        r"""The result, with an escape such as \u20ac for each character that cannot be stored.

        A checksum that was right is made anew, and one that was wrong stays wrong.
        """
        error = result.values["error"]
        if error is None or self._holds_any_text or error.isascii():
            return result
        text = "".join(map(self._spelling, error))
        if text == error:
            return result
        digests = [
            self._connection.execute(select(table.c.digest).where(table.c.id == row)).scalar_one()
            for table, row in ((instances, instance), (configurations, configuration))
        ]
        changed = replace(result, values=result.values | {"error": text})
        was_intact = result.values["checksum"] == result.checksum(*digests)
        return changed.sealed(*digests) if was_intact else changed

    def _spelling(self, character: str) -> str:
        if character not in self._spellings:
            escaped = character.encode("ascii", "backslashreplace").decode()
            fits = character.isascii() or self._server_holds(character)
            self._spellings[character] = character if fits else escaped
        return self._spellings[character]

    def _server_holds(self, character: str) -> bool:
        try:
            with self._connection.begin_nested():
                self._connection.scalar(select(literal(character)))
        except DataError:
            return False
        return True
