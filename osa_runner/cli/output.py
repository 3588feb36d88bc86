"""Printing. Results go to standard output; everything else goes to standard error."""

from __future__ import annotations

import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout

from osa_runner.cli.flags import with_flags
from osa_runner.cli.options import Format
from osa_runner.cli.terminal import print_table
from osa_runner.cli.wrapping import screen_width, wrapped
from osa_runner.errors import Caution, warn
from osa_runner.services.presentation import WRITERS, Row, RowSet, Table, plain_text, write_tables


def note(text: str) -> None:
    """Tell the user something that is not a result."""
    sys.stdout.flush()
    print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", " ", text), file=sys.stderr, flush=True)


def print_notes(notes: Iterable[str]) -> None:
    """Tell the user what a service says about its result."""
    for text in notes:
        if isinstance(text, Caution):
            warn(text)
        else:
            note(with_flags(text))


@contextmanager
def spooled() -> Iterator[None]:
    """Hold output back until the end, so that a slow reader of it keeps no database locked."""
    with tempfile.SpooledTemporaryFile(2**24, "w+", encoding="utf-8", newline="") as spool:
        with redirect_stdout(spool):
            yield
        spool.seek(0)
        shutil.copyfileobj(spool, sys.stdout)


def paragraph(text: str, indent: int = 0) -> None:
    """Print text that belongs with a table, wrapped to the terminal."""
    for line in wrapped(plain_text(text), max(screen_width() - indent, 20)):
        print(" " * indent + line)


def print_row_set(data: RowSet[Row], format: Format) -> None:
    """Print a service's rows, with all their columns."""
    print_rows(data.rows, data.names, format)


def print_rows(rows: Iterable[Row], columns: Sequence[str], format: Format) -> None:
    """Print rows as they are."""
    if format == Format.TABLE:
        print_table(Table("", columns, [dict(row) for row in rows]))
    else:
        WRITERS[format](rows, columns, sys.stdout)


def print_tables(tables: Sequence[Table], format: Format, footnotes: Sequence[str] = ()) -> None:
    """Tables for people, each with its title and legend. The footnotes are for a document."""
    if format != Format.TABLE:
        write_tables(tables, format, sys.stdout, footnotes)
        return
    for number, table in enumerate(tables):
        if number:
            print()
        paragraph(table.title)
        printed = print_table(table, by_instance=True)
        paragraph(printed.legend)


def print_record(record: Row, format: Format, hide: Iterable[str] = ()) -> None:
    """One object. For people it runs down the page, without the keys to hide or empty ones."""
    if format == Format.JSON:
        print(json.dumps(record, ensure_ascii=False, allow_nan=False))
    elif format == Format.CSV:
        print_rows([record], list(record), format)
    else:
        rows = [
            {"field": name, "value": plain_text(value)}
            for name, value in record.items()
            if name not in hide and value not in (None, {}, [])
        ]
        print_rows(rows, ("field", "value"), format)
