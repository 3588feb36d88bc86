"""Choosing runs."""

import pytest

import osa_runner as api
from made_up import store
from osa_runner.store import run_ids, selection


@pytest.mark.parametrize(
    ("wanted", "penalties"),
    [
        ({"rule": "best"}, [1]),
        ({"rule": "best*"}, [1, 2]),
        ({"restart": True}, [1]),
        ({"restart": "false"}, [2]),
    ],
)
def test_a_word_or_a_flag_chooses_only_its_own_runs(wanted, penalties):
    store("search", [1], params={"rule": "best", "restart": True})
    store("search", [2], params={"rule": "bestrnd", "restart": False})
    assert sorted(api.runs(params=wanted).penalty) == penalties


@pytest.mark.parametrize("few", [0, 5000])
def test_the_short_cuts_for_large_databases_change_no_list(either_engine, monkeypatch, few):
    monkeypatch.setattr(run_ids, "_FEW", few)
    monkeypatch.setattr(selection, "_MANY", 0)
    for algorithm, instance in [("b", "site10"), ("a", "site10"), ("b", "site9"), ("a", "site9")]:
        store(algorithm, [5, -4, 3, 2], instance)
    for more in (False, True):
        if more:
            store("a", [1], "site1", campaign="another")
        every = api.runs().query("feasible and penalty < 5 and instance != 'site1'")
        for limit in (1, 2, 3, None):
            chosen = api.runs(campaign="made-up", where="feasible and penalty < 5", limit=limit)
            assert chosen.id.tolist() == every.id.tolist()[:limit]


@pytest.mark.parametrize("few_campaigns", [0, 20])
def test_a_campaigns_ids_choose_the_same_runs_as_membership(monkeypatch, few_campaigns):
    monkeypatch.setattr(selection, "_MANY", 0)
    monkeypatch.setattr(run_ids, "_FEW", 0)
    monkeypatch.setattr(selection, "_FEW_CAMPAIGNS", few_campaigns)
    store("a", [1, 2], campaign="first", planned=2)
    store("b", [1], campaign="first", planned=1)
    store("c", [1], campaign="second", planned=1)
    store("a", [1], first_seed=2, campaign="third")
    assert sorted(api.runs(campaign=["first", "third"]).id) == [1, 2, 3, 5]
    assert sorted(api.runs(latest=True).id) == [3, 4, 5]
    assert sorted(api.runs(campaign=["first", "second"], latest=True).id) == [3, 4]
