"""A page of runs is the same slice of the whole list, whatever the sample says."""

import random
import sqlite3
from contextlib import closing

import pytest

import osa_runner as api
from made_up import store
from osa_runner.services.browsing.run_page import RunPageRequest, run_page
from osa_runner.store import ordering, paging, queries
from osa_runner.store.filters import Filters
from osa_runner.store.view import open_view

SORTS = [
    *(None, "penalty", "-penalty", "hard", "-first", "first", "feasible", "-status"),
    *("-instance", "configuration", "-finished_at", "lower_bound", "-id"),
]


@pytest.fixture
def view(either_engine, monkeypatch):
    """600 runs with many ties and empty values, which count as many here."""
    monkeypatch.setattr(paging, "_QUICK_TO_SORT", 0)
    monkeypatch.setattr(paging, "_SAMPLED_IDS", 300)
    rng = random.Random(0)
    for instance in ("site10", "site2", "annex"):
        for algorithm in ("walk", "climb"):
            store(algorithm, rng.choices([1, 2.5, 7, -1, -3, None], k=100), instance)
    with open_view(None) as view:
        yield view


def pages(view, filters, sort, total):
    places = (range(start, min(start + 70, total)) for start in range(0, total, 70))
    return [run for own in places for run in paging.page_ids(view, filters, sort, own, total)]


def test_the_pages_make_up_the_whole_list_without_sorting_it(view, monkeypatch):
    offsets, sorted_ids = [], paging._sorted_ids
    monkeypatch.setattr(paging, "_sorted_ids", lambda *a: offsets.append(a[3]) or sorted_ids(*a))
    for sort in SORTS:
        whole = [row.id for row in queries.run_fields(view, Filters(), sort)]
        assert pages(view, Filters(), sort, 600) == whole, sort
    assert len(offsets) == 9 * len(SORTS)
    assert max(offsets) < 150


@pytest.mark.parametrize("deviations", [0, -1])
def test_pivots_that_miss_the_page_change_nothing(view, monkeypatch, deviations):
    monkeypatch.setattr(paging, "_DEVIATIONS", deviations)
    filters = Filters(where=["seed < 60"], last_id=550)
    whole = [row.id for row in queries.run_fields(view, filters, "-penalty")]
    assert len(whole) == 350
    assert pages(view, filters, "-penalty", 350) == whole


@pytest.mark.parametrize("size", [7, 100, 250])
def test_the_sizes_of_the_cells_give_the_same_pages(view, size):
    filters = Filters(last_id=530)
    sizes = queries.run_counts(view, filters)
    assert sorted(sizes.values()) == [30, *[100] * 5]
    for sort in (None, "instance", "-instance", "-algorithm", "params", "-configuration"):
        assert ordering.keeps_cells_together(sort)
        whole = [row.id for row in queries.run_fields(view, filters, sort)]
        for start in (0, 23, 100, 280):
            page = paging.page_ids_by_cell(view, filters, sort, range(start, start + size), sizes)
            assert page == whole[start : start + size], (sort, start)


@pytest.mark.parametrize("column", ["instance_id", "configuration_id"])
def test_a_damaged_run_is_named_and_not_left_out(column):
    store("walk", [1, 2, 3])
    with closing(sqlite3.connect("runs.db")) as db, db:
        db.execute(f"UPDATE runs SET {column} = 99 WHERE id = 2")
    for listing in (api.runs, lambda: run_page(RunPageRequest())):
        with pytest.raises(api.OsaError, match="run 2 is damaged"):
            listing()
