"""A comparison as unrounded rows for programs, or as rounded tables for people."""

from __future__ import annotations

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.rows import BaselineColumns, ComparisonRow
from osa_runner.analysis.compare.summary import add_intervals
from osa_runner.analysis.tables.long_layout import long_tables
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.wide_layout import baseline_tables, wide_rows, wide_table
from osa_runner.errors import Caution, plural
from osa_runner.store.columns import Row, RowSet, columns_of


def comparison_rows(comparison: Comparison) -> RowSet[Row]:
    """The wide layout has no place for tests, so a tested comparison always has the long one."""
    summary = comparison.summary
    if comparison.mean_ranks and comparison.options.is_wide and not comparison.tested:
        if partial := sum(row["counted"] < row["runs"] for row in summary.rows):
            summary.notes.append(
                Caution(f"Infeasible or failed runs are left out of {plural(partial, 'mean')}.")
            )
        return wide_rows(summary, comparison.mean_ranks)
    add_intervals(summary)
    tests = columns_of(BaselineColumns) if comparison.tested else ()
    return RowSet(columns_of(ComparisonRow) + tests, summary.rows)


def comparison_tables(comparison: Comparison) -> list[Table]:
    """The long or the wide layout, and then any tests."""
    summary, mean_ranks = comparison.summary, comparison.mean_ranks
    intervals = comparison.options.intervals
    if intervals:
        add_intervals(summary)
    if mean_ranks and comparison.options.is_wide:
        tables = [wide_table(summary, mean_ranks, intervals=intervals)]
    else:
        tables = long_tables(summary, intervals=intervals)
    if mean_ranks and comparison.tested:
        tables += baseline_tables(summary, mean_ranks)
    return tables
