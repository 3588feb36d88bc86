"""`osa export`: writing the comparison, the runs, their traces or their fronts to a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.tables.choosing import choose_columns, without_column
from osa_runner.analysis.tables.excel import EXCEL_DIALECTS, check_row_count
from osa_runner.analysis.tables.export import DOCUMENTS, FORMATS, export_rows, export_tables
from osa_runner.analysis.tables.run_list import RunList
from osa_runner.catalog.protection import check_holds_no_instance
from osa_runner.errors import OsaError
from osa_runner.files import check_suffix
from osa_runner.paths import PathLike, user_path
from osa_runner.services.query import Query
from osa_runner.store.columns import Row, RowSet
from osa_runner.store.view import open_view

__all__ = ["ComparisonOptions", "ExportRequest", "ExportResult", "export"]

_FOR_PROGRAMS = ("csv", "json", "parquet")
"""The formats in which each point of a front has its allocation."""


@dataclass(frozen=True, kw_only=True)
class ExportRequest(Query):
    """`osa_runner.export` describes the fields."""

    file: PathLike
    per_run: bool = False
    traces: bool = False
    fronts: bool = False
    excel: str | None = None
    options: ComparisonOptions = field(default_factory=ComparisonOptions)
    sort: str | None = None
    """With `per_run`, the order of the runs, as `osa runs` takes it."""
    best: bool = False
    """For runs, traces or fronts: only those of each instance's best run."""


@dataclass(frozen=True)
class ExportResult:
    """A file that was written."""

    path: Path
    rows: int
    notes: tuple[str, ...] = ()


def export(request: ExportRequest) -> ExportResult:
    """Write the file, in the format that its suffix names."""
    path = user_path(request.file)
    format = _format(path, request.excel)
    check_holds_no_instance(path)
    lists = (request.per_run, request.traces, request.fronts)
    if not any(lists):
        return _export_comparison(request, format, path)
    if sum(lists) > 1:
        raise OsaError("a file holds either every run, the traces or the fronts, not several")
    if replace(request.options, columns=None) != ComparisonOptions():
        raise OsaError(
            "`metric`, `reference`, `wide`, `by`, `baseline`, `ci`, `sd` and `alpha` are for the "
            "comparison, not for runs, traces or fronts"
        )
    with open_view(request.db) as view:
        chosen = RunList(view, request.filters)
        if request.best:
            chosen.keep_best()
        if request.per_run and (format == "xlsx" or request.excel):
            check_row_count(chosen.count())  # now, and not after a million rows are written
        rows: RowSet[Row]
        if request.fronts:
            rows = _fronts(chosen, format, path, request.options.columns)
        else:
            rows = chosen.rows(request.sort) if request.per_run else chosen.traces()
        rows = choose_columns(rows, request.options.columns)
        return ExportResult(
            path, export_rows(rows, format, path, chosen.notes), tuple(chosen.notes)
        )


def _fronts(chosen: RunList, format: str, path: Path, columns: Sequence[str] | None) -> RowSet[Row]:
    """An allocation is too long for a table that people read, which has it only on request."""
    points = chosen.fronts()
    if (first := next(rows := iter(points.rows), None)) is None:
        raise OsaError(
            f"no run that matches has a point of a front, so {path} was not written; pareto is "
            "the algorithm that finds fronts"
        )
    points = RowSet(points.columns, chain([first], rows))
    return points if columns or format in _FOR_PROGRAMS else without_column(points, "allocation")


def _format(path: Path, excel: str | None) -> str:
    format = FORMATS[check_suffix(path, FORMATS)]
    if excel is None:
        return format
    if excel not in EXCEL_DIALECTS:
        raise OsaError(f"`excel` is {' or '.join(EXCEL_DIALECTS)}, not '{excel}'")
    if format != "csv":
        raise OsaError(f"`excel` is for a .csv file, not for {path}")
    return excel


def _export_comparison(request: ExportRequest, format: str, path: Path) -> ExportResult:
    from osa_runner.services.compare import CompareRequest, compare  # it loads pandas

    result = compare(
        CompareRequest(
            db=request.db,
            filters=request.filters,
            options=request.options,
            for_reading=format in DOCUMENTS,
        )
    )
    if result.tables:
        count = export_tables(result.tables, format, path, result.footnotes)
    else:
        count = export_rows(result.rows, format, path, result.notes)
    return ExportResult(path, count, result.notes)
