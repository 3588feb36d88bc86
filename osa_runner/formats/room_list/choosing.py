"""Choosing rooms from a list by their categories, and accounting for every other row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from osa_runner.errors import OsaError, suggest
from osa_runner.formats.room_list.listed import ListedRow, RoomList
from osa_runner.formats.workbook.cells import folded, tidy
from osa_runner.natural_order import natural_key

OTHER_CATEGORY = "its category was not chosen"


@dataclass(frozen=True)
class Category:
    """A value in one of a list's columns of categories."""

    heading: str
    name: str
    rows: int
    usable: int
    """How many of its rows have all that a room needs."""


@dataclass(frozen=True)
class Choice:
    """Each row of the list is in exactly one of `taken` and `left_out`."""

    taken: tuple[ListedRow, ...]
    """No two have the same name."""
    left_out: tuple[ListedRow, ...]
    """Each has its reason as its `fault`."""
    renamed: tuple[ListedRow, ...]
    """Those of `taken` whose row was added to their name."""


def categories_of(rooms: RoomList) -> list[Category]:
    """Column by column, in the order of their names. Letter case plays no part."""
    spellings: dict[tuple[str, str], str] = {}
    rows: Counter[tuple[str, str]] = Counter()
    usable: Counter[tuple[str, str]] = Counter()
    for row in rooms.rows:
        for heading, name in row.categories.items():
            key = heading, folded(name)
            spellings.setdefault(key, name)
            rows[key] += 1
            usable[key] += not row.fault
    headings = list(dict.fromkeys(heading for heading, _ in rows))
    keys = sorted(rows, key=lambda key: (headings.index(key[0]), natural_key(key[1])))
    return [Category(key[0], spellings[key], rows[key], usable[key]) for key in keys]


def choose(rooms: RoomList, patterns: Sequence[str]) -> Choice:
    """The usable rooms in a category that any pattern matches. No pattern means all of them."""
    known = {name for row in rooms.rows for name in row.categories.values()}
    wanted = {name for pattern in patterns for name in _matching(pattern, known)}
    uses = Counter(folded(row.name) for row in rooms.rows)
    taken, left_out, renamed = [], [], []
    for row in rooms.rows:
        if patterns and row.categories and wanted.isdisjoint(row.categories.values()):
            left_out.append(replace(row, fault=OTHER_CATEGORY))
        elif row.fault:
            left_out.append(row)
        elif uses[folded(row.name)] > 1:
            # Repeats are counted in the whole list, so a room's name does not depend on the choice.
            renamed.append(replace(row, name=f"{row.name} (row {row.number})"))
            taken.append(renamed[-1])
        else:
            taken.append(row)
    return Choice(tuple(taken), tuple(left_out), tuple(renamed))


def _matching(pattern: str, known: set[str]) -> set[str]:
    """The categories that are called so, or else those that the pattern matches as a glob."""
    text = folded(tidy(pattern))
    found = {name for name in known if text in _spellings(name)} or {
        name for name in known if any(fnmatchcase(form, text) for form in _spellings(name))
    }
    if found or (text == "*" and not known):
        return found
    if not known:
        raise OsaError("this list of rooms has no categories, so leave out `categories`")
    hint = suggest(text, {_spellings(name)[-1] for name in known})
    raise OsaError(f"no room has the category '{pattern}': {hint}")


def _spellings(category: str) -> list[str]:
    """A classification such as "13-15 11 34 11: Office" goes by its code or its title too."""
    code, colon, title = folded(category).partition(":")
    return [code + colon + title, code.strip(), title.strip()] if title else [code + colon]
