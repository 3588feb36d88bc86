"""Writing the summary, or every run, to a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from osa_runner.analysis.formats import WRITERS, Rows
from osa_runner.errors import OsaError, warn
from osa_runner.files import replacing
from osa_runner.store import queries
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters

_FORMATS = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}


def export(
    directory: Directory, filters: Filters, path: Path, *, per_run: bool, metric: str = "penalty"
) -> int:
    """Write the file, in the format that its suffix names; the number of rows."""
    if path.suffix.lower() not in _FORMATS:
        raise OsaError(f"cannot tell the format of {path}: end its name in {', '.join(_FORMATS)}")
    if per_run:
        return _write(queries.run_rows(directory, filters), queries.RUN_COLUMNS, path)
    from osa_runner.analysis.summary import SUMMARY_COLUMNS, summarise

    summary = summarise(directory, filters, metric)
    for note in summary.notes:
        warn(note)
    return _write(summary.rows, SUMMARY_COLUMNS, path)


def _write(rows: Rows, columns: Sequence[str], path: Path) -> int:
    count = 0

    def counted() -> Iterator[Mapping[str, Any]]:
        nonlocal count
        for row in rows:
            count += 1
            yield row
        if not count:
            raise OsaError(f"no run matches, so {path} was not written")

    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as out:
        WRITERS[_FORMATS[path.suffix.lower()]](counted(), columns, out)
    return count
