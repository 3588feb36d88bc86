"""P-values of the two rank tests, given the ties that the runs have.

If two configurations do not differ, every way of dealing the observed ranks to them is equally
likely. A p-value is twice the share of those deals that are at least as extreme as the observed
one, on its side. The share is found by the first of three methods that applies:

- *exact*: the deals are counted, by dynamic programming, if that is quick;
- *normal*: the normal approximation, if the sample is large and has many different values;
- *permutation*: a seeded random sample of the deals is counted.

Tied values share the mean of their ranks, which may end in a half. Ranks are therefore doubled
here, so that every sum is a whole number and no comparison depends on rounding.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, ndtr

from osa_runner.problem.instance import Ints

Floats = NDArray[np.float64]

PERMUTATIONS = 19_999
"""Random deals in a permutation test. The observed deal makes it 20,000."""

_SEED = 0
_ROUNDING = 1e-9
_NUMBERS_AT_ONCE = 2**21
"""Random deals are made in batches of about this many numbers, which bounds the memory."""

_SIGNED_RANK_ADDITIONS = 10**7
_RANK_SUM_ADDITIONS = 4 * 10**8
"""The most work for an exact count: enough for any 270 pairs, and for any 100 runs a side."""
_ADDITIONS_PER_CALL = 1500
"""What one call of NumPy costs, in additions."""

_SMOOTH = 100
"""The normal approximation needs this many different values. For a rank-sum test, the smaller
side must also expect this many runs outside the largest tie."""


class Method(StrEnum):
    """How a p-value was found."""

    EXACT = "exact"
    PERMUTATION = "permutation"
    NORMAL = "normal"


def methods_text(methods: Iterable[str]) -> str:
    """How to end the sentence "The p-values are ..."."""
    words = {
        Method.EXACT: "exact",
        Method.PERMUTATION: f"from {PERMUTATIONS:,} random permutations",
        Method.NORMAL: "from the normal approximation",
    }
    return " or ".join(words[Method(method)] for method in methods)


class PValue(NamedTuple):
    """A two-sided p-value."""

    value: float
    method: Method


def tie_ranks(tie_sizes: Ints) -> Ints:
    """The doubled rank of each group of tied values, from the groups' sizes in ascending order."""
    return 2 * np.cumsum(tie_sizes) - tie_sizes + 1


def signed_rank_p(tie_sizes: Ints, positive: Ints) -> PValue:
    """For differences that are grouped by magnitude, ascending; `positive` of each are above 0."""
    if not len(tie_sizes):
        return PValue(1.0, Method.EXACT)
    ranks = tie_ranks(tie_sizes)
    ranks //= np.gcd.reduce(ranks)
    total, observed = int(ranks @ tie_sizes), int(ranks @ positive)
    if int(tie_sizes.sum()) * total // 2 <= _SIGNED_RANK_ADDITIONS:
        # The distribution is symmetric, so the lower tail serves for either side.
        chances = _subset_sum_chances(np.repeat(ranks, tie_sizes), min(observed, total - observed))
        return _two_sided(chances.sum(), Method.EXACT)
    if len(tie_sizes) >= _SMOOTH:
        return _normal(observed - total / 2, variance=float(ranks**2.0 @ tie_sizes) / 4)
    return _sampled(
        observed, ranks, lambda rng, count: rng.binomial(tie_sizes, 0.5, (count, len(ranks)))
    )


def rank_sum_p(tie_sizes: Ints, ours: Ints) -> PValue:
    """For runs that are grouped by value, ascending; `ours` of each group are on one side."""
    if len(tie_sizes) == 1:
        return PValue(1.0, Method.EXACT)
    runs = int(tie_sizes.sum())
    if 2 * ours.sum() > runs:  # either side gives the same p-value, and the smaller is quicker
        ours = tie_sizes - ours
    size, ranks = int(ours.sum()), tie_ranks(tie_sizes)
    observed = int(ranks @ ours)
    if _rank_sum_additions(tie_sizes, size) <= _RANK_SUM_ADDITIONS:
        chances, doubled_u = _doubled_u_chances(tie_sizes, size), observed - size * (size + 1)
        tail = min(chances[: doubled_u + 1].sum(), chances[doubled_u:].sum())
        return _two_sided(tail, Method.EXACT)
    if min(len(tie_sizes), size * (1 - tie_sizes.max() / runs)) >= _SMOOTH:
        squares = float((ranks - (runs + 1.0)) ** 2 @ tie_sizes)
        variance = size * (runs - size) / (runs * (runs - 1)) * squares
        return _normal(observed - size * (runs + 1), variance)

    def deal(rng: np.random.Generator, count: int) -> Ints:
        if size < len(tie_sizes):  # the same distribution either way; this only saves time
            return rng.multivariate_hypergeometric(tie_sizes, size, count, method="count")
        return rng.multivariate_hypergeometric(tie_sizes, size, count, method="marginals")

    return _sampled(observed, ranks, deal)


