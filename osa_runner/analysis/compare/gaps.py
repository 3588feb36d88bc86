"""The metric `gap`: how far a feasible run's penalty is above a reference, in per cent of it.

Rows whose penalties mean the same share one reference. Among them the gap rises in step with the
penalty, so ranks and tests are those of the penalty, and only the figures are converted.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from osa_runner.analysis.compare.metrics import GAP
from osa_runner.analysis.compare.rows import SummaryRow, plain_figure, scoring_key
from osa_runner.errors import Caution
from osa_runner.text import short_list

BEST_KNOWN, BEST_SEEN = "best known", "best seen"
"""The two kinds of reference."""

_REFERENCE_WORDS = {
    BEST_KNOWN: "our best known penalty",
    BEST_SEEN: "the best feasible penalty among these runs",
}

Figure = Literal["best", "mean", "median", "worst"]
FIGURES: tuple[Figure, ...] = ("best", "mean", "median", "worst")
"""The columns of a comparison that are values of the metric."""


class MeanGap(NamedTuple):
    """One configuration's gap, averaged over instances."""

    value: float | None
    counted: int
    """The instances on which it has a gap, and which are therefore in the mean."""
    possible: int
    """The instances on which any configuration has one."""


def add_references(rows: Sequence[SummaryRow], runs: pd.DataFrame) -> None:
    """Give each row our best known penalty, or else the best feasible one under its scoring."""
    feasible = runs["penalty"].where(runs["feasible"])
    keys = [scoring_key(row) for row in rows]
    seen: dict[object, float] = {}
    for key, lowest in zip(keys, feasible.groupby(runs["cell"]).min().tolist(), strict=True):
        if not np.isnan(lowest):
            seen[key] = min(lowest, seen.get(key, lowest))
    for key, row in zip(keys, rows, strict=True):
        if row["best_known"] is not None:
            row["gap_reference"], row["gap_reference_kind"] = row["best_known"], BEST_KNOWN
        elif key in seen:
            row["gap_reference"], row["gap_reference_kind"] = seen[key], BEST_SEEN


def gap_of(penalty: float | None, reference: float | None) -> float | None:
    """None for a reference of 0, of which there is no percentage."""
    if penalty is None or not reference:
        return None
    return plain_figure(100 * (penalty - reference) / reference)


def convert_to_gaps(rows: Sequence[SummaryRow], runs: pd.DataFrame) -> None:
    """Turn the rows' figures of the penalty into gaps, and give the runs a column of theirs."""
    for row in rows:
        reference, std = row["gap_reference"], row["std"]
        row["metric"] = GAP
        for name in FIGURES:
            row[name] = gap_of(row[name], reference)
        row["std"] = plain_figure(100 * std / reference) if reference and std is not None else None
    references = np.array([row["gap_reference"] or np.nan for row in rows])[runs["cell"]]
    runs[GAP] = (100 * (runs["penalty"] - references) / references).where(runs["feasible"])


def mean_gaps(
    rows: Sequence[SummaryRow], treatments: Sequence[str], figure: Figure = "mean"
) -> dict[str, MeanGap]:
    """By treatment, from rows that hold gaps. Every block has the same weight."""
    gaps: dict[str, list[float]] = {treatment: [] for treatment in treatments}
    blocks = set()
    for row in rows:
        if (gap := row[figure]) is not None:
            gaps[row["treatment"]].append(gap)
            blocks.add(row["block"])
    return {
        name: MeanGap(plain_figure(sum(own) / len(own)) if own else None, len(own), len(blocks))
        for name, own in gaps.items()
    }


def reference_note(rows: Sequence[SummaryRow]) -> str:
    """The unit, and each instance's reference: those with the rarer kind are named."""
    places: dict[str, dict[str, None]] = {}
    for row in rows:
        if kind := row["gap_reference_kind"]:
            places.setdefault(kind, {})[row["instance"]] = None
    if not places:
        return ""
    usual, *others = sorted(places, key=lambda kind: (-len(places[kind]), kind))
    note = f"Gaps are in per cent above {_REFERENCE_WORDS[usual]}"
    for kind in others:
        names = (
            f"{name} (under some scorings)" if name in places[usual] else name
            for name in places[kind]
        )
        note += f", but above {_REFERENCE_WORDS[kind]} on {', '.join(names)}"
    return f"{note}."


def zero_reference_cautions(rows: Sequence[SummaryRow]) -> list[str]:
    """One if some rows have no gaps although their runs are feasible."""
    names = list(dict.fromkeys(row["instance"] for row in rows if row["gap_reference"] == 0))
    if not names:
        return []
    return [
        Caution(
            f"There is no gap on {short_list(names)}, as the reference penalty is 0; "
            "ranks and tests there go by the penalty."
        )
    ]


def partial_mean_cautions(rows: Sequence[SummaryRow], treatments: Sequence[str]) -> list[str]:
    """One if the mean gaps are not all over the same instances."""
    means = mean_gaps(rows, treatments)
    names = [name for name, mean in means.items() if 0 < mean.counted < mean.possible]
    if not names:
        return []
    return [
        Caution(
            "A mean gap leaves out the instances with no feasible run, so it cannot be compared "
            f"with the others for: {short_list(names)}."
        )
    ]
