"""Choosing which of a file's faults to report."""

from __future__ import annotations

import math

from osa_runner.errors import InputError

CUT_OFF_HINT = "; is the file cut off?"


class Faults:
    """Keeps the fault on the earliest line, in whatever order the checks are made."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._first: InputError | None = None

    def add(self, line: int | None, cause: str) -> None:
        """Note a fault. A fault without a line number ranks after every fault that has one."""
        if self._first is None or (line or math.inf) < (self._first.line or math.inf):
            self._first = InputError(self._source, line, cause)

    def raise_first(self) -> None:
        """Refuse the file if it has a fault."""
        if self._first is not None:
            raise self._first
