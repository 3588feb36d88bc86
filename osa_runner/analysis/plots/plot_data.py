"""The data that a figure is drawn from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.store.view import DatabaseView

MAX_PANELS, MAX_SERIES = 120, 60
"""The most instances and configurations that one figure can show."""

PLOT_COLUMNS = ("underuse", "space_penalty", "soft_penalty", "move_penalty", "iterations")
"""The columns that figures need besides a summary's own."""


@dataclass(frozen=True)
class Series:
    """One configuration's runs on one instance."""

    number: int
    """Its treatment's place, which gives it the same look in every panel."""
    row: SummaryRow
    runs: pd.DataFrame


@dataclass(frozen=True)
class PlotData:
    """A summary, and the blocks that get a panel."""

    view: DatabaseView
    summary: Summary
    blocks: list[str]

    @property
    def treatments(self) -> list[str]:
        """All of them, in order."""
        return self.summary.treatments

    def series(self, block: str) -> Iterator[Series]:
        """The block's cells."""
        for cell in self._cells[block]:
            row, runs = self.summary.rows[cell], self.summary.sample.runs.iloc[self._members[cell]]
            yield Series(self.treatments.index(row["treatment"]), row, runs)

    @cached_property
    def _members(self) -> Any:
        return self.summary.sample.runs.groupby("cell").indices

    @cached_property
    def _cells(self) -> dict[str, list[int]]:
        cells: dict[str, list[int]] = {}
        for number, row in enumerate(self.summary.rows):
            cells.setdefault(row["block"], []).append(number)
        return cells


def blocks_of(summary: Summary) -> list[str]:
    """Every block, in order."""
    return list(dict.fromkeys(row["block"] for row in summary.rows))
