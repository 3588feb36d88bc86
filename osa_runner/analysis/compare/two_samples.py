"""Tests of two samples, on plain arrays. Lower is better, and infinity is an infeasible run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from osa_runner.analysis.compare.p_values import (
    PERMUTATIONS,
    Floats,
    Method,
    PValue,
    rank_sum_p,
    signed_rank_p,
    tie_ranks,
)
from osa_runner.problem.instance import Flags, Ints


@dataclass(frozen=True)
class Test:
    """A two-sided test of one sample against a baseline."""

    __test__ = False

    test: str
    wins: int
    ties: int
    losses: int
    p_value: float
    p_method: str
    """A value of `Method`."""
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
    tie_sizes, positive = _grouped(np.abs(untied), untied > 0)
    p = signed_rank_p(tie_sizes, positive)
    return Test(
        "signed-rank",
        wins=int((change < 0).sum()),
        ties=len(change) - len(untied),
        losses=int((change > 0).sum()),
        p_value=p.value,
        p_method=p.method.value,
        better=bool(tie_ranks(tie_sizes) @ (tie_sizes - 2 * positive) > 0),
        least_p=_least_p(p, log_deals=len(change) * math.log(2)),
    )


def rank_sum(ours: Floats, theirs: Floats) -> Test:
    """Mann and Whitney's test. Wins, ties and losses are over every pair of runs."""
    wins, ties, losses = _all_pairs(ours, theirs)
    values = np.concatenate([ours, theirs])
    p = rank_sum_p(*_grouped(values, np.arange(len(values)) < len(ours)))
    every, one, other = (math.lgamma(len(runs) + 1) for runs in (values, ours, theirs))
    least_p = _least_p(p, log_deals=every - one - other)
    return Test("rank-sum", wins, ties, losses, p.value, p.method.value, wins > losses, least_p)


def _grouped(values: Floats, marked: Flags) -> tuple[Ints, Ints]:
    """For each different value, ascending: how many have it, and how many of those are marked."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return sizes.astype(np.int64), np.bincount(group[marked], minlength=len(sizes))


def _least_p(p: PValue, log_deals: float) -> float:
    """The two most extreme of all the deals of ranks, or of those that were sampled."""
    sampled = 2 / (PERMUTATIONS + 1) if p.method is Method.PERMUTATION else 0
    return max(2 * math.exp(-log_deals), sampled)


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
