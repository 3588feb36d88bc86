"""Rows as CSV, JSON, Markdown and LaTeX. In each of them, users' text stays text."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TextIO

from osa_runner.analysis.text import plain_text

Rows = Iterable[Mapping[str, Any]]

_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def write_json(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """A list of objects, one to a line."""
    opening = "["
    for row in rows:
        out.write(f"{opening}\n{_json({name: row[name] for name in columns})}")
        opening = ","
    out.write("[]\n" if opening == "[" else "\n]\n")


def write_csv(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """Null is an empty cell, and a nested value is JSON."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row[name]) for name in columns] for row in rows)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        # An apostrophe stops a spreadsheet from running the text as a formula.
        risky = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return f"'{value}" if risky else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return _json(value) if isinstance(value, dict | list) else value


class FormattedNumber(str):
    """A number that is already formatted: aligned like one, and in bold if it is the best."""

    best: bool
    value: float | None
    """What it sorts by."""

    def __new__(cls, text: str, best: bool = False, value: float | None = None) -> FormattedNumber:
        number = super().__new__(cls, text)
        number.best, number.value = best, value
        return number


def is_numeric(values: Iterable[object]) -> bool:
    """Whether a column is set flush right."""
    kinds = {type(value) for value in values if value is not None}
    return bool(kinds) and kinds <= {int, float, FormattedNumber}


def _cells(
    rows: Rows, columns: Sequence[str], escape: Callable[[str], str], bold: str
) -> tuple[list[list[str]], list[bool]]:
    """The escaped heading and rows, and which columns are numeric."""

    def cell(value: object) -> str:
        text = escape(plain_text(value))
        return bold % text if isinstance(value, FormattedNumber) and value.best else text

    table = [[row[name] for name in columns] for row in rows]
    numeric = [is_numeric(row[i] for row in table) for i in range(len(columns))]
    return [[cell(value) for value in row] for row in [list(columns), *table]], numeric


def markdown_text(text: str) -> str:
    """Text with its markup escaped."""
    # An underscore inside a word is no markup, and instance names are full of them.
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def write_markdown(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """A pipe table."""
    (heading, *body), numeric = _cells(rows, columns, markdown_text, "**%s**")
    for line in [heading, ["---:" if right else "---" for right in numeric], *body]:
        out.write(f"| {' | '.join(line)} |\n")


_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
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


def _latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", text.translate(str.maketrans(_LATEX)))


def write_latex(rows: Rows, columns: Sequence[str], out: TextIO, closing: int = 0) -> None:
    """A `tabular` for the booktabs package, with a rule above so many closing rows."""
    (heading, *body), numeric = _cells(rows, columns, _latex_text, r"\textbf{%s}")
    out.write(f"\\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}\n")
    out.write(f"\\toprule\n{' & '.join(heading)} \\\\\n\\midrule\n")
    for number, line in enumerate(body):
        out.write("\\midrule\n" * (number == len(body) - closing) + f"{' & '.join(line)} \\\\\n")
    out.write("\\bottomrule\n\\end{tabular}\n")


WRITERS: dict[str, Callable[[Rows, Sequence[str], TextIO], None]] = {
    "csv": write_csv,
    "json": write_json,
    "markdown": write_markdown,
    "latex": write_latex,
}
