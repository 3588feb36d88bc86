"""Tables for the terminal. Text wraps to fit; a number is never cut or wrapped.

Rich's own table would shorten numbers on a narrow screen, and takes minutes over 100,000 rows.
"""

from __future__ import annotations

import itertools
import shutil
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from rich.cells import cell_len

from osa_runner.services.presentation import FormattedNumber, Table, is_numeric, plain_text

_NARROWEST_TEXT = 12


def print_table(table: Table, *, by_instance: bool = False) -> None:
    """With `by_instance`, each instance's rows go under its name, which saves a column."""
    if table.closing:
        _print_wide(table)
    else:
        _print(table, "instance" if by_instance and "instance" in table.columns else None)


def _print_wide(table: Table) -> None:
    """Letters stand for headings that do not fit, and columns that still do not go below."""
    first, *names = table.columns
    screen = shutil.get_terminal_size().columns
    cells = {n: max(cell_len(_text(row[n], True)) for row in table.rows) + 1 for n in table.columns}
    if sum(max(cells[name], cell_len(name) + 2) for name in table.columns) <= screen:
        _print(table, None)
        return
    letters = {name: chr(65 + i % 26) + str(i // 26 or "") for i, name in enumerate(names)}
    for name, letter in letters.items():
        print(f"{letter:>3} = {plain_text(name)}")
    rows = [{letters.get(name, name): value for name, value in row.items()} for row in table.rows]
    while names:
        room = screen - min(cells[first], 30)
        count = max(
            1, sum(total <= room for total in itertools.accumulate(cells[n] for n in names))
        )
        print()
        _print(
            replace(table, columns=[first, *(letters[n] for n in names[:count])], rows=rows), None
        )
        del names[:count]


def _print(table: Table, section: str | None) -> None:
    rows, columns = table.rows, [name for name in table.columns if name != section]
    right = [is_numeric(row[name] for row in rows) for name in columns]
    marks = {name: any(_is_best(row[name]) for row in rows) for name in columns}
    heading = [plain_text(name) + " " * marks[name] for name in columns]
    body = [[_text(row[name], marks[name]) for name in columns] for row in rows]
    widths, gap = _fit([heading, *body], right)
    if set(table.optional) & set(columns) and _cramped(body, widths, gap):
        _print(
            replace(table, columns=[n for n in table.columns if n not in table.optional]), section
        )
        return

    def line(cells: Sequence[str]) -> str:
        pieces = [_wrapped(cell, width) for cell, width in zip(cells, widths, strict=True)]
        return "\n".join(
            gap.join(map(_padded, parts, widths, right)).rstrip()
            for parts in itertools.zip_longest(*pieces, fillvalue="")
        )

    rule, current = "-" * (sum(widths) + len(gap) * (len(widths) - 1)), None
    print(_bold(line(heading)), rule, sep="\n")
    for number, (row, cells) in enumerate(zip(rows, body, strict=True)):
        if number == len(rows) - table.closing:
            print(rule)
        if section is not None and row[section] != current:
            current, remark = row[section], table.remarks.get(row[section])
            print(
                "\n" * bool(number)
                + _bold(plain_text(current))
                + (f" ({remark})" if remark else "")
            )
        print(line(cells))


def _is_best(value: object) -> bool:
    return isinstance(value, FormattedNumber) and value.best


def _text(value: object, marked: bool) -> str:
    text = "-" if value is None else plain_text(value)
    return text + ("*" if _is_best(value) else " " * marked)


def _fit(lines: Sequence[Sequence[str]], right: Sequence[bool]) -> tuple[list[int], str]:
    """Column widths and the gap between columns. Words are broken only as a last resort."""
    columns = list(zip(*lines, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    words = [
        max((cell_len(w) for cell in set(c) for w in cell.split()), default=0) for c in columns
    ]
    screen, gaps = shutil.get_terminal_size().columns, len(widths) - 1
    roomy = [
        w if r else min(w, max(word + 2, 30))
        for w, r, word in zip(widths, right, words, strict=True)
    ]
    gap = 2 if sum(roomy) + 2 * gaps <= screen else 1
    for floors in ([word + 2 for word in words], [_NARROWEST_TEXT] * len(words)):
        while sum(widths) + gap * gaps > screen:
            loose = [i for i, width in enumerate(widths) if not right[i] and width > floors[i]]
            if not loose:
                break
            widths[max(loose, key=widths.__getitem__)] -= 1
    return widths, " " * gap


def _cramped(body: Sequence[Sequence[str]], widths: Sequence[int], gap: str) -> bool:
    """Whether the table is too wide, or fits only by breaking a word."""
    too_wide = sum(widths) + len(gap) * (len(widths) - 1) > shutil.get_terminal_size().columns
    return too_wide or any(
        cell_len(word) > width
        for cells in body
        for cell, width in zip(cells, widths, strict=True)
        for word in cell.split()
    )


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    long_word = max(map(len, text.split()), default=0) > width - 2
    return textwrap.wrap(
        text, width, subsequent_indent="  " * (width > 4), break_on_hyphens=long_word
    )


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _bold(text: str) -> str:
    return f"\x1b[1m{text}\x1b[0m" if sys.stdout.isatty() else text
