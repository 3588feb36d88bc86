"""The comparison: one row for each instance and configuration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import pandas as pd

from osa_runner.analysis.compare import gaps
from osa_runner.analysis.compare.arrange import arrange
from osa_runner.analysis.compare.fronts import FRONT_COLUMNS, changes_objectives
from osa_runner.analysis.compare.hypervolume import add_hypervolumes
from osa_runner.analysis.compare.metrics import (
    GAP,
    HYPERVOLUME,
    check_metric,
    is_feasible_only,
    sign_of,
    stored_metric,
)
from osa_runner.analysis.compare.notes import notes_on
from osa_runner.analysis.compare.ranking import counted, rank_cells
from osa_runner.analysis.compare.reference_points import Reference, advice_on, reference_points_note
from osa_runner.analysis.compare.rows import SummaryRow, has_budget, plain_figure, scoring_key
from osa_runner.analysis.compare.sample import Sample, load_sample
from osa_runner.errors import Caution, OsaError
from osa_runner.store.filters import Filters
from osa_runner.store.labels import is_scoring
from osa_runner.store.records import EDITED_ALGORITHM
from osa_runner.store.unfinished import unfinished_cautions
from osa_runner.store.view import DatabaseView
from osa_runner.text import short_list

__all__ = ["Summary", "add_intervals", "has_budget", "scoring_key", "summarise"]

_MEANS = ("first_feasible_iteration", "best_feasible_iteration", "seconds", "evaluations")
_MEASURES = ("penalty", "hard_violations", "lower_bound", "moved", *_MEANS)
"""The columns of the runs that every summary needs."""


@dataclass(frozen=True)
class Summary:
    """A comparison, and what its reader should know."""

    metric: str
    rows: list[SummaryRow]
    notes: list[str]
    """Each is a `Caution` if it casts doubt on the rows."""
    sample: Sample
    treatments: list[str]
    alpha: float
    """The level of tests; intervals cover 1 - alpha."""
    references: Sequence[Reference] = ()
    """For the hypervolume, each row's reference point."""
    beyond: Sequence[str] = ()
    """Those of the notes that are about points beyond a reference point."""


def summarise(
    view: DatabaseView,
    filters: Filters,
    metric: str = "penalty",
    by: str | None = None,
    alpha: float = 0.05,
    also: Sequence[str] = (),
    reference: Sequence[str] = (),
    *,
    with_edited: bool = False,
) -> Summary:
    """Infeasible runs count in the feasibility rate, and never in a mean of feasible penalties.

    `also` names further columns for the sample to hold. `reference` fixes reference points.
    """
    check_metric(metric)
    if not 0 < alpha < 1:
        raise OsaError(f"alpha must be between 0 and 1, not {alpha}")
    if reference and metric != HYPERVOLUME:
        raise OsaError(f"`reference` is for the `metric` {HYPERVOLUME}, not {metric}")
    check_comparable(metric, by)
    stored = stored_metric(metric)
    needed = FRONT_COLUMNS if metric == HYPERVOLUME else [stored]
    with_edited = with_edited or EDITED_ALGORITHM in filters.algorithm
    sample = load_sample(view, filters, [*needed, *_MEASURES, *also], with_edited=with_edited)
    references, beyond = (
        add_hypervolumes(view, sample, reference) if metric == HYPERVOLUME else ([], [])
    )
    rows = _rows(sample, stored)
    treatments = arrange(rows, by)
    unranked = _choose_ranked(rows, metric, by)
    if rows:
        rank_cells(rows, sample.runs, stored)
        gaps.add_references(rows, sample.runs)
    for row in rows:
        _compare_with_best_known(row)
    notes = [*unfinished_cautions(view, filters), *notes_on(rows, filters, by), *unranked]
    if sample.edited_left_out:
        notes.append(
            f"Edited plans, which are no search's results, are left out: "
            f"{sample.edited_left_out:,}. Choose the algorithm {EDITED_ALGORITHM} to include them."
        )
    if metric == GAP and rows:
        gaps.convert_to_gaps(rows, sample.runs)
        notes += filter(None, [gaps.reference_note(rows), *gaps.zero_reference_cautions(rows)])
    if references:
        _state_references(rows, references)
        notes += filter(None, [reference_points_note(references), advice_on(references), *beyond])
    return Summary(metric, rows, notes, sample, treatments, alpha, references, beyond)


