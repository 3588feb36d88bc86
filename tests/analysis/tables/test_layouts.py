"""Chosen columns, spreads, stars and footnotes in tables for people."""

import random
import re
from pathlib import Path

import pytest

import osa_runner as osa
from made_up import store
from osa_runner.analysis.tables.rounding import rounded_count, rounded_p, rounded_seconds
from osa_runner.analysis.tables.writers import WRITERS

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def exported(name, **options):
    osa.export(name, **options)
    return Path(name).read_text(encoding="utf-8")


def two_configurations(instances=("x",)):
    for instance in instances:
        store("a", [10, 20, 30], instance)
        store("b", [5, 45, -1], instance)


def test_columns_come_in_the_given_order_after_the_names_of_the_rows():
    two_configurations()
    assert list(osa.compare(columns="std,best")) == ["instance", "configuration", "std", "best"]
    assert list(osa.compare(columns=["best", "algorithm"])) == ["best", "algorithm"]
    assert exported("r.csv", per_run=True, columns="penalty,seed").startswith(
        "penalty,seed\n10.0,0"
    )


def test_a_wide_table_has_the_columns_under_each_configuration():
    two_configurations()
    store("a", [7], "y")
    assert exported("t.csv", wide=True, columns="best,runs") == (
        "instance,a best,a runs,b best,b runs\nx,10.0,3,5.0,3\ny,7.0,1,,\n"
    )
    text = exported("t.tex", wide=True, columns="best,mean")
    assert r" & \multicolumn{2}{c}{a} & \multicolumn{2}{c}{b} \\" in text
    assert r"x & 10.0 & \textbf{20.0} & \textbf{5.0} & (2/3) 25.0 \\" in text


def test_chosen_means_that_hide_infeasible_runs_are_a_caution():
    two_configurations()
    with pytest.warns(osa.OsaWarning, match="left out of 1 mean"):
        osa.compare(columns="mean")
    assert osa.compare(columns="mean,feasible_runs").attrs["notes"] == []


