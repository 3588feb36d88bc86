"""Tests on plain arrays, by SciPy. Lower is better, and infinity is an infeasible run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Test:
    """A two-sided test of one sample against a baseline."""

    __test__ = False

    test: str
    wins: int
    ties: int
    losses: int
    p_value: float
    better: bool
    """Which way the test's statistic leans."""
    least_p: float
    """The lowest p that samples of these sizes could have given."""


def signed_rank(ours: Floats, theirs: Floats) -> Test:
    """Wilcoxon's test on pairs. Tied pairs, such as two infeasible runs, carry no weight."""
    both = np.isfinite(ours) & np.isfinite(theirs)
    change = np.zeros(len(ours))
    # Rounded, so that equal differences of decimals are equal as floats, and share a rank.
    change[both] = np.round(ours[both] - theirs[both], 6)
    largest = np.abs(change).max() + 1
    change[~both] = largest * (np.isinf(ours).astype(int) - np.isinf(theirs))[~both]
    untied = change[change != 0]
    ranks = stats.rankdata(np.abs(untied))
    return Test(
        "signed-rank",
        wins=int((change < 0).sum()),
        ties=len(change) - len(untied),
        losses=int((change > 0).sum()),
        p_value=_signed_rank_p(untied, ranks),
        better=bool(ranks[untied < 0].sum() > ranks[untied > 0].sum()),
        least_p=2.0 ** (1 - len(change)),
    )


def _signed_rank_p(untied: Floats, ranks: Floats) -> float:
    if len(untied) > 13:
        return float(stats.wilcoxon(untied).pvalue)
    # SciPy gives the same here, but with tied ranks it takes a thousand times longer.
    sums = np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    lesser = min(ranks[untied > 0].sum(), ranks[untied < 0].sum())
    return min(1.0, 2 * float((sums <= lesser).mean()))


def rank_sum(ours: Floats, theirs: Floats) -> Test:
    """Mann and Whitney's test. Wins, ties and losses are over every pair of runs."""
    wins, ties, losses = _all_pairs(ours, theirs)
    ranks = stats.rankdata(np.concatenate([ours, theirs]))
    p_value = (
        stats.mannwhitneyu(ranks[: len(ours)], ranks[len(ours) :]).pvalue if wins + losses else 1
    )
    least_p = 2 / math.comb(min(len(ours), 99) + min(len(theirs), 99), min(len(ours), 99))
    return Test("rank-sum", wins, ties, losses, float(p_value), wins > losses, least_p)


def vargha_delaney(ours: Floats, theirs: Floats) -> float:
    """A12: the chance that one of our runs beats one of theirs, a tie counting half."""
    wins, ties, losses = _all_pairs(ours, theirs)
    return (wins + ties / 2) / (wins + ties + losses)


def _all_pairs(ours: Floats, theirs: Floats) -> tuple[int, int, int]:
    ordered = np.sort(theirs)
    below = int(np.searchsorted(ordered, ours, side="left").sum())
    not_above = int(np.searchsorted(ordered, ours, side="right").sum())
    return len(ours) * len(theirs) - not_above, not_above - below, below


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    steps = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(steps))
    return [float(p) for p in adjusted]


@dataclass(frozen=True)
class Friedman:
    """Whether some configurations rank better than others, over instances."""

    test: str
    statistic: float | None
    p_value: float
    critical_difference: float
    """Nemenyi's: mean ranks that are this far apart differ significantly."""


def friedman(ranks: Floats, alpha: float) -> Friedman:
    """From a row of ranks for each instance. With two columns it is the exact sign test."""
    blocks, treatments = ranks.shape
    quantile = stats.studentized_range.ppf(1 - alpha, treatments, np.inf) / math.sqrt(2)
    difference = float(quantile * math.sqrt(treatments * (treatments + 1) / (6 * blocks)))
    untied = int((ranks.min(axis=1) < ranks.max(axis=1)).sum())
    if treatments == 2:
        wins = int((ranks[:, 0] < ranks[:, 1]).sum())
        p_value = stats.binomtest(wins, untied).pvalue if untied else 1
        return Friedman("sign", None, float(p_value), difference)
    found = stats.friedmanchisquare(*ranks.T) if untied else (0, 1)
    return Friedman("Friedman", float(found[0]), float(found[1]), difference)
