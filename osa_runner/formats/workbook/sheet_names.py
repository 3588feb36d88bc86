"""Telling which sheets hold the people, the rooms and the wishes."""

from __future__ import annotations

from collections.abc import Sequence

from osa_runner.formats.workbook.headings import word_key, words_of
from osa_runner.formats.workbook.vocabulary import PLAN_SHEET, SHEETS

_PADDING = {"list", "sheet", "table", "data", "all", "of"}
"""Beside numbers, the words that a sheet's name may add, as in "Staff list 2026"."""


def sheets_for(ours: str, names: Sequence[str]) -> list[str]:
    """The sheets that may be this one of ours. Our own word for it leaves no other."""
    if exact := [name for name in names if word_key(name) == word_key(ours)]:
        return exact
    words = {ours.lower(), *SHEETS[ours]}
    return [
        name
        for name in names
        if "".join(word for word in words_of(name) if word not in _PADDING) in words
    ]


def is_plan(names: Sequence[str]) -> bool:
    """Whether these are the sheets of a plan that we wrote."""
    return PLAN_SHEET in names and not sheets_for("People", names)
