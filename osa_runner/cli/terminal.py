"""Tables for the terminal. Text wraps to fit; a number is never cut or wrapped.

Rich's own table would shorten numbers on a narrow screen, and takes minutes over 100,000 rows.
"""

from __future__ import annotations

import itertools
import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from rich.cells import cell_len

from osa_runner.analysis.formats import Figure, is_numeric, plain_text

_NARROWEST_TEXT = 12


def print_table(
    rows: Sequence[Mapping[str, Any]],
    columns: Sequence[str],
    section: str | None,
    remarks: Mapping[str, str] | None = None,
    optional: Sequence[str] = (),
) -> None:
    """Print the rows; those with equal values of `section` go under that heading."""
    columns = [name for name in columns if name != section]
    right = [is_numeric(row[name] for row in rows) for name in columns]
    marked = [any(_is_best(row[name]) for row in rows) for name in columns]
    heading = [name + " " * mark for name, mark in zip(columns, marked, strict=True)]
    body = [
        [_text(row[name], mark) for name, mark in zip(columns, marked, strict=True)] for row in rows
    ]
    widths, gap = _fit([heading, *body], right)

    if set(optional) & set(columns) and _cramped(body, widths, gap):
        print_table(rows, [name for name in columns if name not in optional], section, remarks)
        return

    def line(cells: Sequence[str]) -> str:
        pieces = [_wrapped(cell, width) for cell, width in zip(cells, widths, strict=True)]
        return "\n".join(
            gap.join(map(_padded, parts, widths, right)).rstrip()
            for parts in itertools.zip_longest(*pieces, fillvalue="")
        )

    print(_bold(line(heading)))
    print("-" * (sum(widths) + len(gap) * (len(widths) - 1)))
    current = None
    for row, cells in zip(rows, body, strict=True):
        if section is not None and row[section] != current:
            if current is not None:
                print()
            current = row[section]
            remark = (remarks or {}).get(current)
            print(_bold(plain_text(current)) + (f" ({remark})" if remark else ""))
        print(line(cells))


def _is_best(value: object) -> bool:
    return isinstance(value, Figure) and value.best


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
