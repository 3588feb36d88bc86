"""The units of area that a heading or a cell may state."""

from __future__ import annotations

import re
from enum import Enum

from osa_runner.formats.workbook.cells import folded


class Unit(Enum):
    """A unit of area. The value is its symbol."""

    SQUARE_METRES = "m²"
    SQUARE_FEET = "ft²"
    OTHER = "another unit"


_SQUARE = r"(?:sq|square)[. _]*"
_SQUARED = r" ?(?:\^?2|sq\.?|squared)"
_METRES = r"(?:m|mtrs?|met(?:re|er)s?)"
_FEET = r"(?:ft|feet|foot)"
_OTHERS = r"(?:[cmdk]m|yds?|yards?|in|inch(?:es)?)"
_SPELLINGS = {
    Unit.SQUARE_METRES: rf"{_SQUARE}{_METRES}|{_METRES}{_SQUARED}|met(?:re|er)s|qm|sm",
    Unit.SQUARE_FEET: rf"{_SQUARE}{_FEET}|{_FEET}(?:{_SQUARED})?|(?:[gnaur]|nas)?sf",
    Unit.OTHER: rf"{_SQUARE}{_OTHERS}|{_OTHERS}\^?2|acres?|hectares?",
}
_UNIT = re.compile(
    "(?<![a-z])(?:{})(?![a-z0-9])\\.?".format(
        "|".join(f"(?P<{unit.name}>{spelling})" for unit, spelling in _SPELLINGS.items())
    )
)


def split_unit(text: str) -> tuple[str, Unit | None]:
    """The folded text without its unit, and that unit if it states one."""
    text = folded(text)
    if not (match := _UNIT.search(text)):
        return text, None
    return f"{text[: match.start()]} {text[match.end() :]}".strip(), Unit[str(match.lastgroup)]


def is_only_unit(text: str) -> bool:
    """Whether it states a unit and nothing else, as `m2` and `(sq ft)` do."""
    rest, unit = split_unit(text)
    return unit is not None and not rest.strip("()[] ")
