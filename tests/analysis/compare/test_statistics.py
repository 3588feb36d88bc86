"""The statistics, against examples that can be worked by hand."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import osa_runner as osa
from made_up import store
from osa_runner.analysis.compare import two_samples as s
from osa_runner.analysis.compare.friedman import friedman
from osa_runner.analysis.compare.intervals import mean_interval, rate_interval
from osa_runner.analysis.plots.ranks import cliques
from support import osa as command

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
INF = math.inf


def floats(*values):
    return np.array(values, float)


def test_signed_rank_counts_the_sign_patterns():
    """Ranks 1 to 6 with only rank 2 positive: the sums 0, 1 and 2 are 3 patterns of 64."""
    test = s.signed_rank(floats(9, 12, 7, 6, 5, 4, 10), floats(*[10] * 7))
    assert (test.wins, test.ties, test.losses, test.better) == (5, 1, 1, True)
    assert test.p_value == pytest.approx(2 * 3 / 64)


def test_an_infeasible_run_is_the_largest_loss_and_two_are_a_tie():
    """Rank 4 against 1, 2 and 3: sums up to 4 are 7 patterns of 16."""
    test = s.signed_rank(floats(1, 1, 1, INF, INF), floats(100, 200, 300, 5, INF))
    assert (test.wins, test.ties, test.losses) == (3, 1, 1)
    assert test.p_value == pytest.approx(2 * 7 / 16)


def test_equal_decimal_differences_share_a_rank():
    noisy = s.signed_rank(floats(0.3, 1.1, 2.0, 5, 6), floats(0.1, 1.3, 2.2, 6, 8))
    assert noisy.p_value == s.signed_rank(floats(2, -2, -2, -10, -20), np.zeros(5)).p_value


@pytest.mark.parametrize("changes", [(1, 1, -1, 2, -3, 3, 3, 4), (5, -5), (-2, 3, 4, 9, 11, 12)])
def test_small_samples_get_scipys_p_value(changes):
    found = s.signed_rank(floats(*changes), np.zeros(len(changes)))
    assert found.p_value == pytest.approx(stats.wilcoxon(changes).pvalue)


def test_rank_sum_counts_the_orderings():
    """U = 1 for sizes 3 and 4: 2 orderings of 35 are as extreme."""
    test = s.rank_sum(floats(1, 2, 4), floats(3, 5, 6, INF))
    assert (test.wins, test.ties, test.losses) == (11, 0, 1)
    assert test.p_value == pytest.approx(2 * 2 / 35)


def test_vargha_delaney_counts_a_tie_as_half():
    assert s.vargha_delaney(floats(1, 2, INF), floats(2, INF)) == (2 + 1.5 + 0.5) / 6


def test_holm_steps_down_and_never_falls():
    assert s.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_friedman_and_nemenyi():
    """Rank sums 5, 7 and 12: 218 / 4 - 48 = 6.5. Of the 6^4 orders, 54 give as much.

    The sums are 8 apart in 6 orders, and 7 apart in another 48; 6 apart would pass 5%.
    """
    test = friedman(floats([1, 2, 3], [1, 2, 3], [1, 2, 3], [2, 1, 3]), 0.05)
    assert test.statistic == pytest.approx(6.5)
    assert test.p_value == pytest.approx(54 / 6**4)
    assert test.critical_difference == 7 / 4
    assert friedman(floats(*[[1, 2]] * 6, [1.5, 1.5]), 0.05).p_value == pytest.approx(2 / 64)
    assert cliques([1.0, 1.5, 2.4, 4.0], 1.0) == [(0, 1), (1, 2)]
    assert cliques([4 / 3, 7 / 3 - 1e-15], 1.0) == []


def test_four_feasible_runs_of_twenty_are_not_shown_better_than_none():
    """All four fall on one side in 2 * C(20, 4) / C(40, 4) of the deals."""
    store("base", [-1] * 20)
    store("lucky", [5, 6, 7, 8] + [-1] * 16, first_seed=82)
    row = osa.compare(baseline="base").iloc[1]
    assert row.p_value == pytest.approx(2 * math.comb(20, 4) / math.comb(40, 4))
    assert (row.test, row.p_method, row.verdict) == ("rank-sum", "exact", "unclear")
    assert "p-values are exact" in " ".join(command("compare", "--baseline", "base").stdout.split())


def test_three_wins_over_two_tied_rivals_show_no_difference():
    """One of three columns wins all three rows in 3 / 27 of the orders."""
    for instance in "xyz":
        for algorithm, penalty in {"a": 1, "b": 2, "c": 2}.items():
            store(algorithm, [penalty] * 5, instance)
    table = osa.compare(baseline="b")
    assert "exact p = 0.111. It shows no difference" in table.attrs["notes"][0]
    row = table.iloc[0]
    assert (row.friedman_p, row.friedman_method) == (pytest.approx(1 / 9), "exact")
    assert row.critical_difference > 2.5 - 1


def test_a_p_value_of_exactly_alpha_is_not_significant():
    store("base", range(10, 49))
    store("one", [1], first_seed=100)
    row = osa.compare(baseline="base").iloc[1]
    assert (row.p_value, row.verdict) == (pytest.approx(2 / 40), "unclear")


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--ci",), ("--wide", "--ci")])
def test_a_rows_figures_are_rounded_alike(flags):
    store("one", [2.25])
    store("stuck", [-3.125])
    figures = re.findall(r"\b[23]\.\d+", command("compare", *flags).stdout)
    assert set(figures) - {"2.00"} == ({"2.25"} if "--wide" in flags else {"2.25", "3.125"})


@pytest.mark.parametrize("value", [7, INF])
def test_all_tied_samples_show_no_difference(value):
    same = floats(*[value] * 9)
    assert s.signed_rank(same, same).p_value == s.rank_sum(same, same).p_value == 1
    assert s.vargha_delaney(same, same) == 0.5
    assert friedman(np.full((5, 3), 2.0), 0.05).p_value == 1


def test_intervals_match_the_tables():
    assert mean_interval(10, 2, 4, 0.05) == pytest.approx((10 - 3.182, 10 + 3.182), abs=1e-3)
    assert rate_interval(8, 10, 0.05) == pytest.approx((0.4902, 0.9433), abs=1e-4)


def test_a_baseline_pairs_by_seed_where_it_can():
    store("base", [10, 20, 30, 40, 50, 60, 70, 80])
    store("paired", [9, 18, 27, 36, 45, 54, 63, 72])
    store("unpaired", [-1, -1, 90, None], first_seed=100)
    base, paired, unpaired = osa.compare(baseline="base").to_dict("records")
    assert math.isnan(base["p_value"])
    assert (paired["test"], paired["wins"], paired["verdict"]) == ("signed-rank", 8, "better")
    assert paired["p_value"] == 2 / 256
    assert (unpaired["test"], unpaired["a12"], unpaired["verdict"]) == ("rank-sum", 0, "worse")


def test_the_wide_layout_ranks_only_complete_rows():
    for instance, (a, b) in {"x": (1, 2), "y": (3, 3), "z": (5, 4), "zz": (1, 9)}.items():
        store("a", [a] * 5, instance)
        store("b", [b] * 5, instance)
    store("a", [1], "lonely")
    with pytest.warns(osa.OsaWarning) as caught:
        table = osa.compare(wide=True).set_index("instance")
    assert table.loc["z"].tolist() == [5, 4]
    assert table.loc["mean rank"].tolist() == [1.375, 1.625]
    assert table.loc["wins"].tolist() == [3, 2]
    notes = " ".join(str(note.message) for note in caught)
    assert "missing on lonely" in notes
    assert "Too few seeds" in notes


def test_grouping_by_a_parameter_pools_nothing():
    for number, (x, y) in enumerate([(500, 1), (50, 1), (500, 2), (50, 2)]):
        store("a", [number], params={"x": x, "y": y})
    table = osa.compare(by="x")
    assert table.columns.tolist() == ["instance", "x=50", "x=500"]
    assert table.to_numpy().tolist()[:2] == [["site a y=1", 1, 0], ["site a y=2", 3, 2]]
    assert osa.compare(by="x", baseline="500").wins.dropna().tolist() == [0, 0]
    with pytest.raises(osa.OsaError, match="could be any of"):
        osa.compare(baseline="a")
