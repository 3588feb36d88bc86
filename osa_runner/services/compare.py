"""`osa compare`: summaries, ranks and tests."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.tables.comparison_tables import comparison_rows, comparison_tables
from osa_runner.analysis.tables.overview import overview_notes, overview_table
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.screenful import cut_to_a_screen, fits_a_screen
from osa_runner.services.query import Filters, Query
from osa_runner.store.backends.location import locate
from osa_runner.store.columns import Row, RowSet
from osa_runner.store.view import DatabaseView, open_view

__all__ = [
    "ClosingSummary",
    "CompareRequest",
    "CompareResult",
    "ComparisonOptions",
    "closing_summary",
    "compare",
]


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
    footnotes: tuple[str, ...] = ()
    """Those of the notes that go under the tables in Markdown and LaTeX."""


@dataclass(frozen=True)
class ClosingSummary:
    """One screen about a campaign."""

    shown: CompareResult
    full_table: Query | None
    """If that is shortened, how to ask for the whole. The database is given without a password."""


def compare(request: CompareRequest) -> CompareResult:
    """Compare the runs."""
    with open_view(request.db) as view:
        comparison = Comparison(view, request.filters, request.options)
    return _result(comparison, for_reading=request.for_reading)


def _result(comparison: Comparison, *, for_reading: bool) -> CompareResult:
    rows = RowSet((), ()) if for_reading else comparison_rows(comparison)
    tables = comparison_tables(comparison) if for_reading else []
    is_empty = not comparison.summary.rows
    return CompareResult(rows, tables, comparison.notes, is_empty, comparison.footnotes)


def closing_summary(request: CompareRequest) -> ClosingSummary:
    """What a terminal shows of a campaign that has just ended, whose cells the filters name.

    That is the usual table if it fits a screen, and otherwise a row for each configuration.
    """
    with open_view(request.db) as view:
        comparison = Comparison(view, request.filters, ComparisonOptions())
        filters = _by_campaign(view, request.filters)
    full = _result(comparison, for_reading=True)
    if fits_a_screen(full.tables, full.notes):
        return ClosingSummary(full, None)
    notes = tuple(overview_notes(comparison.summary))
    table = cut_to_a_screen(overview_table(comparison.summary), notes)
    db = None if request.db is None else str(locate(request.db))
    return ClosingSummary(replace(full, tables=[table], notes=notes), Query(db=db, filters=filters))


def _by_campaign(view: DatabaseView, filters: Filters) -> Filters:
    """Filters that a user can type, for the campaign that last launched these cells."""
    cells = set(filters.cells or ())
    launches = [launch for launch in view.launches if set(launch.cells) == cells]
    if not launches:
        return Filters()
    campaign = launches[-1].campaign
    others = any(own.campaign == campaign and set(own.cells) != cells for own in view.launches)
    return Filters(campaign=[view.campaigns[campaign]], latest=others)
