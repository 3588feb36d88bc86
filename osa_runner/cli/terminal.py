"""Tables for the terminal. Text wraps at its spaces; a word, a date or a number is never split.

A table that is too wide even so gives up its optional columns, and then continues below.
Rich's own table would shorten numbers on a narrow screen, and takes minutes over 100,000 rows.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len

from osa_runner.cli.wrapping import least_width, screen_width, wrapped
from osa_runner.services.presentation import (
    FormattedNumber,
    Table,
    bands,
    column_groups,
    is_numeric,
    lettered,
    plain_text,
    spread_width,
)

_INDENT = 2
"""Of a cell's lines after its first."""
_SHORT_TEXT = 12
"""A column that is no wider than this is not wrapped."""
_ROOMY_TEXT = 30
"""Columns stand two spaces apart if that leaves this much width for each one's text."""


@dataclass(frozen=True)
class _Column:
    """A column's text, and the widths that it can have."""

    heading: str
    cells: list[str]
    is_numeric: bool
    has_stars: bool
    """If so, every cell ends in a star or a space, which keeps the digits in line."""
    full_width: int
    least_width: int


def print_table(table: Table, *, by_instance: bool = False) -> Table:
    """Print it, and return it as it was printed: its legend explains only the columns shown.

    With `by_instance`, each instance's rows go under its name, which saves a column.
    """
    sectioned = by_instance and not table.closing and table.columns[0] == "instance"
    sectioned &= len(table.columns) > 1
    columns = _columns(table)
    if table.closing and sum(c.full_width + 1 for c in columns.values()) > screen_width():
        table, key = lettered(table)
        columns = _columns(table)
        for letter, name in key.items():
            _print_line(f"{letter:>3} = {plain_text(name)}", screen_width())
        print()

    def fits(names: Sequence[str]) -> bool:
        return sum(columns[name].least_width + 1 for name in names) - 1 <= screen_width()

    names = list(table.columns[1:] if sectioned else table.columns)
    for column in table.optional:
        if column in names and not fits(names):
            names, table = _without(column, names, table)
    for number, band in enumerate(bands(table, names, fits)):
        if number:
            print()
        _print_band(table, {name: columns[name] for name in band}, sectioned=sectioned)
    return table


def _without(column: str, names: Sequence[str], table: Table) -> tuple[list[str], Table]:
    """The column goes with its part of the legend, and with any others that share that part."""
    if not (explanation := table.explanations.get(column)):
        return [name for name in names if name != column], table
    kept = [name for name in names if table.explanations.get(name) != explanation]
    return kept, replace(table, legend=table.legend.replace(explanation, "").strip())


def _columns(table: Table) -> dict[str, _Column]:
    """The first column of a group is widened, if need be, for the group's heading."""
    columns = {name: _column(table, name) for name in table.columns}
    for group, (first, *others) in column_groups(table, table.columns):
        heading, column = plain_text(group), columns[first]
        full = cell_len(heading) - sum(columns[name].full_width + 1 for name in others)
        least = least_width(heading) - sum(columns[name].least_width + 1 for name in others)
        least = max(column.least_width, least)
        full = max(column.full_width, full, least)
        columns[first] = replace(column, full_width=full, least_width=least)
    return columns


def _column(table: Table, name: str) -> _Column:
    values = [row[name] for row in table.rows]
    numeric, stars = is_numeric(values), any(map(_is_best, values))
    cells = [
        ("-" if value is None else plain_text(value)) + ("*" if _is_best(value) else " " * stars)
        for value in values
    ]
    if spread := max(map(spread_width, values), default=0):  # A lone figure goes under the means.
        cells = [c + " " * (spread - spread_width(v)) for c, v in zip(cells, values, strict=True)]
    heading, different = plain_text(table.heading(name).text), set(cells)
    widest = max(map(cell_len, different), default=0)
    stays_whole = numeric or widest <= _SHORT_TEXT
    least = widest if stays_whole else max(least_width(cell, _INDENT) for cell in different)
    full = max(widest, cell_len(heading) + stars)
    return _Column(heading, cells, numeric, stars, full, max(least, least_width(heading) + stars))


def _is_best(value: object) -> bool:
    return isinstance(value, FormattedNumber) and value.best


def _fit(columns: Sequence[_Column]) -> tuple[list[int], str]:
    """The columns' widths, and the space between them. The widest text is wrapped first."""
    screen, gaps = screen_width(), len(columns) - 1
    roomy = sum(min(c.full_width, max(c.least_width, _ROOMY_TEXT)) for c in columns)
    gap = 2 if roomy + 2 * gaps <= screen else 1
    widths = [min(column.full_width, screen) for column in columns]
    # The second floors are for a word too long for its table, which then gets a line to itself.
    for floors in (
        [column.least_width for column in columns],
        [column.least_width if column.is_numeric else 1 for column in columns],
    ):
        while sum(widths) + gap * gaps > screen:
            loose = [place for place, width in enumerate(widths) if width > floors[place]]
            if not loose:
                break
            widths[max(loose, key=widths.__getitem__)] -= 1
    return widths, " " * gap


def _print_band(table: Table, named: dict[str, _Column], *, sectioned: bool) -> None:
    columns = list(named.values())
    widths, gap = _fit(columns)
    right, screen = [column.is_numeric for column in columns], screen_width()

    def print_row(cells: Sequence[list[str]], *, bold: bool = False) -> None:
        for parts in itertools.zip_longest(*cells, fillvalue=""):
            _print_line(gap.join(map(_padded, parts, widths, right)), screen, bold=bold)

    _print_groups(table, dict(zip(named, widths, strict=True)), gap)
    headings = [
        [
            line + " " * column.has_stars
            for line in wrapped(column.heading, width - column.has_stars)
        ]
        for column, width in zip(columns, widths, strict=True)
    ]
    print_row(headings, bold=True)
    rule = "-" * min(sum(widths) + len(gap) * (len(widths) - 1), screen)
    print(rule)
    for number, row in enumerate(table.rows):
        if number == len(table.rows) - table.closing:
            print(rule)
        if sectioned and (not number or row["instance"] != table.rows[number - 1]["instance"]):
            _print_section(row["instance"], table.remarks.get(row["instance"]), first=not number)
        print_row(
            [
                wrapped(column.cells[number], width, _INDENT)
                for column, width in zip(columns, widths, strict=True)
            ]
        )


def _print_groups(table: Table, widths: dict[str, int], gap: str) -> None:
    """The headings that columns share, each flush right above its columns."""
    groups = column_groups(table, list(widths))
    spans = [sum(widths[name] + len(gap) for name in names) - len(gap) for _, names in groups]
    texts = [wrapped(plain_text(group), n) for (group, _), n in zip(groups, spans, strict=True)]
    for parts in itertools.zip_longest(*texts, fillvalue=""):
        line = gap.join(map(_padded, parts, spans, itertools.repeat(True)))
        _print_line(line, screen_width(), bold=True)


def _print_section(instance: str, remark: str | None, *, first: bool) -> None:
    if not first:
        print()
    name = plain_text(instance)
    for line in wrapped(f"{name} ({remark})" if remark else name, screen_width(), _INDENT):
        print(_bold(name) + line.removeprefix(name) if line.startswith(name) else line)


def _print_line(text: str, screen: int, *, bold: bool = False) -> None:
    """A line that is too long is wrapped here, since the terminal would do it within a word."""
    for line in wrapped(text.rstrip(), screen, _INDENT) or [""]:
        print(_bold(line) if bold else line)


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _bold(text: str) -> str:
    return f"\x1b[1m{text}\x1b[0m" if sys.stdout.isatty() else text
