"""The comparison: one row for each instance and configuration."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import pandas as pd

from osa_runner.analysis.compare.arrange import arrange
from osa_runner.analysis.compare.labels import differences_between_instances, is_scoring, settings
from osa_runner.analysis.compare.ranking import counted, rank_cells
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.sample import Sample, check_metric, load_sample
from osa_runner.analysis.text import plain_text, short_list
from osa_runner.errors import OsaError
from osa_runner.store.filters import Filters
from osa_runner.store.run_row import FEASIBLE_METRICS
from osa_runner.store.view import DatabaseView

_MEANS = ("first_feasible_iteration", "best_feasible_iteration", "seconds", "evaluations")


@dataclass(frozen=True)
class Summary:
    """A comparison, and what its reader should know."""

    metric: str
    rows: list[SummaryRow]
    notes: list[str]
    sample: Sample
    treatments: list[str]
    alpha: float
    """The level of tests; intervals cover 1 - alpha."""


def summarise(
    view: DatabaseView,
    filters: Filters,
    metric: str = "penalty",
    by: str | None = None,
    alpha: float = 0.05,
    also: Sequence[str] = (),
) -> Summary:
    """Infeasible runs count in the feasibility rate, and never in a mean of feasible penalties.

    `also` names further columns for the sample to hold.
    """
    check_metric(metric)
    if not 0 < alpha < 1:
        raise OsaError(f"alpha must be between 0 and 1, not {alpha}")
    sample = load_sample(
        view, filters, [metric, "penalty", "hard_violations", "lower_bound", *_MEANS, *also]
    )
    figures = _figures(sample.runs, metric).to_dict("records") if sample.cells else []
    blank = dict.fromkeys(SummaryRow.__annotations__)
    rows = [
        cast(
            SummaryRow,
            {**blank, **cell, "metric": metric, **{k: _plain(v) for k, v in own.items()}},
        )
        for cell, own in zip(sample.cells, figures, strict=True)
    ]
    treatments = arrange(rows, by)
    unranked = _choose_ranked(rows, metric, by)
    if rows:
        rank_cells(rows, sample.runs, metric)
    for row in rows:
        _add_gaps(row)
    notes = differences_between_instances(rows) + _cautions(rows, by) + unranked
    if filters.feasible is not None and rows:
        notes.append(
            "Runs were chosen by feasibility, so the rates say nothing, and ranks and tests "
            "overlook how often a configuration was infeasible."
        )
    return Summary(metric, rows, notes, sample, treatments, alpha)


def _figures(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    values, cells = counted(runs, metric).groupby(runs["cell"]), runs.groupby("cell")
    return pd.DataFrame(
        {
            "runs": cells.size(),
            "failed": cells["failed"].sum(),
            "feasible_runs": cells["feasible"].sum(),
            "feasible_rate": cells["feasible"].mean(),
            "counted": values.count(),
            "best": values.min(),
            "mean": values.mean(),
            "median": values.median(),
            "worst": values.max(),
            "std": values.std(),
            **{f"mean_{name}": cells[name].mean() for name in _MEANS},
            "lower_bound": cells["lower_bound"].max(),
            "proven_optimal": (runs["feasible"] & (runs["penalty"] == runs["lower_bound"]))
            .groupby(runs["cell"])
            .any(),
            "min_penalty_all": cells["penalty"].min(),
            "mean_penalty_all": cells["penalty"].mean(),
            "max_penalty_all": cells["penalty"].max(),
            "mean_hard_violations_all": cells["hard_violations"].mean(),
        }
    )


def _plain(value: Any) -> Any:
    """Rounding drops the float noise by which the order of the runs would show."""
    if isinstance(value, float):
        return None if math.isnan(value) else float(f"{round(value, 9):.13g}")
    return value


def add_intervals(summary: Summary) -> None:
    """Give each row confidence intervals for its mean and its feasibility rate."""
    from osa_runner.analysis.compare.intervals import mean_interval, rate_interval

    for row in summary.rows:
        if row["mean"] is not None and row["std"] is not None:
            ends = mean_interval(row["mean"], row["std"], row["counted"], summary.alpha)
            row["ci_low"], row["ci_high"] = map(_plain, ends)
        ends = rate_interval(row["feasible_runs"], row["runs"], summary.alpha)
        row["feasible_rate_low"], row["feasible_rate_high"] = map(_plain, ends)


def scoring_key(row: SummaryRow) -> tuple[Any, ...]:
    """Equal for rows whose penalties mean the same."""
    return row["instance"], *sorted(kv for kv in settings(row).items() if is_scoring(kv[0]))


def _choose_ranked(rows: list[SummaryRow], metric: str, by: str | None) -> list[str]:
    """Set `ranked`: a figure that is unrecorded, or on another scale, neither wins nor loses."""
    scales_differ = by is not None and is_scoring(by) and metric.endswith("penalty")
    unmeasured = set()
    for row in rows:
        expected_count = (
            row["feasible_runs"] if metric in FEASIBLE_METRICS else row["runs"] - row["failed"]
        )
        row["ranked"] = not scales_differ and row["counted"] == expected_count
        if row["counted"] < expected_count:
            unmeasured.add(row["algorithm"])
    if scales_differ and rows:
        return [f"Each {by} gives {metric} another meaning, so nothing is ranked or tested."]
    if unmeasured:
        return [
            f"Not ranked or tested, as {metric} is not recorded: {short_list(sorted(unmeasured))}."
        ]
    return []


def _add_gaps(row: SummaryRow) -> None:
    """How far the best and the mean feasible penalty are above our best known."""
    known, best, mean = row["best_known"], row["best"], row["mean"]
    row["new_best"] = False
    if row["metric"] == "penalty" and known is not None and best is not None and mean is not None:
        row["best_gap"], row["mean_gap"] = _plain(best - known), _plain(mean - known)
        row["new_best"] = best < known


def _cautions(rows: list[SummaryRow], by: str | None) -> list[str]:
    budgets, scorings = defaultdict(set), defaultdict(set)
    for row in rows:
        scorings[row["instance"]].add(scoring_key(row))
        if has_budget(row):
            budgets[row["instance"]].add((row["iteration_limit"], row["time_limit"]))
    notes = []
    if unequal := [name for name, found in budgets.items() if len(found) > 1]:
        notes.append(f"Budgets are unequal on {short_list(unequal)}.")
    mixed = [name for name, found in scorings.items() if len(found) > 1]
    if mixed and not (by and is_scoring(by)):
        notes.append(
            f"On {short_list(mixed)}, runs differ in weights, start or move penalty; "
            "only those that agree in these are ranked together."
        )
    for row in rows:
        if row["new_best"]:
            best, known = plain_text(row["best"]), plain_text(row["best_known"])
            notes.append(
                f"New best on {row['instance']}: {best} by {row['configuration']}, "
                f"against our best known {known}."
            )
    if imported := sorted({row["algorithm"] for row in rows if row["origin"] == "imported"}):
        notes.append(f"Imported, so only the scores are ours to vouch for: {short_list(imported)}.")
    if failed := sum(row["failed"] for row in rows):
        notes.append(f"Failed runs, which count as not feasible: {failed:,}.")
    return notes


def has_budget(row: SummaryRow) -> bool:
    """False for a constructive heuristic."""
    return row["iteration_limit"] is not None or row["time_limit"] is not None