@pytest.mark.parametrize("wide", [False, True])
def test_every_column_can_be_shown(wide):
    two_configurations("xyz")
    names = list(osa.compare(baseline="a"))
    heading = exported("t.md", baseline="a", wide=wide, columns=names).splitlines()[0]
    assert all(f"{name} |" in heading for name in names[2:])


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("t.csv", {"columns": "meen"}, "did you mean 'mean'"),
        ("t.csv", {"columns": "secs"}, "did you mean 'mean_seconds'"),
        ("t.csv", {"columns": "penality", "traces": True}, "did you mean 'penalty'"),
        ("t.csv", {"columns": "best,,mean"}, "names of columns"),
        ("t.csv", {"columns": []}, "names of columns"),
        ("t.csv", {"columns": "best,best"}, "more than once"),
        ("t.csv", {"columns": "p_holm"}, "needs a `baseline`"),
        ("t.csv", {"columns": "instance", "wide": True}, "needs a figure"),
        ("t.csv", {"sd": True}, "data has the column std"),
        ("t.md", {"sd": True, "per_run": True}, "for the comparison"),
        ("t.md", {"sd": True, "columns": "best"}, "needs mean"),
        ("t.md", {"sd": True, "ci": True, "wide": True}, "not both"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(file, options, message):
    two_configurations()
    with pytest.raises(osa.OsaError, match=message):
        osa.export(file, **options)


@pytest.mark.parametrize("options", [{}, {"wide": True}, {"columns": "mean"}])
def test_a_mean_with_its_standard_deviation(options):
    store("a", [10, 20, 30], "x")
    store("b", [29, 30, 31], "x")
    store("b", [1, 20, 40], "y")
    assert "| **20.0 ± 10.0** |" in exported("t.md", sd=True, **options)
    assert r"& 30.0 $\pm$ \phantom{0}1.0 " in exported("t.tex", sd=True, **options)


@pytest.mark.parametrize("name", ["t.md", "t.tex"])
def test_the_rank_test_and_cautions_go_under_the_table_and_other_notes_do_not(name):
    for subset, instance in enumerate("xyz"):
        store("a", [1], instance, params={"subset": subset})
        store("b", [2], instance, iteration_limit=5)
    below = exported(name, wide=True, metric="gap").rpartition("wins")[2]
    for said in ("Sign test over 3 rows", "Budgets are unequal", "Too few seeds", "in per cent"):
        assert said in below
    assert "subset" not in below


@pytest.mark.slow
def test_every_export_of_an_unfinished_campaign_says_so():
    osa.run(instances="small", algorithms="iia-rnd-rnd", seeds=4, shard="1/2", jobs=1)
    for name in ("t.md", "t.tex"):
        for per_run in (False, True):
            with pytest.warns(osa.OsaWarning) as said:
                text = exported(name, per_run=per_run)
            assert "unfinished" in str(said[0].message)
            assert "unfinished" in text


def test_a_mean_gap_that_leaves_out_infeasible_runs_is_not_the_best():
    store("a", [10, 10])
    store("b", [12, 12])
    assert "| mean gap | **0.00** | 20.00 |" in exported("t.md", wide=True, metric="gap")
    store("a", [-1], first_seed=2)
    assert "| mean gap | 0.00 | 20.00 |" in exported("t.md", wide=True, metric="gap")


def test_a_column_of_latex_has_one_number_style_and_real_minus_signs():
    cells = [(5, 0.0123, 0.5, -1.5), (1_234_567, 12.3, 3e-7, 2.25), (None, None, None, 3.0)]
    rows = [
        {"n": rounded_count(n), "s": rounded_seconds(s), "p": rounded_p(p), "x": x}
        for n, s, p, x in cells
    ]
    with Path("t.tex").open("w") as out:
        WRITERS["latex"](rows, "nspx", out)
    assert Path("t.tex").read_text().splitlines()[4:7] == [
        r"5 & 0.012 & 0.500 & $-$1.50 \\",
        r"1234567 & 12.300 & $<$0.001 & 2.25 \\",
        r"-- & -- & -- & 3.00 \\",
    ]


def test_latex_that_is_too_wide_for_a_page_keeps_each_mean_under_its_configuration():
    means = {f"a-long-name-{number:02}": 7001 + number for number in range(14)}
    for name, mean in means.items():
        store(name, [mean])
    text = exported("t.tex", wide=True)
    assert text.count(r"\begin{tabular}") == 2
    name_of = dict(re.findall(r"([A-Z]): (a-long-name-\d+)", text))
    letters = re.findall(r"\b[A-Z]\b", " ".join(re.findall(r"(?m)^instance .*", text)))
    figures = map(int, re.findall(r"\b7\d{3}\b", text))
    assert dict(zip(map(name_of.get, letters), figures, strict=True)) == means


def test_latex_that_is_too_long_for_a_page_comes_in_pieces_with_every_row():
    names = [f"site{number}{'x' * (number // 10)}" for number in range(45)]  # distinct contents
    for name in names:
        store("a", [1], name)
    pieces = exported("t.tex", wide=True).split(r"\begin{tabular}")[1:]
    assert [re.findall(r"(?m)^site\w+", piece) for piece in pieces] == [names[:40], names[40:]]
    assert ["mean rank" in piece for piece in pieces] == [False, True]


@pytest.mark.slow
def test_a_sweep_of_the_move_penalty_shows_the_moves_and_stars_nothing():
    osa.solve("small", "anneal", iterations=100, file="today.csv", db="other.db")
    sweep = {"start": "today.csv", "params": {"move_penalty": [0, 20]}, "iterations": 5000}
    runs = osa.run(instances="small", algorithms="anneal", seeds=3, jobs=1, **sweep)
    table = osa.compare()
    moved = runs[runs.feasible].groupby("configuration").moved.mean()
    assert table.mean_moved.tolist() == pytest.approx(moved.tolist())
    assert not table.is_best.any()
    assert "| moved |" in exported("t.md")
    assert "**" not in exported("t.md") + exported("t.md", wide=True)
    assert "**" not in exported("t.md", by="move_penalty", metric="gap")


def test_the_only_row_of_an_instance_is_its_best_but_has_no_star():
    store("a", [1, 2])
    assert osa.compare().is_best.tolist() == [True]
    assert "**" not in exported("t.md")


def test_a_table_does_not_depend_on_the_order_in_which_runs_were_stored(either_engine):
    """Nine configurations make Friedman's test a sampled one."""
    rng = random.Random(0)
    batches = [
        (algorithm, [rng.randint(-900, 9000) / 100 for _ in range(6)], instance, first_seed)
        for algorithm in "abcdefghi"
        for instance in ("x10", "x2", "y")
        for first_seed in ((0, 6) if algorithm == "a" else (3,))
    ]
    for db in (either_engine, "copy.db"):
        for batch in rng.sample(batches, len(batches)):
            store(*batch, db=db)
    assert osa.compare(baseline="a").friedman_method[0] == "permutation"
    for name, options in {
        "t.json": {"baseline": "a"},
        "t.csv": {"wide": True, "metric": "gap"},
        "t.tex": {"wide": True, "baseline": "a", "sd": True},
        "t.md": {"ci": True},
    }.items():
        assert exported(name, **options) == exported(name, db="copy.db", **options)
