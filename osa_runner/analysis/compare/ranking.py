"""Ranking the configurations that met on one instance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from osa_runner.analysis.compare.sample import FEASIBLE_METRICS


def counted(runs: pd.DataFrame, metric: str) -> pd.Series[float]:
    """The metric, but NaN for a run in which it means nothing."""
    return runs[metric].where(runs["feasible"]) if metric in FEASIBLE_METRICS else runs[metric]


def ordered(runs: pd.DataFrame, metric: str) -> pd.Series[float]:
    """The metric for ranking: an infeasible or failed run is worse than any other."""
    return counted(runs, metric).fillna(np.inf)


def rank_cells(rows: Sequence[dict[str, Any]], runs: pd.DataFrame, metric: str) -> None:
    """Set `rank` and `is_best` within each `block`, for the rows that are to be `ranked`.

    A mean leaves infeasible runs out, so it cannot rank a configuration that has some. All take
    their places by the mean rank of their runs, infeasible ones last. Those with no such run then
    share out their places by their means.
    """
    blocks = pd.factorize(pd.Series([row["block"] for row in rows]))[0]
    blocks[[not row["ranked"] for row in rows]] = -1
    ranks = ordered(runs, metric).groupby(blocks[runs["cell"]]).rank()
    places = ranks.groupby(runs["cell"]).mean().tolist()
    rivals = defaultdict(list)
    for row, place in zip(rows, places, strict=True):
        row["rank"], row["is_best"] = None, False
        if row["ranked"]:
            rivals[row["block"]].append((row, place))
    for group in rivals.values():
        standings = _standings(group)
        shared = pd.Series(standings).rank().tolist() if len(group) > 1 else [1.0]
        best = min(shared)
        for (row, _), rank in zip(group, shared, strict=True):
            row["rank"], row["is_best"] = rank, rank == best and row["mean"] is not None


def _standings(group: Sequence[tuple[dict[str, Any], float]]) -> list[tuple[float, float]]:
    whole = [(row["mean"], place) for row, place in group if row["counted"] == row["runs"]]
    means, places = sorted(mean for mean, _ in whole), sorted(place for _, place in whole)
    by_mean = dict(zip(reversed(means), reversed(places), strict=True))
    return [
        (by_mean[row["mean"]] if row["counted"] == row["runs"] else place, row["mean"] or 0.0)
        for row, place in group
    ]
