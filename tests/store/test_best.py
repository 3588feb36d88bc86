"""The best run of each instance."""

from pathlib import Path

import pytest

import osa_runner as api
from made_up import store
from osa_runner.problem.constraints import Weights
from osa_runner.store import paging
from support import osa, osa_json


def test_feasible_runs_come_first_and_failed_ones_never(either_engine):
    store("b", [5, -1, 3, 3], "site10")
    store("a", [4, 9, None, 3], "site10")
    store("a", [None, -8, -7], "site9")
    store("a", [None], "site1")
    best = api.runs(best=True)[["instance", "algorithm", "seed", "penalty"]]
    assert best.to_numpy().tolist() == [["site9", "a", 2, 7], ["site10", "a", 3, 3]]
    assert api.runs(best=True, algorithm="b").seed.tolist() == [2]
    assert api.runs(best=True, where="seed < 2").penalty.tolist() == [8, 4]
    assert api.runs(best=True, sort="penalty", limit=1).instance.tolist() == ["site10"]
    assert api.runs(best=True, instance="site1").empty


@pytest.mark.parametrize("sampled", [0, 3, 12])
def test_the_sample_that_rules_runs_out_changes_no_winner(monkeypatch, sampled):
    monkeypatch.setattr(paging, "_SAMPLED_IDS", sampled)
    store("a", [9.5, -1, 3.25, 3.5, None, 3.25], "north")
    store("a", [80, 70.5, 90], "north", weights=Weights(overuse=9))
    store("a", [-8, None, -7, -9], "south")
    store("a", [-1, -1, -1, 500], "west")
    assert sorted(api.runs(best=True).id) == [3, 8, 12, 17]


def test_penalties_under_other_weights_do_not_compete():
    store("a", [5, 4])
    store("a", [2, 1], weights=Weights(overuse=1))
    best = api.runs(best=True)
    assert best.penalty.tolist() == [4, 1]
    assert "each way of scoring has a best run" in best.attrs["notes"][0]
    with pytest.raises(api.OsaError, match="best of each: 2, 4"):
        api.show(best=True)


def test_one_command_writes_an_instances_best_allocation():
    runs = api.run(instances=["small", "medium"], algorithms="anneal", seeds=3, iterations=3000)
    lowest = runs.query("instance == 'small' and feasible").penalty.min()
    assert osa_json("show", "--best", "-i", "small", "-o", "best.csv")["penalty"] == lowest
    assert api.evaluate("small", "best.csv")["penalty"] == lowest
    assert "choose one with --instance" in osa("show", "--best", "-o", "x.csv", status=2).stderr
    assert not Path("x.csv").exists()
    for wrong in ({}, {"run_id": 1, "best": True}, {"run_id": 1, "instance": "small"}):
        with pytest.raises(api.OsaError, match="id"):
            api.show(**wrong)

    points = api.traces(instance="small")
    last = points.groupby("id").penalty.last()
    assert last.to_dict() == runs.query("instance == 'small'").set_index("id").penalty.to_dict()
