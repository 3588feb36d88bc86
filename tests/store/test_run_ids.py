"""A mask of ids chooses exactly a campaign's runs, however campaigns took turns."""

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


@pytest.mark.parametrize("longest_mask", [3, 1000])
def test_masks_choose_the_runs_of_their_campaigns(campaigns_in_turns, monkeypatch, longest_mask):
    monkeypatch.setattr(selection, "_MANY", 0)
    monkeypatch.setattr(run_ids, "_FEW", 0)
    monkeypatch.setattr(run_ids, "_LONGEST_MASK", longest_mask)
    for names in ("a", "b", "c", "d", "ab", "ac", "bc", "bd", "abc", "abcd"):
        expected = [run for run, campaign in enumerate(TURNS, start=1) if campaign in names]
        for latest in (False, True):
            assert sorted(api.runs(campaign=list(names), latest=latest).id) == expected


def test_a_mask_chooses_any_ids_in_any_order_and_with_repeats(campaigns_in_turns, monkeypatch):
    monkeypatch.setattr(run_ids, "_FEW", 0)
    random, stored = np.random.default_rng(0), set(range(1, len(TURNS) + 1))
    with open_view(None) as view:
        for count in [*range(20)] * 5:
            ids = random.integers(1, len(TURNS) + 4, count)
            chosen = view.connection.scalars(select(runs.c.id).where(run_ids.with_ids(ids)))
            assert set(chosen) == stored & set(ids.tolist())
