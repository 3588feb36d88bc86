"""Mean ranks and wins over instances.

The comparison is a grid here, with *blocks* (instances) down and *treatments* (configurations)
across, as in Friedman's test.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from osa_runner.analysis.compare.notes import TOO_FEW_SEEDS
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.errors import Caution, plural
from osa_runner.text import short_list

if TYPE_CHECKING:
    from osa_runner.analysis.compare.friedman import Friedman

FEW_SEEDS = 5
FEW_BLOCKS = 3


@dataclass(frozen=True)
class MeanRanks:
    """Mean ranks and wins are over the complete blocks: those that every treatment ran on."""

    metric: str
    grid: dict[str, dict[str, SummaryRow]]
    """Rows of the summary, by block and treatment."""
    treatments: list[str]
    complete: int
    mean_rank: dict[str, float | None]
    wins: dict[str, int]
    friedman: Friedman | None
    notes: list[str]


def mean_ranks_of(summary: Summary) -> MeanRanks:
    """Arrange a summary, and test its ranks if there are enough blocks."""
    grid, whole, treatments = _grid(summary), complete_blocks(summary), summary.treatments
    ranks = np.array([[row["rank"] for row in rows] for rows in whole]).reshape(
        len(whole), len(treatments)
    )
    test = None
    if len(whole) >= FEW_BLOCKS and len(treatments) > 1:
        from osa_runner.analysis.compare.friedman import friedman

        test = friedman(ranks, summary.alpha)
    return MeanRanks(
        summary.metric,
        grid,
        treatments,
        complete=len(whole),
        mean_rank={
            t: float(ranks[:, i].mean()) if whole else None for i, t in enumerate(treatments)
        },
        wins={t: sum(rows[i]["is_best"] for rows in whole) for i, t in enumerate(treatments)},
        friedman=test,
        notes=_cautions(summary, grid, tested=test is not None),
    )


def complete_blocks(summary: Summary) -> list[list[SummaryRow]]:
    """The rows of each block in which every treatment is ranked, in the treatments' order."""
    return [
        [cells[treatment] for treatment in summary.treatments]
        for cells in _grid(summary).values()
        if len(cells) == len(summary.treatments) and all(row["ranked"] for row in cells.values())
    ]


def _grid(summary: Summary) -> dict[str, dict[str, SummaryRow]]:
    grid: dict[str, dict[str, SummaryRow]] = {}
    for row in summary.rows:
        grid.setdefault(row["block"], {})[row["treatment"]] = row
    return grid


def _cautions(
    summary: Summary, grid: dict[str, dict[str, SummaryRow]], *, tested: bool
) -> list[str]:
    notes = []
    if gaps := [block for block, cells in grid.items() if len(cells) < len(summary.treatments)]:
        notes.append(
            f"Cells are missing on {short_list(gaps)}; mean ranks and wins leave those rows out."
        )
    if few := sum(row["runs"] < FEW_SEEDS for row in summary.rows):
        notes.append(f"{TOO_FEW_SEEDS} to trust: under {FEW_SEEDS} runs in {plural(few, 'cell')}.")
    if tested and len({row["instance"] for row in summary.rows}) < len(grid):
        notes.append("Rows share instances, so they are not independent, as the rank test assumes.")
    return [Caution(note) for note in notes]


def verdict_of(mean_ranks: MeanRanks, alpha: float) -> str:
    """The rank test in words; empty if there was none."""
    if (test := mean_ranks.friedman) is None:
        return ""
    statistic = "" if test.statistic is None else f"statistic {test.statistic:.2f}, "
    opening = f"{test.test.capitalize()} test over {mean_ranks.complete} rows: "
    opening += f"{statistic}{test.p_text}."
    if not test.significant:
        return f"{opening} It shows no difference at level {alpha:g}."
    if test.statistic is None:
        return f"{opening} The two differ at level {alpha:g}."
    return (
        f"{opening} Mean ranks at least {test.critical_difference:.2f} apart differ at level "
        f"{alpha:g} (Nemenyi's rule)."
    )
