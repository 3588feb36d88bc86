"""Many ids choose exactly their runs, whether they are sent as a list, as ranges or as a mask."""

import numpy as np
import pytest
from sqlalchemy import select

import osa_runner as api
from made_up import store
from osa_runner.store import run_ids, selection
from osa_runner.store.models import runs
from osa_runner.store.view import open_view

TURNS = "aabcabbbcadd"


@pytest.fixture
def campaigns_in_turns(either_engine):
    """Run `n` is in the campaign that the `n`th letter names."""
    for seed, campaign in enumerate(TURNS):
        store(f"search-{campaign}", [1], first_seed=seed, campaign=campaign)


def test_the_ids_of_a_campaign_are_read_with_or_without_gaps(campaigns_in_turns):
    with open_view(None) as view:
        found = {name: sorted(view.run_ids(row)) for row, name in view.campaigns.items()}
        assert not len(view.run_ids(99))
    assert found == {"a": [1, 2, 5, 10], "b": [3, 6, 7, 8], "c": [4, 9], "d": [11, 12]}


@pytest.fixture(
    params=[{"_LONGEST_MASK": 0}, {}, {"_FEW_RANGES": 0}], ids=["list", "ranges", "mask"]
)
def each_form(request, monkeypatch):
    """Even a few ids take the forms that are meant for many."""
    monkeypatch.setattr(selection, "_MANY", 0)
    for name, value in {"_FEW": 0, **request.param}.items():
        monkeypatch.setattr(run_ids, name, value)


def test_campaigns_that_took_turns_are_told_apart(campaigns_in_turns, each_form):
    for names in ("a", "b", "c", "d", "ab", "ac", "bc", "bd", "abc", "abcd"):
        expected = [run for run, campaign in enumerate(TURNS, start=1) if campaign in names]
        for latest in (False, True):
            assert sorted(api.runs(campaign=list(names), latest=latest).id) == expected


def test_ids_may_come_in_any_order_and_with_repeats(campaigns_in_turns, each_form):
    random, stored = np.random.default_rng(0), set(range(1, len(TURNS) + 1))
    with open_view(None) as view:
        for count in [*range(20)] * 5:
            ids = random.integers(1, len(TURNS) + 4, count)
            chosen = view.connection.scalars(select(runs.c.id).where(run_ids.with_ids(ids)))
            assert set(chosen) == stored & set(ids.tolist())
