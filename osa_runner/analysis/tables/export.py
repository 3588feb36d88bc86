"""Writing the summary, every run, or the traces to a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from osa_runner.analysis.compare.options import Question
from osa_runner.analysis.tables.documents import write_tables
from osa_runner.analysis.tables.run_list import LISTED_COLUMNS, RunList
from osa_runner.analysis.tables.writers import WRITERS, Rows
from osa_runner.errors import OsaError, require, warn
from osa_runner.files import replacing
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import TRACE_COLUMNS, stored_runs

_FORMATS = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".parquet": ""}
_TRACE_KEYS = (
    *("id", "instance", "algorithm", "params", "seed"),
    *("iteration_limit", "time_limit", "weights", "revision", "start", "source", "configuration"),
)


def export(
    directory: Directory,
    filters: Filters,
    path: Path,
    question: Question,
    *,
    per_run: bool = False,
    traces: bool = False,
) -> int:
    """Write the file, in the format that its suffix names; the number of rows."""
    if path.suffix.lower() not in _FORMATS:
        raise OsaError(f"cannot tell the format of {path}: end its name in {', '.join(_FORMATS)}")
    if per_run and traces:
        raise OsaError("a file holds either every run or the traces, not both")
    if (per_run or traces) and question != Question():
        raise OsaError(
            "--metric, --wide, --by, --baseline, --ci and --alpha are for the comparison, "
            "not for runs or traces"
        )
    if per_run:
        return _write(RunList(directory, filters).rows(), LISTED_COLUMNS, path)
    if traces:
        labels = RunList(directory, filters).labels
        points = (
            run.row | point | {"configuration": labels[run.fields.configuration_id]}
            for run in stored_runs(directory, filters)
            for point in run.trace
        )
        return _write(points, _TRACE_KEYS + TRACE_COLUMNS, path)
    from osa_runner.analysis.compare.comparison import Comparison

    comparison = Comparison(directory, filters, question)
    format = _FORMATS[path.suffix.lower()]
    if format in ("markdown", "latex") and comparison.summary.rows:
        tables = comparison.tables()
        with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace") as out:
            write_tables(tables, format, out)
        count = sum(len(table.rows) for table in tables)
    else:
        count = _write(*comparison.data(), path)
    for note in comparison.remarks:
        warn(note)
    return count


def _write(rows: Rows, columns: Sequence[str], path: Path) -> int:
    count = 0

    def counted() -> Iterator[Mapping[str, Any]]:
        nonlocal count
        for row in rows:
            count += 1
            yield row
        if not count:
            raise OsaError(f"nothing matches, so {path} was not written")

    with replacing(path) as draft:
        if format := _FORMATS[path.suffix.lower()]:
            with draft.open("w", encoding="utf-8", errors="replace", newline="") as out:
                WRITERS[format](counted(), columns, out)
        else:
            require("pyarrow", "parquet", "writing Parquet")
            from osa_runner.analysis.tables.parquet import write_parquet

            write_parquet(counted(), columns, draft)
    return count