def check_comparable(metric: str, setting: str | None) -> None:
    """Refuse to set hypervolumes side by side along a setting that changes their objectives."""
    if metric == HYPERVOLUME and setting and changes_objectives(setting):
        raise OsaError(
            f"hypervolumes cannot be compared by {setting}, since it changes the objectives"
        )


def _state_references(rows: Sequence[SummaryRow], references: Sequence[Reference]) -> None:
    for row, own in zip(rows, references, strict=True):
        row["objective_1"], row["objective_2"] = own.objectives
        row["reference_1"], row["reference_2"] = own.point or (None, None)
        row["reference_kind"] = own.kind


def _rows(sample: Sample, metric: str) -> list[SummaryRow]:
    figures = _figures(sample.runs, metric).to_dict("records") if sample.cells else []
    rows = []
    for cell, own in zip(sample.cells, figures, strict=True):
        row: dict[Any, Any] = {**dict.fromkeys(SummaryRow.__annotations__), **cell}
        row |= {k: plain_figure(v) if isinstance(v, float) else v for k, v in own.items()}
        rows.append(cast(SummaryRow, row | {"metric": metric}))
    return rows


def _figures(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    values, cells = counted(runs, metric).groupby(runs["cell"]), runs.groupby("cell")
    lowest, highest = values.min(), values.max()
    best, worst = (lowest, highest) if sign_of(metric) > 0 else (highest, lowest)
    return pd.DataFrame(
        {
            "runs": cells.size(),
            "failed": cells["failed"].sum(),
            "feasible_runs": cells["feasible"].sum(),
            "feasible_rate": cells["feasible"].mean(),
            "counted": values.count(),
            "best": best,
            "mean": values.mean(),
            "median": values.median(),
            "worst": worst,
            "std": values.std(),
            **{f"mean_{name}": cells[name].mean() for name in _MEANS},
            "mean_moved": counted(runs, "moved").groupby(runs["cell"]).mean(),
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


def add_intervals(summary: Summary) -> None:
    """Give each row confidence intervals for its mean and its feasibility rate."""
    from osa_runner.analysis.compare.intervals import mean_interval, rate_interval

    for row in summary.rows:
        if row["mean"] is not None and row["std"] is not None:
            ends = mean_interval(row["mean"], row["std"], row["counted"], summary.alpha)
            row["ci_low"], row["ci_high"] = map(plain_figure, ends)
        ends = rate_interval(row["feasible_runs"], row["runs"], summary.alpha)
        row["feasible_rate_low"], row["feasible_rate_high"] = map(plain_figure, ends)


def _choose_ranked(rows: list[SummaryRow], metric: str, by: str | None) -> list[str]:
    """Set `ranked`: a figure that is unrecorded, or on another scale, neither wins nor loses."""
    scales_differ = by is not None and is_scoring(by) and stored_metric(metric).endswith("penalty")
    unmeasured = set()
    for row in rows:
        expected_count = (
            row["feasible_runs"] if is_feasible_only(metric) else row["runs"] - row["failed"]
        )
        row["ranked"] = not scales_differ and row["counted"] == expected_count
        if row["counted"] < expected_count:
            unmeasured.add(row["algorithm"])
    if scales_differ and rows:
        return [f"Each {by} gives {metric} another meaning, so nothing is ranked or tested."]
    if unmeasured:
        names = short_list(sorted(unmeasured))
        return [Caution(f"Not ranked or tested, as {metric} is not recorded: {names}.")]
    return []


def _compare_with_best_known(row: SummaryRow) -> None:
    """How far the best and the mean feasible penalty are above our best known."""
    known, best, mean = row["best_known"], row["best"], row["mean"]
    row["new_best"] = False
    if row["metric"] == "penalty" and known is not None and best is not None and mean is not None:
        row["best_gap"], row["mean_gap"] = plain_figure(best - known), plain_figure(mean - known)
        row["new_best"] = best < known
