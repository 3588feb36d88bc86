"""Writing rows or tables to a file, in the format that its name asks for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from osa_runner.analysis.tables.documents import write_footnotes, write_tables
from osa_runner.analysis.tables.excel import EXCEL_DIALECTS, write_excel_csv, write_workbook
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.writers import WRITERS
from osa_runner.errors import OsaError, require
from osa_runner.files import replacing
from osa_runner.store.columns import Row, RowSet

FORMATS = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".tex": "latex",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
"""By a file's suffix."""

DOCUMENTS = ("markdown", "latex")
"""The formats that people read."""


def export_rows(data: RowSet[Row], format: str, path: Path, notes: Sequence[str] = ()) -> int:
    """Write the rows as they are, and return how many there were. No rows is an error.

    The format is one of `FORMATS` or of `EXCEL_DIALECTS`. Notes go into a workbook or a document.
    """
    count = 0

    def counted() -> Iterator[Row]:
        nonlocal count
        for row in data.rows:
            count += 1
            yield row
        if not count:
            raise OsaError(f"nothing matches, so {path} was not written")

    with replacing(path) as draft:
        if format == "parquet":
            require("pyarrow", "parquet", "writing Parquet")
            from osa_runner.analysis.tables.parquet import write_parquet

            write_parquet(RowSet(data.columns, counted()), draft)
        elif format == "xlsx":
            write_workbook(RowSet(data.columns, counted()), notes, draft)
        elif format in EXCEL_DIALECTS:
            write_excel_csv(RowSet(data.columns, counted()), format, draft)
        else:
            with draft.open("w", encoding="utf-8", errors="replace", newline="") as out:
                WRITERS[format](counted(), data.names, out)
                if format in DOCUMENTS:
                    write_footnotes(notes, format, out)
    return count


def export_tables(
    tables: Sequence[Table], format: str, path: Path, footnotes: Sequence[str]
) -> int:
    """Write tables for people as Markdown or LaTeX, and return how many rows they have."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace") as out:
        write_tables(tables, format, out, footnotes)
    return sum(len(table.rows) for table in tables)
