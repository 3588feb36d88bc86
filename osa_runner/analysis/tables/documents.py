"""Tables for people, as Markdown or LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TextIO

from osa_runner.analysis.tables.latex import latex_note
from osa_runner.analysis.tables.latex_pages import latex_table
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.writers import markdown_text, write_markdown
from osa_runner.text import plain_text


def write_tables(
    tables: Sequence[Table], format: str, out: TextIO, footnotes: Sequence[str] = ()
) -> None:
    """Each with its title and legend below it. The footnotes go below the first, the main one."""
    for number, table in enumerate(tables):
        out.write("\n" * bool(number))
        below = [_caption(table), *(() if number else footnotes)]
        if format == "latex":
            text, key = latex_table(table)
            out.write(text)
            below.insert(0, " ".join(f"{letter}: {name}." for letter, name in key.items()))
        else:
            write_markdown(table.rows, table.columns, out)
        write_footnotes(below, format, out)


def _caption(table: Table) -> str:
    title = f"{table.title[0].upper()}{table.title[1:]}. " if table.title else ""
    return (title + table.legend.replace("* ", "Bold: ")).strip()


def write_footnotes(notes: Sequence[str], format: str, out: TextIO) -> None:
    """A paragraph for each, to follow a table."""
    # Backticks mark an option's name for a front end, and mean nothing to a paper's reader.
    texts = [re.sub(r"`(\w+)`", r"\1", plain_text(note)) for note in notes if note]
    if format != "latex":
        out.writelines(f"\n{markdown_text(text)}\n" for text in texts)
    elif texts:
        out.write("\\par\\nopagebreak\\smallskip\n{\\footnotesize\\raggedright\n")
        out.writelines(f"{latex_note(text)}\\par\n" for text in texts)
        out.write("}\\medskip\n")
