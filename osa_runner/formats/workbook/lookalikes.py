"""Names of floors, or of groups, that differ but may mean the same. They are never merged."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Mapping

from osa_runner.formats.workbook.cells import folded

_WORDS = re.compile(r"(?<!\w)-\d+|\d+|[^\W\d_]+|[+#]")
"""A minus belongs to its number, so that the floors -1 and 1 differ."""
_ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_FLOOR_FILLERS = {"floor", "fl", "flr", "level", "lvl", "l", "storey", "story", "the"}
_ORDINALS = ("ground", "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight")
_LEVELS = {
    **{word: str(level) for words in (_ORDINALS, _NUMBERS) for level, word in enumerate(words)},
    **dict.fromkeys(("g", "gf", "gnd", "grd"), "0"),
    "basement": "b",
}
_GROUP_FILLERS = {"team", "group", "department", "dept", "the", "of", "and"}
_PLURAL = re.compile(r"(?<=[^\W\d]{3})s$")
_LONG_WORD = re.compile(r"[^\W\d_]{6,30}")
"""In a shorter word, one letter often makes another word."""
_LONGEST_MISTYPED = 60
"""In characters. It bounds the work for a name."""

Meaning = Callable[[str], Hashable]


def floor_meaning(name: str) -> Hashable:
    """What `1`, `1st`, `L1` and `First floor` share. The letter of a wing still counts."""
    words = _words(_ORDINAL_ENDING.sub("", folded(name)))
    return tuple(_LEVELS.get(word, word) for word in words if word not in _FLOOR_FILLERS) or name


def group_meaning(name: str) -> Hashable:
    """What `PhD`, `Ph.D.s` and `PhD team` share. In `Team 1` and `Group A`, each word counts."""
    words = _words(folded(name))
    telling = [word for word in words if word not in _GROUP_FILLERS]
    if any(word.isalpha() and len(word) > 1 for word in telling):
        words = telling
    joined = re.sub(r"(?<=\D) (?=\D)", "", " ".join(words))
    return tuple(_PLURAL.sub("", word) for word in joined.split()) or name


def lookalikes(rows: Mapping[str, int], meaning: Meaning) -> Iterator[tuple[str, str]]:
    """Each name that resembles a commoner one, and that one. `rows` counts each name's rows.

    A slip of one letter is suspected only in a name that has a single row.
    """
    by_meaning: dict[Hashable, str] = {}
    by_slip: dict[str, str] = {}
    for name in sorted(rows, key=lambda name: (-rows[name], name)):
        if (other := by_meaning.setdefault(meaning(name), name)) != name:
            yield name, other
        elif rows[name] > 1:
            by_slip.update(dict.fromkeys(_slips(name), name))
        elif near := [by_slip[slip] for slip in _slips(name) if slip in by_slip]:
            yield name, near[0]


def _words(text: str) -> list[str]:
    return [word.lstrip("0") or "0" for word in _WORDS.findall(text)]


def _slips(name: str) -> Iterator[str]:
    """The name, and the name without each inner letter of a long word."""
    yield (text := folded(name))
    if len(text) <= _LONGEST_MISTYPED:
        for word in _LONG_WORD.finditer(text):
            for place in range(word.start() + 1, word.end() - 1):
                yield text[:place] + text[place + 1 :]
