"""A comparison as a page shows it. Its numbers are those of `osa compare`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.gaps import zero_reference_cautions
from osa_runner.analysis.compare.mean_ranks import MeanRanks
from osa_runner.analysis.compare.metrics import GAP, HYPERVOLUME, is_feasible_only
from osa_runner.analysis.compare.notes import NEW_BEST, TOO_FEW_SEEDS
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.plots.applicable import blocks_with_fronts
from osa_runner.analysis.tables.comparison_tables import comparison_tables
from osa_runner.analysis.tables.long_layout import long_tables
from osa_runner.analysis.tables.overview import overview_table
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.wide_layout import mean_rank_cells
from osa_runner.errors import Caution, OsaError
from osa_runner.paths import PathLike
from osa_runner.services.browsing.choice import RunChoice
from osa_runner.services.browsing.gallery import Gallery, gallery_of
from osa_runner.store.run_row import METRICS
from osa_runner.store.view import open_view

MAX_ROWS, MAX_COLUMNS = 1000, 30
"""The most rows of a table on a page, and the most configurations side by side."""

EVERY_METRIC = ("penalty", GAP, HYPERVOLUME, *(name for name in METRICS if name != "penalty"))
_OF_REORGANISATIONS = ("move_penalty", "moved")


@dataclass(frozen=True, kw_only=True)
class ComparisonPageRequest:
    """Some runs, and how to compare them."""

    db: PathLike | None
    choice: RunChoice
    options: ComparisonOptions
    panel: str = ""
    """The one instance for the figures to show. One that is not among the runs' is passed over."""


@dataclass(frozen=True)
class ComparisonPage:
    """A long table is cut short, and its legend then says so."""

    runs: int
    instances: int
    configurations: Sequence[str]
    metrics: Sequence[str]
    """Those that these runs can be compared by."""
    baseline: str | None
    baseline_fault: str | None
    """Why nothing is tested, though a baseline was asked for. All else is still worth showing."""
    standings: Table | None
    """A row for each configuration, if there are several instances."""
    verdict: str
    means: Table | None
    """Instances down and configurations across, if there are several of each and they fit."""
    tests: Sequence[Table]
    details: Sequence[Table]
    gallery: Gallery
    ranks_runs: bool
    """Whether infeasible or failed runs have a say in who wins, so that the means alone do not."""
    notes: Sequence[str]
    """Cautions and new bests, which come before the tables."""
    test_notes: Sequence[str]
    background: Sequence[str]
    """The other notes, which a reader may pass over."""


def comparison_page(request: ComparisonPageRequest) -> ComparisonPage | None:
    """None if no run matches."""
    options = replace(request.options, wide=True, baseline=None)
    with open_view(request.db) as view:
        comparison = Comparison(view, request.choice.filters(), options, also=["front_size"])
        summary, mean_ranks = comparison.summary, comparison.mean_ranks
        if mean_ranks is None:
            return None
        ranked = sorted(summary.treatments, key=lambda name: mean_ranks.mean_rank[name] or math.inf)
        gallery = gallery_of(view, comparison, request.choice, ranked, request.panel)
    fault = None
    if request.options.baseline:
        try:
            comparison.test_against(request.options.baseline)
        except OsaError as error:
            fault = str(error)
    means, *tests = comparison_tables(comparison)
    has_rows = len(mean_ranks.grid) > 1
    has_gaps = has_rows and summary.metric == "penalty"  # Its standings have mean gaps.
    notes = [*summary.notes, *(zero_reference_cautions(summary.rows) if has_gaps else ())]
    of_tests = [note for note in notes if len(ranked) > 1 and note.startswith(TOO_FEW_SEEDS)]
    return ComparisonPage(
        runs=len(summary.sample.runs),
        instances=len({row["instance"] for row in summary.rows}),
        configurations=summary.treatments,
        metrics=_metrics(summary),
        baseline=summary.rows[0]["baseline"],
        baseline_fault=fault,
        standings=_cut(_standings(summary, mean_ranks, ranked)) if has_rows else None,
        verdict=comparison.verdict,
        means=_cut(means) if has_rows and 1 < len(ranked) <= MAX_COLUMNS else None,
        tests=[_cut(table) for table in reversed(tests)],
        details=[_cut(table) for table in long_tables(summary)],
        gallery=gallery,
        ranks_runs=_ranks_runs(summary),
        notes=[note for note in notes if _must_be_seen(note) and note not in of_tests],
        test_notes=of_tests,
        background=[note for note in notes if not _must_be_seen(note)],
    )


def _must_be_seen(note: str) -> bool:
    return isinstance(note, Caution) or note.startswith(NEW_BEST)


def _ranks_runs(summary: Summary) -> bool:
    won = {row["block"] for row in summary.rows if row["starred"]}
    return is_feasible_only(summary.metric) and any(
        row["counted"] < row["runs"] for row in summary.rows if row["block"] in won
    )


def _metrics(summary: Summary) -> list[str]:
    unfit = [] if blocks_with_fronts(summary) else [HYPERVOLUME]
    if not any(row["start"] for row in summary.rows):
        unfit += _OF_REORGANISATIONS
    return [name for name in EVERY_METRIC if name not in unfit or name == summary.metric]


def _standings(summary: Summary, mean_ranks: MeanRanks, ranked: Sequence[str]) -> Table:
    """For the penalty, this is the table with which a large campaign ends in a terminal."""
    if summary.metric == "penalty":
        return overview_table(summary)
    ranks = mean_rank_cells(mean_ranks.mean_rank)
    rows = [{"configuration": t, "rank": ranks[t], "wins": mean_ranks.wins[t]} for t in ranked]
    return Table("mean ranks over the instances", list(rows[0]), rows)


def _cut(table: Table) -> Table:
    """Closing rows stay, and are still of all the others."""
    count = len(table.rows) - table.closing
    if count <= MAX_ROWS:
        return table
    legend = (
        f"Only the first {MAX_ROWS:,} of {count:,} rows are shown. To see the others, choose fewer "
        f"runs or export the table. {table.legend}"
    )
    return replace(table, rows=table.rows[:MAX_ROWS] + table.rows[count:], legend=legend)
