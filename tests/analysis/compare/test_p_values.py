"""Each test's p-value against enumeration, and its rate of false alarms by simulation."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from osa_runner.analysis.compare import friedman as friedman_module
from osa_runner.analysis.compare import p_values
from osa_runner.analysis.compare.friedman import friedman
from osa_runner.analysis.compare.two_samples import rank_sum, signed_rank

ALPHA = 0.05
PENALTIES = st.sampled_from([1.0, 2.0, 3.0, 5.0, 8.0, math.inf, math.inf])


def two_sided(sums, observed):
    sums = np.array(sums)
    return min(1, 2 * (sums <= observed).mean(), 2 * (sums >= observed).mean())


@given(st.lists(PENALTIES, min_size=1, max_size=7), st.lists(PENALTIES, min_size=1, max_size=7))
def test_rank_sum_is_that_of_every_deal(ours, theirs):
    ranks = stats.rankdata(ours + theirs)
    sums = [sum(deal) for deal in itertools.combinations(ranks, len(ours))]
    test = rank_sum(np.array(ours), np.array(theirs))
    assert test.p_method == "exact"
    assert test.p_value == pytest.approx(two_sided(sums, ranks[: len(ours)].sum()))
    assert test.p_value >= test.least_p * (1 - 1e-9)


@given(st.lists(st.sampled_from([-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0]), min_size=1, max_size=16))
def test_signed_rank_is_that_of_every_pattern_of_signs(changes):
    untied = np.array([change for change in changes if change])
    ranks = stats.rankdata(np.abs(untied))
    sums = (np.arange(2 ** len(ranks))[:, None] >> np.arange(len(ranks)) & 1) @ ranks
    test = signed_rank(np.array(changes), np.zeros(len(changes)))
    assert test.p_method == "exact"
    assert test.p_value == pytest.approx(two_sided(sums, ranks[untied > 0].sum()))


@pytest.mark.parametrize("shape", [(6, 2), (5, 3), (3, 4), (2, 5)])
@pytest.mark.parametrize("seed", range(4))
def test_friedman_and_the_critical_difference_are_those_of_every_order(shape, seed):
    rng = np.random.default_rng(seed)
    ranks = stats.rankdata(rng.integers(2 + seed, size=shape) + np.arange(shape[1]) // 2, axis=1)
    sums = np.array(list(itertools.product(*map(itertools.permutations, ranks)))).sum(axis=1)
    test = friedman(ranks, ALPHA)
    assert test.method == "exact"
    extreme = (sums**2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum()
    assert test.p_value == pytest.approx(extreme.mean())
    if shape[1] > 2:
        assert test.statistic == pytest.approx(stats.friedmanchisquare(*ranks.T).statistic)
    ranges = np.ptp(sums, axis=1) / shape[0]
    beyond = ranges >= test.critical_difference - 1e-9
    assert beyond.mean() < ALPHA
    assert (ranges >= ranges[~beyond].max()).mean() >= ALPHA


@pytest.mark.parametrize(
    ("test", "runs", "levels", "method"),
    [
        (signed_rank, 60, 4, "permutation"),
        (signed_rank, 200, 10**6, "normal"),
        (rank_sum, 40, 4, "permutation"),
        (rank_sum, 20, 10**6, "permutation"),
        (rank_sum, 102, 10**6, "normal"),
    ],
)
def test_the_other_methods_agree_with_the_exact_one(monkeypatch, test, runs, levels, method):
    ours, theirs = np.random.default_rng(0).integers(levels, size=(2, runs)).astype(float)
    monkeypatch.setattr(p_values, "_RANK_SUM_ADDITIONS", math.inf)
    exact = test(ours, theirs)
    monkeypatch.setattr(p_values, "_RANK_SUM_ADDITIONS", 0)
    monkeypatch.setattr(p_values, "_SIGNED_RANK_ADDITIONS", 0)
    other = test(ours, theirs)
    assert (exact.p_method, other.p_method) == ("exact", method)
    assert other.p_value == pytest.approx(exact.p_value, abs=0.003 if method == "normal" else 0.02)
    assert other == test(ours[::-1], theirs[::-1])


def test_a_large_sample_that_is_mostly_infeasible_is_not_approximated():
    ours, theirs = np.full((2, 100_000), math.inf)
    ours[:90], theirs[50:110] = np.arange(90), np.arange(60) + 0.5
    assert rank_sum(ours, theirs).p_method != "normal"
    assert signed_rank(ours, theirs).p_method == "exact"


def test_sampled_ranks_agree_with_enumerated_ones_and_repeat(monkeypatch):
    ranks = stats.rankdata(np.random.default_rng(3).integers(3, size=(9, 4)), axis=1)
    exact = friedman(ranks, ALPHA)
    monkeypatch.setattr(friedman_module, "_MOST_ENUMERATED_SUMS", 0)
    sampled = friedman(ranks, ALPHA)
    assert (exact.method, sampled.method) == ("exact", "permutation")
    assert sampled.p_value == pytest.approx(exact.p_value, abs=0.01)
    assert sampled.critical_difference == pytest.approx(exact.critical_difference, abs=0.06)
    assert sampled == friedman(ranks[::-1, ::-1], ALPHA)


def test_a_sampled_p_value_is_never_zero():
    test = friedman(np.tile(np.arange(1.0, 11), (20, 1)), ALPHA)
    assert test.p_text == "p <= 5e-05 by 19,999 random permutations"


def alike_runs(rng, shape, levels, feasible):
    """Penalties that all come from one distribution, so that any verdict is a false alarm."""
    penalties = rng.integers(levels, size=shape).astype(float)
    return np.where(rng.random(shape) < feasible, penalties, math.inf)


def assert_rare(alarms):
    """The rate may pass alpha only by what chance allows a simulation of this size."""
    assert stats.binomtest(sum(alarms), len(alarms), ALPHA, "greater").pvalue > 0.01


KINDS_OF_RUNS = pytest.mark.parametrize(
    ("levels", "feasible"),
    [(10**6, 1), (2, 1), (10**6, 0.15), (3, 0.5)],
    ids=["distinct", "tied", "mostly infeasible", "tied and infeasible"],
)


@pytest.mark.slow
@KINDS_OF_RUNS
@pytest.mark.parametrize(("ours", "theirs"), [(4, 4), (3, 12), (15, 15)])
def test_false_alarms_of_the_rank_sum_test(ours, theirs, levels, feasible):
    samples = alike_runs(np.random.default_rng(1), (400, ours + theirs), levels, feasible)
    assert_rare([rank_sum(runs[:ours], runs[ours:]).p_value < ALPHA for runs in samples])


@pytest.mark.slow
@KINDS_OF_RUNS
@pytest.mark.parametrize("seeds", [6, 15, 40])
def test_false_alarms_of_the_signed_rank_test(seeds, levels, feasible):
    samples = alike_runs(np.random.default_rng(2), (1000, 2, seeds), levels, feasible)
    assert_rare([signed_rank(*runs).p_value < ALPHA for runs in samples])


@pytest.mark.slow
@KINDS_OF_RUNS
@pytest.mark.parametrize("shape", [(8, 2), (3, 3), (6, 3), (4, 4), (3, 9)])
def test_false_alarms_of_friedmans_test_and_the_critical_difference(
    monkeypatch, shape, levels, feasible
):
    monkeypatch.setattr(p_values, "PERMUTATIONS", 499)
    samples = alike_runs(np.random.default_rng(3), (400, *shape), levels, feasible)
    ranks = stats.rankdata(samples, axis=2)
    tests = [friedman(one, ALPHA) for one in ranks]
    assert_rare([test.significant for test in tests])
    ranges = np.ptp(ranks.mean(axis=1), axis=1)
    assert_rare((ranges >= [test.critical_difference - 1e-9 for test in tests]).tolist())
