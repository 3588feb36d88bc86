"""The columns that give names: those of people and rooms, and those of groups and floors."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import KEEP_AS_TEXT, folded
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.table import Row, Table

_NOT_IN_FLOOR = re.compile(r" |(?<![\d.,])0+(?=\d)")
"""Spaces and leading zeros."""


def distinct_names(
    table: Table, noun: str, column: str, name_of: Callable[[Row], str | None]
) -> tuple[dict[int, str], Lookup]:
    """Each row's name by the row's number, and their lookup. A faulty row has no name."""
    names: dict[int, str] = {}
    first_rows: dict[str, int] = {}
    lookup = Lookup(noun)
    for row in table.rows:
        name, is_number = name_of(row), row.cell(column).number is not None
        if name == "":
            table.fault(row, column, "the name is missing")
        elif name and (first := first_rows.setdefault(folded(name), row.number)) != row.number:
            advice = f"give each {noun} a name of its own"
            if is_number:
                advice += f"; if this number has lost a zero, {KEEP_AS_TEXT}"
            table.fault(row, column, f"{quote(name)} is also the name in row {first}; {advice}")
        elif name:
            names[row.number] = name
            lookup.add(name, maybe_changed=is_number or bool(table.sheet.delimiter))
    return names, lookup


def group_names(table: Table) -> dict[int, str]:
    """Each row's group by the row's number, which is empty for someone in no group."""
    return _spelt_alike({row.number: table.name(row, "group") or "" for row in table.rows}, folded)


def floor_names(table: Table) -> dict[int, str]:
    """Each row's floor by the row's number. `Level 1` and `level01` are one floor."""
    given = {row.number: table.name(row, "floor") or "" for row in table.rows}
    floors = _spelt_alike(given, lambda floor: _NOT_IN_FLOOR.sub("", folded(floor)))
    for row in table.rows:
        own, common = given[row.number], floors[row.number]
        if folded(own) != folded(common):
            table.warn(row, f"the floor {quote(own)} is read as {quote(common)}")
    return floors


def _spelt_alike(names: dict[int, str], key: Callable[[str], str]) -> dict[int, str]:
    """Names with one key take their commonest spelling, whatever the order of the rows."""
    counts = Counter(names.values())
    spellings: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        spellings.setdefault(key(name), name)
    return {number: spellings[key(name)] for number, name in names.items()}
