"""Rows as a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from osa_runner.analysis.formats import Rows

_COUNTS = (
    *("hard_violations", "first_feasible_iteration", "best_feasible_iteration", "iterations"),
    *("evaluations", "initial_hard_violations", "iteration_limit", "moved"),
)


def frame(rows: Rows, columns: Sequence[str]) -> pd.DataFrame:
    """Counts stay whole numbers where some are null, and measures stay floats where all are."""
    table = pd.DataFrame([[row[name] for name in columns] for row in rows], columns=list(columns))
    empty = [name for name in columns if len(table) and table[name].isna().all()]
    kinds = dict.fromkeys(set(empty) - {"start", "source", "proof", "optimal"}, "float64")
    return table.astype(kinds | {name: "Int64" for name in _COUNTS if name in columns})
