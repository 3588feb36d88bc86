"""Telling which column a heading means."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Mapping, Sequence

from osa_runner.formats.workbook.cells import Cell, folded
from osa_runner.formats.workbook.limits import MAX_NAME_LENGTH
from osa_runner.formats.workbook.units import split_unit

Synonyms = Mapping[str, tuple[str, ...]]
"""The other words for each of our own, the likeliest first. Case, spaces and signs do not count.

Our own word comes before them all, unless it is listed among them.
"""

_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_TIMES = {
    "new": {"new", "planned", "plan", "proposed", "future", "after"},
    "current": {"current", "currently", "today", "now", "present", "existing", "old", "before"},
}
"""A remark in brackets with such a word says which of two rooms is meant, so it always counts."""
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_NOT_ONLY_UNITS = ("ft", "sm")
"""As a whole heading, these are more likely to be initials, as of "full time"."""
_MISSPELT = 0.8
"""The least likeness, by difflib's ratio, between a word and a misspelling of it."""


@functools.lru_cache(maxsize=4096)
def word_key(text: str) -> str:
    """What `Room no.`, `room_no`, `RoomNo` and `Room #` share."""
    return "".join(filter(str.isalnum, folded(text).replace("#", "no")))


def words_of(text: str) -> list[str]:
    """The folded words of a heading or of a sheet's name."""
    return re.findall(r"[^\W\d_]+", folded(_CAMEL_HUMP.sub(" ", text)))


def resembles(text: str, words: Sequence[str]) -> bool:
    """Whether a heading or a sheet's name holds one of these words, or is a misspelling of one."""
    keys = [word_key(word) for word in words]
    if set(keys).intersection(words_of(text)):
        return True
    return bool(difflib.get_close_matches(word_key(text), keys, 1, _MISSPELT))


def match_headings(
    cells: Mapping[int, Cell], columns: Synonyms
) -> dict[str, list[tuple[int, int]]]:
    """For each of our columns that a row names: the synonym's rank and the column, best first."""
    ranks = _ranks(tuple(columns.items()))
    found: dict[str, list[tuple[int, int]]] = {}
    for column, cell in cells.items():
        if cell.number is None and len(cell.text) <= MAX_NAME_LENGTH:
            key = next((key for key in _keys(cell.text) if key in ranks), None)
            if key is not None:
                ours, rank = ranks[key]
                found.setdefault(ours, []).append((rank, column))
    return {ours: sorted(matches) for ours, matches in found.items()}


@functools.lru_cache
def _ranks(columns: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, tuple[str, int]]:
    return {
        word_key(word): (ours, rank)
        for ours, others in columns
        for rank, word in enumerate((ours, *others))
    }


def _keys(heading: str) -> list[str]:
    """The heading as it is, then without its unit, then also without remarks in brackets.

    A remark that tells the time moves to the front, so `Office (today)` is `current office`.
    """
    heading = heading.replace("\n", " ")
    rest, unit = split_unit(_CAMEL_HUMP.sub(" ", heading))
    remarks = words_of(" ".join(_BRACKETS.findall(rest)))
    time = "".join(time for time, words in _TIMES.items() if words.intersection(remarks))
    bare = word_key(_BRACKETS.sub("", rest))
    keys = [word_key(heading), word_key(rest), bare if bare.startswith(time) else time + bare]
    if (
        unit and folded(heading) not in _NOT_ONLY_UNITS
    ):  # "Area in m²" is an area, and so is "m²" alone
        keys.append(keys[-1].removesuffix("in") or "area")
    return keys
