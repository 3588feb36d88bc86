"""Telling the column titles of an instance's sections from their rows."""

from __future__ import annotations

import re

from osa_runner.formats.numerals import number_like
from osa_runner.formats.rows import MAX_TITLE_LENGTH, without_comment

COLUMNS = {
    "entities": "id group area",
    "rooms": "id floor capacity count neighbour...",
    "constraints": "id code hard subject target",
}

_COLUMN_WORDS = {
    "entities": ("id entity", "group", "area size space"),
    "rooms": ("id room", "floor", "capacity area size space", "count"),
    "constraints": ("id", "code kind type", "hard hardness", "subject", "target"),
}
"""The words that name each column in a row of titles."""
_OTHER_WORD = re.compile(
    "no|nr|num|number|of|or|is|list|ids|m|sq|sqm|required|entity|rooms?|constraint|soft"
    "|adj|adjacent|adjacency|neighbou?rs?"
)
"""The words that may stand among column titles without naming a column."""

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_A-Za-z]+")
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LEADING_NUMBER = re.compile(r"[+-]?\.?\d++(?!st|nd|rd|th)")


def has_numbers(line: str) -> bool:
    """Whether a number stands on the line, whatever separates it, so that it could be a row.

    A number with a unit counts. An ordinal does not, nor does a remark such as "(0 or 1)".
    """
    bare = _REMARK.sub(" ", without_comment(line)[:MAX_TITLE_LENGTH])
    return any(
        number_like(word) or _LEADING_NUMBER.match(word) for word in re.split(r'[\s,;|"]+', bare)
    )


def are_known_titles(section: str, line: str) -> bool:
    """Whether the line names two or more of the section's columns and says nothing else."""
    bare = _REMARK.sub(" ", without_comment(line)[:MAX_TITLE_LENGTH])
    positions = _positions(section)
    known = all(word in positions or _OTHER_WORD.fullmatch(word) for word in _words(bare))
    return known and len(_named_columns(section, bare)) >= 2


def are_out_of_order(section: str, line: str) -> bool:
    """Whether the line names the section's columns in another order than the format's."""
    named = _named_columns(section, line)
    return named != sorted(named)


def _named_columns(section: str, line: str) -> list[int]:
    positions = _positions(section)
    return list(dict.fromkeys(positions[word] for word in _words(line) if word in positions))


def _positions(section: str) -> dict[str, int]:
    return {word: at for at, words in enumerate(_COLUMN_WORDS[section]) for word in words.split()}


def _words(line: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(line[:MAX_TITLE_LENGTH])]
