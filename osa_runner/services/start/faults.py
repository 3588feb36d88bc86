"""What is wrong with a form. Every field is checked, so that all its faults show at once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from osa_runner.errors import OsaError


class Fault(NamedTuple):
    """One thing to put right."""

    field: str | None
    """None if no one field is to blame."""
    message: str


class Faults:
    """Those of one form."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    @contextmanager
    def at(self, field: str | None) -> Iterator[None]:
        """An error ends the block, and is noted as a fault of this field."""
        try:
            yield
        except OsaError as error:
            self.found.append(Fault(field, str(error)))
