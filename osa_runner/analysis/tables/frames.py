"""Rows as a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from osa_runner.analysis.tables.columns import kind_of
from osa_runner.analysis.tables.writers import Rows


def frame(rows: Rows, columns: Sequence[str]) -> pd.DataFrame:
    """Counts stay whole numbers where some are null, and measures stay floats where all are."""
    table = pd.DataFrame([[row[name] for name in columns] for row in rows], columns=list(columns))
    nullable = {int: "Int64", float: "float64"}
    gappy = [name for name in columns if kind_of(name) in nullable and table[name].isna().any()]
    return table.astype({name: nullable[kind_of(name)] for name in gappy})
