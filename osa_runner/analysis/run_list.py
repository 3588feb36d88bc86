"""The list of runs laid out for people."""

from __future__ import annotations

from typing import Any

from osa_runner.analysis.figures import Table, count_figure, decimals_for, figure, seconds_figure
from osa_runner.analysis.formats import Figure
from osa_runner.analysis.labels import labels

_SHOWN = (
    *("id", "instance", "algorithm", "params", "seed", "status", "feasible", "penalty"),
    *("hard_violations", "first_feasible_iteration", "best_feasible_iteration", "seconds"),
)


def run_table(rows: list[dict[str, Any]], cells: list[dict[str, Any]], sort: str | None) -> Table:
    """The main columns, and the one that the rows are sorted by.

    Labels tell apart all the `cells` that the filters chose, not only those of these rows.
    """
    exact = decimals_for(row["penalty"] for row in rows)
    extra = [name for name in [(sort or "id").removeprefix("-")] if name not in _SHOWN]
    laid_out = [
        {
            "id": row["id"],
            "instance": row["instance"],
            "configuration": label,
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
        for row, label in zip(rows, labels([*rows, *cells])[: len(rows)], strict=True)
    ]
    return Table("runs", list(laid_out[0]) if laid_out else [], laid_out)
