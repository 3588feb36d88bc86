"""Rows as a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from osa_runner.store.columns import Row, RowSet

_NULLABLE_TYPES: dict[type, str] = {int: "Int64", float: "float64"}


def frame(data: RowSet[Row], notes: Sequence[str] | None = None) -> pd.DataFrame:
    """Counts stay whole numbers where some are null, and measures stay floats where all are."""
    names = data.names
    table = pd.DataFrame([[row[name] for name in names] for row in data.rows], columns=names)
    types = {
        column.name: _NULLABLE_TYPES[column.type]
        for column in data.columns
        if column.type in _NULLABLE_TYPES and table[column.name].isna().any()
    }
    table = table.astype(types)
    if notes is not None:
        table.attrs["notes"] = [str(note) for note in notes]
    return table
