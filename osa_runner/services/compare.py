"""`osa compare`: summaries, ranks and tests."""

from __future__ import annotations

from dataclasses import dataclass, field

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.tables.comparison_tables import comparison_rows, comparison_tables
from osa_runner.analysis.tables.rounding import Table
from osa_runner.services.query import Query
from osa_runner.store.columns import Row, RowSet
from osa_runner.store.view import open_view

__all__ = ["CompareRequest", "CompareResult", "ComparisonOptions", "compare"]


@dataclass(frozen=True, kw_only=True)
class CompareRequest(Query):
    """Some runs, and how to compare them."""

    options: ComparisonOptions = field(default_factory=ComparisonOptions)
    for_reading: bool = False
    """Whether rounded tables are wanted, and not unrounded rows."""


@dataclass(frozen=True)
class CompareResult:
    """Rows or tables, as the request said. The other is empty."""

    rows: RowSet[Row]
    tables: list[Table]
    notes: tuple[str, ...]
    is_empty: bool
    """Whether no run passes the filters."""


def compare(request: CompareRequest) -> CompareResult:
    """Compare the runs."""
    with open_view(request.db) as view:
        comparison = Comparison(view, request.filters, request.options)
    rows = RowSet((), ()) if request.for_reading else comparison_rows(comparison)
    tables = comparison_tables(comparison) if request.for_reading else []
    return CompareResult(rows, tables, comparison.notes, is_empty=not comparison.summary.rows)
