"""The columns that give names: those of people and rooms, and those of groups and floors."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import KEEP_AS_TEXT, folded
from osa_runner.formats.workbook.dates import is_shown_date
from osa_runner.formats.workbook.lookalikes import Meaning, lookalikes
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.table import Row, Table

_IGNORED = re.compile(r"(?<!\d) | (?!\d)|(?<![\d.,])0+(?=\d)|\.$|(?<=\d)[.,]0+$")
"""In the name of a group or a floor: spaces, leading zeros, and a `.` or `.0` at the end."""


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
            if table.sheet.delimiter and is_shown_date(folded(name)):
                message = f"{quote(name)} may be a name that a spreadsheet has turned into a date"
                table.warn(row, message, "date")
            lookup.add(name, maybe_changed=is_number or bool(table.sheet.delimiter))
    return names, lookup


def shared_names(table: Table, column: str, meaning: Meaning) -> dict[int, str]:
    """Each row's group or floor by the row's number. It is empty if the row has none.

    `Level 1` and `level01` are one name. The commonest spelling wins, whatever the rows' order.
    Names that only have the same `meaning`, such as `G` and `Ground`, stay apart, with a warning.
    """
    given = {row.number: table.name(row, column) or "" for row in table.rows}
    counts = Counter(given.values())
    by_key: dict[str, str] = {}
    common = {
        name: by_key.setdefault(_IGNORED.sub("", folded(name)) or name, name)
        for name in sorted(counts, key=lambda name: (-counts[name], name))
    }
    for row in table.rows:
        if folded(own := given[row.number]) != folded(common[own]):
            table.warn(row, f"the {column} {quote(own)} is read as {quote(common[own])}")
    names = {number: common[name] for number, name in given.items()}
    alike = dict(lookalikes(Counter(filter(None, names.values())), meaning))
    for row in table.rows:
        if (name := names[row.number]) in alike:
            pair = f"{quote(name)} and {quote(alike[name])}"
            table.warn(row, f"{pair} are read as two {column}s; if they are one, write them alike")
    return names
