"""Friedman's test of ranks over instances, and the critical difference that goes with it.

If the configurations do not differ, every order of an instance's ranks is equally likely. Both
results come from that distribution of the columns' rank sums, with the ties as they are. It is
enumerated where that is quick, and else sampled. The usual chi-square and studentised-range
approximations give too many false alarms on few instances or many ties, so neither is used.

Ranks are doubled, so that tied ones are whole numbers too.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from osa_runner.analysis.compare.p_values import (
    PERMUTATIONS,
    Floats,
    Method,
    binomial_chances,
    is_significant,
    permutation_batches,
    rounded_chance,
)
from osa_runner.problem.instance import Ints

_MOST_ENUMERATED_COLUMNS = 8
_MOST_ENUMERATED_SUMS = 1_000_000
"""Candidate rank sums, over all instances, beyond which enumeration gives way to sampling."""


@dataclass(frozen=True)
class Friedman:
    """Whether some configurations rank better than others, over instances."""

    test: str
    """`Friedman`, or `sign` for two configurations, where the two tests are the same."""
    statistic: float | None
    """Friedman's, corrected for ties; None for the sign test."""
    p_value: float
    critical_difference: float
    """Mean ranks that are at least this far apart differ significantly.

    If no configurations differ, the chance that any two are so far apart is under alpha. That is
    Nemenyi's rule, here without its large-sample approximation.
    """
    method: Method
    significant: bool

    @property
    def p_text(self) -> str:
        """The p-value and how it was found, for a sentence."""
        if self.method is Method.EXACT:
            return f"exact p = {self.p_value:.3g}"
        sign = "<=" if self.p_value <= 1 / (PERMUTATIONS + 1) else "="
        return f"p {sign} {self.p_value:.3g} by {PERMUTATIONS:,} random permutations"


class _RankSums(NamedTuple):
    """A distribution: a row of the columns' rank sums for each outcome, and each one's chance."""

    sums: Ints
    chances: Floats
    method: Method


def friedman(ranks: Floats, alpha: float) -> Friedman:
    """From a row of ranks for each instance, with a column for each configuration."""
    instances, columns = ranks.shape
    centred = np.rint(2 * ranks).astype(np.int64) - (columns + 1)
    observed = centred.sum(axis=0)
    # A row that is all tied adds nothing. The order is fixed so that the seeded sample is, too.
    rows = np.array(sorted(sorted(row) for row in centred.tolist() if any(row)), np.int64)
    null = _coin_flips(len(rows)) if columns == 2 else _enumerated(rows, columns)
    null = null or _sampled(rows, observed)
    squares = int(observed @ observed)
    p_value = rounded_chance(null.chances[(null.sums**2).sum(axis=1) >= squares].sum())
    difference = _critical_range(null, alpha) / (2 * instances)
    shared = p_value, difference, null.method, is_significant(p_value, alpha)
    if columns == 2:
        return Friedman("sign", None, *shared)
    statistic = (columns - 1) * squares / max(1, int((centred**2).sum()))
    return Friedman("Friedman", statistic, *shared)


def _critical_range(null: _RankSums, alpha: float) -> int:
    """The least range of rank sums that is significant; if none is, one that cannot occur."""
    ranges, which = np.unique(np.ptp(null.sums, axis=1), return_inverse=True)
    tails = np.cumsum(np.bincount(which, null.chances)[::-1])[::-1]
    significant = (r for r, tail in zip(ranges, tails, strict=True) if is_significant(tail, alpha))
    return int(next(significant, ranges[-1] + 1))


def _coin_flips(rows: int) -> _RankSums:
    """With two columns, each untied row is the flip of a coin."""
    lead = 2 * np.arange(rows + 1) - rows
    return _RankSums(np.column_stack([lead, -lead]), binomial_chances(rows, 0.5), Method.EXACT)


def _enumerated(rows: Ints, columns: int) -> _RankSums | None:
    """Add the rows one at a time, in each of their orders. None if that is too much work.

    Neither result depends on which column has which sum, so sums are sorted and equal ones joined.
    """
    sums, chances, work = np.zeros((1, columns), np.int64), np.ones(1), 0
    if len(rows) and columns > _MOST_ENUMERATED_COLUMNS:
        return None
    for number, row in enumerate(rows.tolist()):
        orders = np.array(sorted(set(itertools.permutations(row))))
        candidates = len(sums) * len(orders)
        # No later row will have fewer sums to extend, so a hopeless case is known early.
        if work + candidates * (len(rows) - number) > _MOST_ENUMERATED_SUMS:
            return None
        work += candidates
        extended = np.sort((sums[:, None] + orders).reshape(-1, columns), axis=1)
        order = np.lexsort(extended.T)
        extended = extended[order]
        firsts = np.flatnonzero(np.append(True, np.diff(extended, axis=0).any(axis=1)))
        shares = np.repeat(chances / len(orders), len(orders))[order]
        sums, chances = extended[firsts], np.add.reduceat(shares, firsts)
    return _RankSums(sums, chances, Method.EXACT)


def _sampled(rows: Ints, observed: Ints) -> _RankSums:
    """Random orders of each row. The observed sums count too, which keeps the test's level."""
    batches = (
        rng.permuted(np.broadcast_to(rows, (count, *rows.shape)), axis=2).sum(axis=1)
        for rng, count in permutation_batches(rows.size)
    )
    sums = np.concatenate([[observed], *batches])
    return _RankSums(sums, np.full(len(sums), 1 / len(sums)), Method.PERMUTATION)
