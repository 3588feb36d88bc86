"""A large comparison in a few lines: one row for each configuration, over all the instances."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from osa_runner.analysis.compare.gaps import gap_of, mean_gaps, zero_reference_cautions
from osa_runner.analysis.compare.mean_ranks import complete_blocks
from osa_runner.analysis.compare.notes import NEW_BEST
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.tables.formatted import FormattedNumber
from osa_runner.analysis.tables.rounding import (
    GAP_DECIMALS,
    Table,
    rounded,
    rounded_seconds,
    with_share,
)
from osa_runner.analysis.tables.wide_layout import mean_rank_cells
from osa_runner.errors import Caution, plural
from osa_runner.text import short_list


def overview_table(summary: Summary) -> Table:
    """From a summary of the penalty. The configurations with the best mean ranks come first."""
    rows_of: dict[str, list[SummaryRow]] = defaultdict(list)
    for row in summary.rows:
        rows_of[row["configuration"]].append(row)
    ranks, wins = _ranks_and_wins(summary, list(rows_of))
    rank_cells, gap_cells = mean_rank_cells(ranks), _gap_cells(summary, list(rows_of))
    never_feasible = any(not any(row["feasible_runs"] for row in own) for own in rows_of.values())
    reorganises = any(row["mean_moved"] is not None for row in summary.rows)
    rows = []
    for name in sorted(rows_of, key=lambda name: ranks[name] or math.inf):
        own = rows_of[name]
        feasible, runs = sum(r["feasible_runs"] for r in own), sum(r["runs"] for r in own)
        cells: dict[str, Any] = {
            "configuration": name,
            "feas.": FormattedNumber(f"{feasible}/{runs}"),
            "gap %": gap_cells[name],
        }
        if reorganises:
            cells["moved"] = rounded(_mean([row["mean_moved"] for row in own]), 1)
        if never_feasible:
            cells["hard"] = rounded(_mean([row["mean_hard_violations_all"] for row in own]), 2)
        if len(summary.treatments) > 1:
            cells |= {"rank": rank_cells[name], "wins": wins[name]}
        rows.append(cells | {"secs": rounded_seconds(_mean([row["mean_seconds"] for row in own]))})
    legend = "gap: how far feasible runs are above our best known, or else the best seen."
    if any(cell.startswith("(") for cell in gap_cells.values()):
        legend += " (k/n): on only k of the n instances."
    if never_feasible:
        legend += " hard: broken hard constraints."
    instances = len({row["instance"] for row in summary.rows})
    return Table(f"means over {plural(instances, 'instance')}", list(rows[0]), rows, legend)


def _ranks_and_wins(
    summary: Summary, configurations: Sequence[str]
) -> tuple[dict[str, float | None], dict[str, int]]:
    """As in a wide table, except that each way of scoring keeps a row of its own."""
    ranks: dict[str, list[float | None]] = {name: [] for name in configurations}
    wins = dict.fromkeys(configurations, 0)
    for block in complete_blocks(summary):
        for row in block:
            ranks[row["configuration"]].append(row["rank"])
            wins[row["configuration"]] += row["starred"]
    return {name: _mean(own) for name, own in ranks.items()}, wins


def _gap_cells(summary: Summary, configurations: Sequence[str]) -> dict[str, FormattedNumber]:
    rows: list[SummaryRow] = [
        {
            **row,
            "block": row["instance"],
            "treatment": row["configuration"],
            "mean": gap_of(row["mean"], row["gap_reference"]),
        }
        for row in summary.rows
    ]
    return {
        name: with_share(rounded(value, GAP_DECIMALS), counted, possible)
        for name, (value, counted, possible) in mean_gaps(rows, configurations).items()
    }


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def overview_notes(summary: Summary) -> list[str]:
    """The cautions, and one note for all new bests. The full table has the other notes."""
    notes: list[str] = [note for note in summary.notes if isinstance(note, Caution)]
    notes += zero_reference_cautions(summary.rows)
    if bettered := list(dict.fromkeys(row["instance"] for row in summary.rows if row["new_best"])):
        notes.append(f"{NEW_BEST}{short_list(bettered)}.")
    return notes
