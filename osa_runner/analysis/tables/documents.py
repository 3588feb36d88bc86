"""Tables for people, as Markdown or LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TextIO

from osa_runner.analysis.tables.latex import latex_note
from osa_runner.analysis.tables.latex_pages import latex_table
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.writers import markdown_text, write_markdown
from osa_runner.analysis.text import plain_text


def write_tables(
    tables: Sequence[Table], format: str, out: TextIO, footnotes: Sequence[str] = ()
) -> None:
    """Each with its title and legend below it. The footnotes go below the first, the main one."""
    for number, table in enumerate(tables):
        caption = f"{table.title}. {table.legend.replace('* ', 'Bold: ')}".strip()
        below = [caption[:1].upper() + caption[1:], *(() if number else footnotes)]
        out.write("\n" * bool(number))
        (_write_latex if format == "latex" else _write_markdown)(table, below, out)


def _write_markdown(table: Table, below: Sequence[str], out: TextIO) -> None:
    write_markdown(table.rows, table.columns, out)
    out.writelines(f"\n{markdown_text(plain_text(text))}\n" for text in below)


def _write_latex(table: Table, below: Sequence[str], out: TextIO) -> None:
    text, key = latex_table(table)
    if key:
        below = ["; ".join(f"{letter}: {name}" for letter, name in key.items()) + ".", *below]
    out.write(f"{text}\\par\\nopagebreak\\smallskip\n{{\\footnotesize\\raggedright\n")
    out.writelines(f"{latex_note(note)}\\par\n" for note in below)
    out.write("}\\medskip\n")
