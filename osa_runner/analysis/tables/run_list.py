"""The list of runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from osa_runner.analysis.compare.labels import labels
from osa_runner.analysis.tables.rounding import (
    Table,
    count_figure,
    decimals_for,
    figure,
    seconds_figure,
)
from osa_runner.analysis.tables.writers import Figure
from osa_runner.store import queries
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters
from osa_runner.store.ordering import sorted_by

_SHOWN = (
    *("id", "instance", "algorithm", "params", "seed", "status", "feasible", "penalty"),
    *("hard_violations", "first_feasible_iteration", "best_feasible_iteration", "seconds"),
    "configuration",
)
LISTED_COLUMNS = (*queries.RUN_COLUMNS, "configuration")


class RunList:
    """The chosen runs, with the labels that `compare` gives their configurations."""

    def __init__(self, directory: Directory, filters: Filters) -> None:
        self._directory, self._filters = directory, filters
        cells = queries.cell_sizes(directory, filters)
        self.total = sum(cell["runs"] for cell in cells)
        self.labels = {cell["key"]: label for cell, label in zip(cells, labels(cells), strict=True)}
        """By the configuration's row id."""

    def rows(self, sort: str | None = None, limit: int | None = None) -> Iterator[dict[str, Any]]:
        """A dict of `LISTED_COLUMNS` for each run, streamed."""
        return (
            queries.run_row(self._directory, fields)
            | {"configuration": self.labels[fields.configuration_id]}
            for fields in queries.run_fields(self._directory, self._filters, sort, limit)
        )


def run_table(rows: list[dict[str, Any]], sort: str | None) -> Table:
    """The main columns, and the one that the rows are sorted by."""
    exact = decimals_for(row["penalty"] for row in rows)
    extra = [name for name in [sorted_by(sort or "id")] if name not in _SHOWN]
    laid_out = [
        {
            "id": row["id"],
            "instance": row["instance"],
            "configuration": row["configuration"],
            "seed": row["seed"],
            "penalty": Figure("failed")
            if row["penalty"] is None
            else figure(row["penalty"], exact),
            "hard": row["hard_violations"],
            "first": count_figure(row["first_feasible_iteration"]),
            "found": count_figure(row["best_feasible_iteration"]),
            "secs": seconds_figure(row["seconds"]),
            **{name: row[name] for name in extra},
        }
        for row in rows
    ]
    return Table("runs", list(laid_out[0]) if laid_out else [], laid_out)
