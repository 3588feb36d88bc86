"""One run's columns and its trace, as tables for a page."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from osa_runner.analysis.tables.rounding import (
    Heading,
    Table,
    decimals_for,
    rounded,
    rounded_seconds,
)
from osa_runner.store.columns import columns_of
from osa_runner.store.run_row import RunDetails
from osa_runner.text import plain_text

_SHOWN_APART = (
    "error",
    "entities",
    "allocation",
    "assignments",
    "moves",
    "goals",
    "trace",
    "front",
)


def facts_table(run: RunDetails) -> Table:
    """Each column that has a value, with what it means."""
    values: Mapping[str, Any] = run
    rows = [
        {"column": column.name, "value": text, "meaning": column.meaning.replace("`", "")}
        for column in columns_of(RunDetails)
        if column.name not in _SHOWN_APART and (text := plain_text(values[column.name]))
    ]
    return Table("Every column of the run", ("column", "value", "meaning"), rows)


def trace_table(run: RunDetails) -> Table:
    """The stored improvements."""
    decimals = decimals_for(point["penalty"] for point in run["trace"])
    rows = [
        {
            **point,
            "seconds": rounded_seconds(point["seconds"]),
            "penalty": rounded(point["penalty"], decimals),
        }
        for point in run["trace"]
    ]
    columns = ("iteration", "seconds", "penalty", "hard_violations")
    return Table(
        "The trace", columns, rows, headings={"hard_violations": Heading("hard violations")}
    )
