"""Ways to make a table narrower that lose nothing, for a screen or a page."""

from __future__ import annotations

import itertools
import string
from collections.abc import Callable, Sequence
from dataclasses import replace

from osa_runner.analysis.tables.rounding import Heading, Table


def column_groups(table: Table, columns: Sequence[str]) -> list[tuple[str, list[str]]]:
    """The columns that belong together, with the heading that they share or an empty one."""
    found = []
    for group, members in itertools.groupby(columns, lambda name: table.heading(name).group):
        names = list(members)
        found += [(group, names)] if group else [("", [name]) for name in names]
    return found


def lettered(table: Table) -> tuple[Table, dict[str, str]]:
    """A wide table with letters in place of its configurations, and what each letter stands for."""
    headings, key = {}, {}
    for number, (group, names) in enumerate(column_groups(table, table.columns[1:])):
        turn, place = divmod(number, len(string.ascii_uppercase))
        letter = f"{string.ascii_uppercase[place]}{turn or ''}"
        key[letter] = group or names[0]
        for name in names:
            headings[name] = Heading(table.heading(name).text, letter) if group else Heading(letter)
    return replace(table, headings=headings), key


def bands(
    table: Table, columns: Sequence[str], fits: Callable[[Sequence[str]], bool]
) -> list[list[str]]:
    """The columns in sets that fit, to go one below another. Each set repeats the rows' names.

    A group is divided only if it does not fit by itself.
    """
    keys = list(columns[: 2 if list(columns[:2]) == ["instance", "configuration"] else 1])
    found = [keys]
    for _, names in column_groups(table, columns[len(keys) :]):
        for unit in [names] if fits([*keys, *names]) else [[name] for name in names]:
            if found[-1] == keys or fits([*found[-1], *unit]):
                found[-1] = [*found[-1], *unit]
            else:
                found.append([*keys, *unit])
    return found
