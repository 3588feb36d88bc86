"""The comparison's figures, against values worked by hand."""

import math

import pytest

import osa_runner as osa
from made_up import store
from osa_runner.campaign.execution.worker import failure
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.store import database, run_ids, selection
from osa_runner.store.records import Configuration
from osa_runner.store.writer import Writer
from support import osa as command

pytestmark = [
    pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning"),
    pytest.mark.usefixtures("either_engine"),
]


def test_infeasible_and_failed_runs_count_in_the_rate_and_in_no_feasible_figure():
    store("a", [10, 20, 60, -1, None])
    row = osa.compare().iloc[0]
    assert (row.runs, row.failed, row.feasible_runs, row.feasible_rate) == (5, 1, 3, 0.6)
    assert (row["best"], row["mean"], row["median"], row["worst"]) == (10, 30, 20, 60)
    assert row["std"] == pytest.approx(math.sqrt(700))
    assert row.mean_first_feasible_iteration == 10
    assert (row.mean_penalty_all, row.mean_hard_violations_all) == (22.75, 0.5)


def test_a_cell_with_no_feasible_run_has_no_mean_and_no_mark():
    store("a", [-5, -7])
    row = osa.compare().iloc[0]
    assert math.isnan(row["mean"])
    assert not row.is_best
    assert osa.compare(metric="hard_violations")["mean"][0] == 2


def test_infeasible_runs_count_against_the_mark_and_ties_share_it():
    store("lucky", [1, -9, -9, -9])
    store("steady", [5, 5, 5, 5])
    store("tied", [4, 6, 4, 6])
    store("worse", [6, 6, 6, 6])
    assert osa.compare().is_best.tolist() == [False, True, True, False]
    assert osa.compare()["rank"].tolist() == [4, 1.5, 1.5, 3]


def test_configurations_that_are_always_feasible_rank_by_their_means():
    store("a", [1, 1, 100])
    store("b", [2, 2, 2])
    store("c", [-1, 200, 200])
    assert osa.compare()["rank"].tolist() == [2, 1, 3]


def test_labels_show_what_differs_in_numeric_order():
    for value in (5000, 50, 500):
        store("a", [1], params={"hard_penalty": value, "subset": 7})
    store("b", [1])
    store("b", [1], revision=2)
    store("c", [1])
    store("c", [1], iteration_limit=200)
    with pytest.warns(osa.OsaWarning, match="Budgets are unequal"):
        assert osa.compare().configuration.tolist() == [
            *("a hard_penalty=50", "a hard_penalty=500", "a hard_penalty=5000"),
            *("b revision=1 (superseded)", "b revision=2", "c iterations=100", "c iterations=200"),
        ]


def test_a_setting_that_differs_only_between_instances_is_told():
    store("a", [1], "north", params={"subset": 7})
    store("a", [1], "south", params={"subset": 2})
    table = osa.compare()
    assert table.configuration.tolist() == ["a", "a"]
    assert table.attrs["notes"] == ["subset differs by instance: 7 on north; 2 on south."]


def test_filters_combine_and_a_typo_is_warned_of():
    store("iia", [1, -2], "north", params={"x": 50})
    store("iia", [3], "north", params={"x": 500})
    store("saa", [4], "south[1]")
    assert osa.runs(instance="n*", params={"x": "5e1"}).penalty.tolist() == [1, 2]
    assert osa.runs(algorithm=["iia", "SAA"], feasible=True).penalty.tolist() == [1, 3, 4]
    assert osa.runs(instance="south[1]").penalty.tolist() == [4]
    assert osa.runs(sort="penalty").penalty.tolist() == [1, 3, 4, 2]
    assert osa.runs(sort="-penalty", limit=1).penalty.tolist() == [4]
    with pytest.warns(osa.OsaWarning, match="did you mean 'north'"):
        assert osa.compare(instance="nroth").empty


