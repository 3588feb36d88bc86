"""Names that a spreadsheet turns into dates or times. A name and its date have the same key."""

from __future__ import annotations

import datetime
import re
from collections.abc import Hashable, Iterator

_MONTH_NAMES = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MONTHS = {name: month for month, name in enumerate(_MONTH_NAMES.split("|"), 1)}
_PART = rf"(\d{{1,4}}|{_MONTH_NAMES})"
_DATE_LIKE = re.compile(rf"{_PART}[-/.: ]{{0,2}}{_PART}(?:[-/.:](\d{{1,4}}))?\.?")
_SHOWN_DATE = re.compile(
    rf"\d\d?[-. ]{{1,2}}({_MONTH_NAMES})|({_MONTH_NAMES})[- ]\d\d"
    r"|\d\d?/\d\d?/(20)?\d\d|20\d\d-\d\d-\d\d"
)
_CENTURY = 100
_SECONDS_IN_MINUTE = _MINUTES_IN_HOUR = 60


def is_shown_date(text: str) -> bool:
    """Whether folded text is a date as a spreadsheet saves it in CSV, such as `02-jan`."""
    return _SHOWN_DATE.fullmatch(text) is not None


def date_key(text: str) -> tuple[int, ...] | None:
    """The parts of a name such as `1-2` or `MAR1`, sorted, since regions differ in their order."""
    match = None if text.isdigit() else _DATE_LIKE.fullmatch(text)
    if match is None:
        return None
    return tuple(sorted(_MONTHS.get(part) or int(part) for part in match.groups() if part))


def moment_keys(moment: datetime.date | datetime.time | datetime.timedelta) -> Iterator[Hashable]:
    """The keys of all that may have been typed to give this date or time."""
    typed: list[tuple[int, ...]]
    if isinstance(moment, datetime.timedelta):
        typed = [divmod(round(moment.total_seconds() / _SECONDS_IN_MINUTE), _MINUTES_IN_HOUR)]
    elif isinstance(moment, datetime.time):
        typed = [(moment.hour, moment.minute), (moment.hour, moment.minute, moment.second)]
    else:
        typed = [(moment.day, moment.month)]
        for year in (moment.year, moment.year % _CENTURY):
            typed.append((moment.day, moment.month, year))
            if moment.day == 1:
                typed.append((moment.month, year))
    return (tuple(sorted(parts)) for parts in typed)
