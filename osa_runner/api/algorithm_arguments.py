"""The arguments that name algorithms, or are algorithms themselves."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from osa_runner.api.arguments import text_of
from osa_runner.errors import OsaError

Algorithm = str | Callable[..., object]
"""A name, `file.py:object`, or the user's own function or class."""


def algorithms_of(given: Algorithm | Iterable[Algorithm]) -> list[Algorithm]:
    """One algorithm, or several."""
    if isinstance(given, Iterable) and not isinstance(given, str) and not callable(given):
        return [algorithm_of(item) for item in given]
    return [algorithm_of(given)]


def algorithm_of(given: object) -> Algorithm:
    """A function or a class as it is, and a name as text."""
    if callable(given):
        return given
    if hasattr(given, "solve"):
        name = type(given).__name__
        raise OsaError(f"pass the class {name} and not an object of it; each run makes its own")
    return text_of(given)
