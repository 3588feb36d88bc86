"""Reading the values in a condition, each as its column's type demands."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from osa_runner.store.where.syntax import ConditionError, Word

_EMPTY = ("null", "none")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)
_LARGEST_INTEGER = 2**63 - 1
"""That the databases hold."""
_MOMENT = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
    r"(?:[T ](?P<minute>[0-9]{2}:[0-9]{2})(?P<second>:[0-9]{2})?(?:Z|[+-][0-9]{2}:?[0-9]{2})?)?"
)


def is_empty(word: Word) -> bool:
    """Whether it stands for no value."""
    return not word.is_quoted and word.text.lower() in _EMPTY


def number(word: Word, column: str) -> int | float:
    """A whole number stays one, since a float would round a large seed."""
    if not _NUMBER.fullmatch(word.text) or not math.isfinite(float(word.text)):
        raise ConditionError(word.place, f"{column} is a number, and '{word.text}' is not")
    with suppress(ValueError):
        if abs(whole := int(word.text)) <= _LARGEST_INTEGER:
            return whole
    return float(word.text)


def truth(word: Word, column: str) -> bool:
    """True or false, in any of the ways in which we print them."""
    if word.text.lower() not in _TRUTHS:
        raise ConditionError(word.place, f"{column} is true or false, not '{word.text}'")
    return _TRUTHS[word.text.lower()]


def period(word: Word, column: str) -> tuple[datetime, datetime]:
    """The start and the end, in UTC, of the day, minute or second that is written."""
    if match := _MOMENT.fullmatch(word.text.upper()):
        length = timedelta(days=1)
        if match["minute"]:
            length = timedelta(seconds=1) if match["second"] else timedelta(minutes=1)
        with suppress(ValueError, OverflowError):
            start = datetime.fromisoformat(match[0])
            if start.tzinfo:
                start = start.astimezone(UTC).replace(tzinfo=None)
            return start, start + min(length, datetime.max - start)
    raise ConditionError(
        word.place,
        f"{column} is a time such as 2026-03-31 or 2026-03-31T14:05, and '{word.text}' is not",
    )