def test_a_figure_that_was_not_recorded_neither_wins_nor_loses():
    store("a", [1] * 8)
    store("b", [2] * 8)
    with pytest.warns(osa.OsaWarning, match="evaluations is not recorded"):
        table = osa.compare(metric="evaluations", baseline="a")
    assert table[["rank", "p_value", "a12"]].isna().all(axis=None)


def test_penalties_under_different_weights_are_not_ranked_against_each_other():
    store("a", [1] * 8, weights=Weights(overuse=1))
    store("a", [2] * 8, weights=Weights(overuse=3))
    table = osa.compare(by="weight.overuse", baseline="1")
    assert not table.is_best.any()
    assert table.p_value.isna().all()
    assert osa.compare(by="weight.overuse", baseline="1", metric="seconds").p_value[1] == 1


def test_feasible_false_chooses_the_other_runs():
    store("a", [1, -2, None])
    assert osa.runs(feasible=False).seed.tolist() == [1, 2]


@pytest.mark.slow
def test_runs_sort_by_name_and_by_number_however_many_configurations_there_are():
    sizes = [*range(2100, 0, -2), *range(1, 2100, 2)]
    settings = [Configuration("ba"[size % 2], 1, {"x": size}) for size in sizes]
    with database.writing(None) as connection:
        writer = Writer(connection)
        small = resolve_one("small")
        cells = writer.register([(small, configuration) for configuration in settings])
        writer.store(writer.launch("many", None), [(cell, failure(0, "none")) for cell in cells])
    assert [params["x"] for params in osa.runs(sort="params").params] == sorted(sizes)
    assert osa.runs(sort="-params", limit=1).params[0] == {"x": 2100}
    assert osa.runs().algorithm.tolist() == ["a"] * 1050 + ["b"] * 1050
    assert osa.runs(sort="configuration", limit=1).configuration[0] == "a x=1"
    assert len(osa.runs(sort="instance")) == 2100


def test_a_filter_takes_any_setting_that_a_label_shows():
    store("a", [1], iteration_limit=100)
    store("a", [2], iteration_limit=5000)
    store("a", [3], iteration_limit=None, time_limit=0.5, weights=Weights(overuse=3))
    assert osa.runs(params={"iterations": "5e3"}).penalty.tolist() == [2]
    assert osa.runs(params={"time_limit": 0.5}).penalty.tolist() == [3]
    assert osa.runs(params={"weight.overuse": 2}).penalty.tolist() == [1, 2]
    with pytest.raises(osa.OsaError, match="empty list"):
        osa.runs(instance=[])


@pytest.mark.parametrize("name", ["iterations", "time_limit", "revision", "start", "source"])
def test_a_users_parameter_is_not_hidden_by_a_setting_of_its_name(name):
    store("a", [1], params={name: 7})
    store("a", [2], params={name: 8})
    means = osa.compare(wide=True).iloc[0].to_dict()
    assert means == {"instance": "site", f"a param.{name}=7": 1, f"a param.{name}=8": 2}
    assert osa.runs(params={f"param.{name}": 8}).penalty.tolist() == [2]
    with pytest.warns(osa.OsaWarning, match=f"write param.{name}"):
        osa.runs(params={name: 8})


def test_a_large_campaign_is_chosen_rightly_with_and_without_gaps_in_its_ids(monkeypatch):
    monkeypatch.setattr(selection, "_MANY", 0)
    monkeypatch.setattr(run_ids, "_FEW", 0)
    store("a", [1, 2], campaign="gaps")
    store("b", [3, 4], campaign="whole")
    store("c", [5], campaign="gaps")
    assert osa.runs(campaign="gaps").penalty.tolist() == [1, 2, 5]
    assert osa.runs(campaign="whole").penalty.tolist() == [3, 4]


@pytest.mark.slow
def test_the_legend_says_that_infeasible_runs_rank_last_only_where_they_do():
    store("a", [1, -2])
    store("b", [3, 4])
    assert "rank last" in command("compare", "--wide").stdout
    assert "rank last" not in command("compare", "--wide", "--metric", "seconds").stdout
    assert "rank last" not in command("compare", "--metric", "hard_violations").stdout
