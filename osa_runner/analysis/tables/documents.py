"""Tables for people, as Markdown or LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TextIO

from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.writers import markdown_text, write_latex, write_markdown
from osa_runner.analysis.text import plain_text


def write_tables(tables: Sequence[Table], format: str, out: TextIO) -> None:
    """Each with its title and legend: a comment in LaTeX, a paragraph below it in Markdown."""
    for number, table in enumerate(tables):
        caption = plain_text(f"{table.title}. {table.legend.replace('* ', 'Bold: ')}").strip()
        out.write("\n" * bool(number))
        if format == "latex":
            out.write(f"% {caption}\n")
            write_latex(table.rows, table.columns, out, table.closing)
        else:
            write_markdown(table.rows, table.columns, out)
            out.write(f"\n{markdown_text(caption)}\n")
