"""LaTeX's `tabular`, which needs only the package booktabs. Users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

from osa_runner.analysis.tables.formatted import (
    PLUS_MINUS,
    FormattedNumber,
    in_one_style,
    is_numeric,
)
from osa_runner.text import plain_text

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "[": "{[}",  # at the start of a row, these two would be read as part of the line break
        "*": "{*}",
        "\N{PLUS-MINUS SIGN}": r"$\pm$",
    }
)


def latex_text(text: str) -> str:
    """Text with its markup escaped."""
    return re.sub("-(?=-)", "-{}", plain_text(text).translate(_ESCAPES))


def latex_note(text: str) -> str:
    """A sentence, with its p-value set as mathematics."""
    escaped = latex_text(text).replace(r"p \textless{}= ", r"p $\le$ ")
    return re.sub(r"(\bp \S+ )([\d.]+)e-0*(\d+)", r"\1$\2\\times10^{-\3}$", escaped)


def latex_column(column: Sequence[object]) -> list[str]:
    """The cells of a column that `in_one_style` has been through.

    Unseen text pads each spread, or stands in for a missing one, so that the means line up.
    """
    spreads = (v.partition(PLUS_MINUS)[2] for v in column if isinstance(v, FormattedNumber))
    longest = max(map(str.lstrip, spreads), key=len, default="")
    return [
        _figure(value, re.sub(r"\d", "0", longest))
        if isinstance(value, FormattedNumber)
        else latex_text(plain_text(value))
        for value in column
    ]


def _figure(number: FormattedNumber, longest_spread: str) -> str:
    figure, _, spread = number.partition(PLUS_MINUS)
    text = rf"\textbf{{{_number(figure)}}}" if number.best else _number(figure)
    if not (figure and longest_spread):
        return text
    if not spread:
        return rf"{text}\phantom{{ $\pm$ {longest_spread}}}"
    spread = spread.lstrip()
    padding = longest_spread[: len(longest_spread) - len(spread)]
    phantom = rf"\phantom{{{padding}}}" if padding else ""
    return rf"{text} $\pm$ {phantom}{_number(spread)}"


def _number(text: str) -> str:
    """A hyphen is a minus sign before a digit, and otherwise the dash that stands for no value."""
    signed = re.sub(r"-(?=\d)", "$-$", latex_text(text)).replace(r"\textless{}", "$<$")
    return re.sub("-$", "--", signed)


def latex_row(cells: Iterable[str]) -> str:
    """A line of a `tabular`, from cells that are LaTeX already."""
    return f"{' & '.join(cells)} \\\\"


def tabular(numeric: Sequence[bool], head: Sequence[str], body: Sequence[str]) -> str:
    """From lines of LaTeX. Numeric columns are flush right."""
    alignment = "".join("r" if right else "l" for right in numeric)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", *head, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def write_latex(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], out: TextIO) -> None:
    """All the rows in one `tabular`."""
    listed = list(rows)
    cells = [in_one_style([row[name] for row in listed]) for name in columns]
    body = [latex_row(row) for row in zip(*map(latex_column, cells), strict=True)]
    head = [latex_row(map(latex_text, columns))]
    out.write(tabular([is_numeric(column) for column in cells], head, body))
