"""The errors and warnings that osa-runner raises on purpose."""

from __future__ import annotations

import difflib
import importlib.util
import inspect
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NOT_USERS = ("osa_runner.", "contextlib")
"""The modules that stand between a user's call and one of our warnings."""

_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


class OsaError(Exception):
    """Bad usage or input. The message is meant for the user, who needs no traceback."""


class InputError(OsaError):
    """An `OsaError` about a file. It has the file's `path`, the `line` or None, and the `cause`."""

    def __init__(self, path: str | os.PathLike[str], line: int | None, cause: str) -> None:
        super().__init__(os.fspath(path), line, cause)
        self.path, self.line, self.cause = os.fspath(path), line, cause

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}, line {self.line}"
        return f"{place}: {self.cause}"

    def messages(self) -> list[str]:
        """A message for each of the file's faults that this error reports."""
        return [str(self)]


class NoDatabaseError(OsaError):
    """There is no database where one was to be read, or it is empty."""


class OsaWarning(UserWarning):
    """Something that the user should know before trusting a result."""


class Caution(str):
    """A note on a result that casts doubt on it, and so is shown as a warning.

    Any other note is a finding or a harmless fact.
    """

    __slots__ = ()


def warn(message: str) -> None:
    """Issue an `OsaWarning`; the command line prints it on standard error."""
    if (collected := _collected.get()) is not None:
        collected.append(message)
        return
    # Python shows the place of a warning, and the user's own line says more than one of ours.
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith(_NOT_USERS):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, OsaWarning, stacklevel=level)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Inside the block, `warn` adds to this list instead.

    Unlike `warnings.catch_warnings`, it leaves other threads alone, as a server needs.
    """
    collected: list[str] = []
    before = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(before)


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of an "unknown name" message: the nearest choice, or else a list of the choices."""
    names = sorted(choices)
    if near := difflib.get_close_matches(word.lower(), names, n=1):
        return f"did you mean '{near[0]}'?"
    if not names:
        return "there are none"
    return "choose from " + ", ".join(names[:24]) + (", ..." if len(names) > 24 else "")


def require(module: str, extra: str, purpose: str) -> None:
    """Refuse, with the install command, when an optional library is missing."""
    if importlib.util.find_spec(module) is None:
        raise OsaError(
            f"{purpose} needs {module}. In the osa-runner checkout, run: pip install '.[{extra}]'"
        )


def encodable(text: str) -> str:
    """With ? for each byte of a file name or an argument that was not UTF-8."""
    return text.encode(errors="replace").decode()


def plural(count: int, noun: str) -> str:
    """Such as "1 run" or "2,000 runs"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
