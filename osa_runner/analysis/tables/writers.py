"""Rows as CSV, JSON, Markdown and LaTeX. In each of them, users' text stays text."""

from __future__ import annotations

import csv
import itertools
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TextIO

from osa_runner.analysis.tables.formatted import FormattedNumber, in_one_style, is_numeric
from osa_runner.analysis.tables.latex import write_latex
from osa_runner.text import plain_text

__all__ = [
    "WRITERS",
    "FormattedNumber",
    "csv_cell",
    "json_text",
    "markdown_text",
    "write_markdown",
]

Rows = Iterable[Mapping[str, Any]]

json_text = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def write_json(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """A list of objects, one to a line."""
    opening = "["
    for row in rows:
        out.write(f"{opening}\n{json_text({name: row[name] for name in columns})}")
        opening = ","
    out.write("[]\n" if opening == "[" else "\n]\n")


def write_csv(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """Null is an empty cell, and a nested value is JSON."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(csv_cell, columns))
    writer.writerows([csv_cell(row[name]) for name in columns] for row in rows)


def csv_cell(value: object) -> object:
    """A value as the module `csv` should write it."""
    if value is None:  # Many of a run's columns are, so a million rows gain by asking this first.
        return None
    if isinstance(value, str):
        # An apostrophe stops a spreadsheet from running the text as a formula.
        risky = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return f"'{value}" if risky else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return json_text(value) if isinstance(value, dict | list) else value


def markdown_text(text: str) -> str:
    """Text with its markup escaped."""
    # An underscore inside a word is no markup, and instance names are full of them.
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def write_markdown(rows: Rows, columns: Sequence[str], out: TextIO) -> None:
    """A pipe table."""
    listed = list(rows)
    cells = [in_one_style([row[name] for row in listed]) for name in columns]
    alignments = ["---:" if is_numeric(column) else "---" for column in cells]
    body = (map(_markdown_cell, row) for row in zip(*cells, strict=True))
    for line in itertools.chain([map(_markdown_cell, columns), alignments], body):
        out.write(f"| {' | '.join(line)} |\n")


def _markdown_cell(value: object) -> str:
    text = markdown_text(plain_text(value))
    if not isinstance(value, FormattedNumber):
        return text
    unpadded = " ".join(text.split())
    return f"**{unpadded}**" if value.best else unpadded


WRITERS: dict[str, Callable[[Rows, Sequence[str], TextIO], None]] = {
    "csv": write_csv,
    "json": write_json,
    "markdown": write_markdown,
    "latex": write_latex,
}
