"""A table for people as LaTeX that stays on the page.

A `tabular` breaks neither across lines nor across pages, and what overflows is lost from sight. So
a wide table is set in small type, and one that is still too wide or too long is cut into several.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from osa_runner.analysis.tables.fitting import bands, column_groups, lettered
from osa_runner.analysis.tables.formatted import in_one_style, is_numeric
from osa_runner.analysis.tables.latex import latex_column, latex_row, latex_text, tabular
from osa_runner.analysis.tables.rounding import Table
from osa_runner.text import plain_text


class _Type(NamedTuple):
    """A size of type. Lengths are in points, for a document of 10 points."""

    commands: str
    character: float
    """The mean width of a character in a table."""
    column_gap: float
    line: float
    """The widest table that is set in it."""
    rows: int
    """How many rows a page has room for, with some notes."""


_NORMAL = _Type("", 4.8, 12, 345, 40)
"""For a table that fits the text of LaTeX's class `article`."""
_SMALL = _Type(r"\footnotesize\setlength{\tabcolsep}{4pt}", 4.0, 8, 455, 48)
"""For a table that fits a text 16 cm wide."""

_SPACE_BETWEEN_INSTANCES = 0.5
"""As a share of a row's height."""


def latex_table(table: Table) -> tuple[str, dict[str, str]]:
    """The LaTeX, and the meaning of any letters that stand for configurations in it."""
    cells = {name: in_one_style([row[name] for row in table.rows]) for name in table.columns}
    lengths = {name: max(len(plain_text(cell)) for cell in own) for name, own in cells.items()}

    def fits(columns: Sequence[str], size: _Type = _SMALL) -> bool:
        return _width(table, columns, lengths, size) <= size.line

    key: dict[str, str] = {}
    if table.closing and not fits(table.columns):
        table, key = lettered(table)
    size = _NORMAL if fits(table.columns, _NORMAL) else _SMALL
    parts = [
        tabular([is_numeric(cells[name]) for name in columns], _head(table, columns), body)
        for columns in bands(table, table.columns, fits)
        for body in _pages(table, [cells[name] for name in columns], size.rows)
    ]
    text = "\\par\\medskip\\noindent\n".join(parts)
    if size is _NORMAL:
        return f"\\noindent\n{text}", key
    return f"\\noindent{{{_SMALL.commands}%\n{text}}}\n", key


def _width(table: Table, columns: Sequence[str], lengths: dict[str, int], size: _Type) -> float:
    """An estimate."""

    def width(heading: str, length: int = 0) -> float:
        longest = max(length, *map(len, _heading_lines(heading)))
        return longest * size.character + size.column_gap

    return sum(
        max(width(group), sum(width(table.heading(name).text, lengths[name]) for name in names))
        for group, names in column_groups(table, columns)
    )


def _heading_lines(heading: str) -> list[str]:
    """Each setting in a configuration's label goes on a line of its own."""
    return heading.split(" ") if "=" in heading else [heading]


def _heading(text: str, alignment: str) -> str:
    lines = [latex_text(line) for line in _heading_lines(text)]
    if len(lines) == 1:
        return lines[0]
    return rf"\shortstack[{alignment}]{{" + r"\\".join(rf"\strut {line}" for line in lines) + "}"


def _head(table: Table, columns: Sequence[str]) -> list[str]:
    """The row of headings, below a row of the groups' headings if there are any."""
    own = latex_row(_heading(table.heading(name).text, "r") for name in columns)
    shared, rules = [], []
    for group, names in column_groups(table, columns):
        first = columns.index(names[0]) + 1
        if group:
            shared.append(rf"\multicolumn{{{len(names)}}}{{c}}{{{_heading(group, 'c')}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + len(names) - 1}}}")
        else:
            shared.append("")
    return [latex_row(shared), " ".join(rules), own] if rules else [own]


def _pages(table: Table, columns: Sequence[Sequence[object]], room: int) -> Iterator[list[str]]:
    """The body's lines, a page at a time. An instance's rows stay together where they can."""
    lines = [latex_row(row) for row in zip(*map(latex_column, columns), strict=True)]
    count = len(lines) - table.closing
    instances = [row.get("instance") for row in table.rows[:count]]
    spaced = len(set(instances)) < count
    page: list[str] = []
    height = 0.0
    for _, numbers in itertools.groupby(range(count), instances.__getitem__):
        together = [lines[number] for number in numbers]
        for first in range(0, len(together), room):
            piece = together[first : first + room]
            if page and height + len(piece) > room:
                yield page
                page, height = [], 0
            page += [r"\addlinespace", *piece] if page and spaced else piece
            height += len(piece) + _SPACE_BETWEEN_INSTANCES * spaced
    yield [*page, r"\midrule", *lines[count:]] if table.closing else page
