"""A campaign's ranges of ids choose exactly its runs, however campaigns took turns."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import osa_runner as api
from made_up import store
from osa_runner.store import id_ranges, selection
from osa_runner.store.view import open_view

TURNS = "aabcabbbca"


@pytest.fixture
def campaigns_in_turns(either_engine):
    """Run `n` is in the campaign that the `n`th letter names."""
    for seed, campaign in enumerate(TURNS):
        store(f"search-{campaign}", [1], first_seed=seed, campaign=campaign)


def test_a_campaign_that_was_extended_has_a_range_for_each_stretch(campaigns_in_turns):
    with open_view(None) as view:
        found = {name: view.id_ranges(row) for row, name in view.campaigns.items()}
        assert view.id_ranges(99) == []
    assert found == {
        "a": [range(1, 3), range(5, 6), range(10, 11)],
        "b": [range(3, 4), range(6, 9)],
        "c": [range(4, 5), range(9, 10)],
    }


@pytest.mark.parametrize("most_ranges", [1, 2, 200])
def test_ranges_choose_the_runs_of_their_campaigns(campaigns_in_turns, monkeypatch, most_ranges):
    monkeypatch.setattr(selection, "_MANY", 0)
    monkeypatch.setattr(id_ranges, "_MOST_RANGES", most_ranges)
    for names in ("a", "b", "c", "ab", "ac", "bc", "abc"):
        expected = [run for run, campaign in enumerate(TURNS, start=1) if campaign in names]
        for latest in (False, True):
            assert sorted(api.runs(campaign=list(names), latest=latest).id) == expected


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(1, 8))))
def test_joined_ranges_hold_the_same_ids_and_do_not_touch(spans):
    ranges = [range(start, start + length) for start, length in spans]
    found = id_ranges.joined(ranges)
    assert [run for ids in found for run in ids] == sorted({run for ids in ranges for run in ids})
    assert all(ids.stop < following.start for ids, following in pairwise(found))