def permutation_batches(numbers_per_deal: int) -> Iterator[tuple[np.random.Generator, int]]:
    """The seeded generator, and how many deals to draw from it, until there are `PERMUTATIONS`."""
    rng, batch = np.random.default_rng(_SEED), max(1, _NUMBERS_AT_ONCE // numbers_per_deal)
    for first in range(0, PERMUTATIONS, batch):
        yield rng, min(batch, PERMUTATIONS - first)


def is_significant(p_value: float, alpha: float) -> bool:
    """Whether it is under alpha. An exact 0.05 is not under 0.05, however it was rounded."""
    return p_value < alpha * (1 - _ROUNDING)


def rounded_chance(chance: float) -> float:
    """A sum of chances, without the last digits, which are the noise of floating point."""
    return min(1.0, float(f"{chance:.14g}"))


def _two_sided(tail: float, method: Method) -> PValue:
    return PValue(rounded_chance(2 * tail), method)


def _normal(deviation: float, variance: float) -> PValue:
    """With a continuity correction of one unit, which is at least half a step of the sum."""
    return _two_sided(ndtr((1 - abs(deviation)) / math.sqrt(variance)), Method.NORMAL)


def _sampled(
    observed: int, ranks: Ints, deal: Callable[[np.random.Generator, int], Ints]
) -> PValue:
    """`deal` gives, for each random deal, how many of each group's ranks count in the sum.

    The observed deal is counted too, which keeps the test's level (Phipson and Smyth, 2010).
    """
    batches = (deal(rng, count) @ ranks for rng, count in permutation_batches(len(ranks)))
    sums = np.concatenate([[observed], *batches])
    return _two_sided(min((sums <= observed).mean(), (sums >= observed).mean()), Method.PERMUTATION)


def _subset_sum_chances(ranks: Ints, largest_sum: int) -> Floats:
    """The chance of each sum from 0 to `largest_sum`, if each rank counts with chance 1/2."""
    chances = np.zeros(largest_sum + 1)
    chances[0] = 1
    for rank in ranks.tolist():
        chances[rank:] += chances[:-rank]  # NumPy reads overlapping operands before it writes
        chances /= 2
    return chances


def _doubled_u_chances(tie_sizes: Ints, size: int) -> Floats:
    """The chance of each value of 2U, when `size` of the runs are dealt to one side.

    Mann and Whitney's U counts the pairs in which that side's run is the larger, and a tie as a
    half. The groups are dealt in ascending order, with one distribution for each number of runs
    that the side has so far. If it takes j of a group of t, above r runs of the other side, then 2U
    grows by j * (2r + t - j). Each run joins the side independently here; keeping only the deals
    in which exactly `size` did so makes those equally likely.
    """
    runs, dealt = int(tie_sizes.sum()), 0
    by_count = {0: np.ones(1)}
    for tied in tie_sizes.tolist():
        binomial, after = binomial_chances(tied, size / runs), dealt + tied
        following: dict[int, Floats] = {}
        for count in range(max(0, size - (runs - after)), min(size, after) + 1):
            grown = following[count] = np.zeros(2 * count * (after - count) + 1)
            for before in range(max(count - tied, min(by_count)), min(count, max(by_count)) + 1):
                taken, chances = count - before, by_count[before]
                shift = taken * (2 * (dealt - before) + tied - taken)
                grown[shift : shift + len(chances)] += binomial[taken] * chances
        by_count, dealt = following, after
    result: Floats = by_count[size] / by_count[size].sum()
    return result


def binomial_chances(trials: int, chance: float) -> Floats:
    """The chance of each number of hits, from none to all."""
    hits = np.arange(trials + 1)
    ways = gammaln(trials + 1) - gammaln(hits + 1) - gammaln(trials - hits + 1)
    result: Floats = np.exp(ways + hits * math.log(chance) + (trials - hits) * math.log1p(-chance))
    return result


def _rank_sum_additions(tie_sizes: Ints, size: int) -> float:
    """An upper bound on the work of `_doubled_u_chances`."""
    dealt = np.append(0.0, np.cumsum(tie_sizes))
    others = dealt[-1] - size
    counts = np.minimum(dealt, size) - np.maximum(0, dealt - others) + 1
    lengths = np.minimum(dealt**2 / 2, 2 * size * others) + _ADDITIONS_PER_CALL
    choices = np.minimum(tie_sizes + 1, counts[1:])
    return float((counts[:-1] * lengths[:-1]) @ choices + counts[1:] @ lengths[1:])
