"""The counts that an instance file's header states."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass

from osa_runner.formats.numerals import parse_integer
from osa_runner.problem.limits import MAX_CONSTRAINTS, MAX_ENTITIES, MAX_ROOMS

LIMITS = {
    "entities": MAX_ENTITIES,
    "rooms": MAX_ROOMS,
    "floors": MAX_ROOMS,
    "constraints": MAX_CONSTRAINTS,
    "hard constraints": MAX_CONSTRAINTS,
    "soft constraints": MAX_CONSTRAINTS,
}
"""Everything that a header may count, and the most that a file may hold of it."""

_COUNTED = {name.replace(" ", ""): name for name in LIMITS}
_COUNT = re.compile(
    r'[\s",;]*+no[ _.]*+of[ _]*+(entities|rooms|floors|(?:hard|soft)?[ _]*+constraints)\b'
    r'[\s":=,;]*+(.*)',
    re.IGNORECASE | re.ASCII,
)
_NAME_AND_NUMBER = re.compile(r'[\s",;]*+([a-z][a-z _.-]{3,40})[\s":=,;]++(\d{1,9})[\s",;]*+', re.I)
_NUMBER_OF = re.compile("(?:number|num|nr|no|n)(?:o?f{1,2}|fo|o)?")
_MIN_SIMILARITY = 0.8
"""The least similarity, as `difflib` measures it, of a misspelt word to the right one."""
_MAX_LETTERS_OFF = 2


@dataclass(frozen=True)
class HeaderCount:
    """A count that the header states."""

    value: int
    line: int


def header_name(name: str) -> str:
    """The header's name for a count, such as `NoOfHardConstraints` for "hard constraints"."""
    return "NoOf" + name.title().replace(" ", "")


def stated_count(line: str) -> tuple[str, int] | None:
    """The name and value of the count that a line states, or None. Raises ValueError if faulty."""
    match = _COUNT.match(line)
    if match is None:
        return None
    name = _COUNTED[re.sub("[ _]", "", match[1].lower())]
    stated = re.split("#|//", match[2], maxsplit=1)[0].strip('",; \t')
    value = parse_integer(stated, f"the number of {name}")
    if value > LIMITS[name]:
        raise ValueError(f"{value:,} {name} are more than the limit of {LIMITS[name]:,}")
    return name, value


def misspelt_count(line: str) -> tuple[str, int] | None:
    """Like `stated_count`, for a name such as `NoOfEntitys`, `NumberOfRooms` or `Floors`."""
    match = _NAME_AND_NUMBER.fullmatch(line)
    if match is None:
        return None
    letters = re.sub("[^a-z]", "", match[1].lower())
    prefix = _NUMBER_OF.match(letters)
    counted = closest_spelling(letters[prefix.end() :], list(_COUNTED)) if prefix else letters
    return (_COUNTED[counted], int(match[2])) if counted in _COUNTED else None


def closest_spelling(word: str, choices: list[str]) -> str | None:
    """The choice of which `word` is a misspelling, if there is one."""
    alike = [choice for choice in choices if abs(len(choice) - len(word)) <= _MAX_LETTERS_OFF]
    return next(iter(difflib.get_close_matches(word, alike, n=1, cutoff=_MIN_SIMILARITY)), None)
