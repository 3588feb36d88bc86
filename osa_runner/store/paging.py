"""One page of a long list of runs.

With OFFSET alone, the database sorts every run before the page, which takes seconds at a million.
So a sample of the runs gives two *pivots* that almost surely enclose the page. The runs before the
first are only counted, and only those between the two are sorted. If the page does not lie between
them after all, every run is sorted, so the sample never changes the result.

Where the order goes cell by cell, the cells' sizes say which of them a page can hold, and only
their runs are looked at.
"""

from __future__ import annotations

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, and_, false, func, or_, select, true

from osa_runner.store.filters import Filters
from osa_runner.store.models import runs
from osa_runner.store.ordering import SortKey, cells_in_order, sort_keys
from osa_runner.store.row_conditions import CellKey, among
from osa_runner.store.selection import conditions
from osa_runner.store.view import DatabaseView

_QUICK_TO_SORT = 10_000
"""So many runs need no pivots."""
_SAMPLED_IDS = 5000
_DEVIATIONS = 4
"""How far a pivot is from the page's expected place in the sample, in standard deviations."""

_Tests = list[ColumnElement[bool]]
_Pivot = Sequence[Any]
"""A run's value of each sort key."""


def page_ids(
    view: DatabaseView, filters: Filters, sort: str | None, places: range, total: int
) -> list[int]:
    """The ids of the runs at these places in the order. `total` runs pass the filters."""
    chosen, keys = conditions(filters, view), sort_keys(view, sort)
    if total > _QUICK_TO_SORT:
        first, last = _pivots(view, chosen, keys, places.start / total, places.stop / total)
        between, skipped = list(chosen), 0
        if first is not None:
            counting = select(func.count()).select_from(runs).where(*chosen, _before(keys, first))
            skipped = view.connection.execute(counting).scalar_one()
            between.append(_not_before(keys, first))
        if last is not None:
            between.append(_before(keys, last))
        if skipped <= places.start:
            ids = _sorted_ids(view, between, keys, places.start - skipped, len(places))
            if len(ids) == len(places):
                return ids
    return _sorted_ids(view, chosen, keys, places.start, len(places))


def page_ids_by_cell(
    view: DatabaseView,
    filters: Filters,
    sort: str | None,
    places: range,
    sizes: Mapping[CellKey, int],
) -> list[int]:
    """The same, where `sort` keeps cells together and `sizes` counts each one's chosen runs."""
    on_page, skipped, start = [], 0, 0
    for cell in cells_in_order(view, sizes, sort):
        if start + sizes[cell] <= places.start:
            skipped += sizes[cell]
        elif start < places.stop:
            on_page.append(cell)
        start += sizes[cell]
    among_those = range(places.start - skipped, places.stop - skipped)
    total = sum(sizes[cell] for cell in on_page)
    return page_ids(view, replace(filters, cells=on_page), sort, among_those, total)


def last_run_id(view: DatabaseView) -> int:
    """Every run that is stored later has a higher id. It is 0 if there is no run."""
    return view.connection.scalar(select(func.max(runs.c.id))) or 0


def in_sample(view: DatabaseView) -> ColumnElement[bool]:
    """The test of a few thousand runs at random, which are quick to find by their ids."""
    every_id = range(1, last_run_id(view) + 1)
    return among(runs.c.id, random.Random(0).sample(every_id, min(_SAMPLED_IDS, len(every_id))))


def _sorted_ids(
    view: DatabaseView, tests: _Tests, keys: Sequence[SortKey], offset: int, count: int
) -> list[int]:
    query = select(runs.c.id).where(*tests).order_by(*(key.ordering for key in keys))
    return list(view.connection.scalars(query.offset(offset).limit(count)))


def _pivots(
    view: DatabaseView, chosen: _Tests, keys: Sequence[SortKey], start: float, stop: float
) -> tuple[_Pivot | None, _Pivot | None]:
    """For a page between these shares of the list. None stands for an end of the list."""
    query = select(*(key.term for key in keys)).where(*chosen, in_sample(view))
    sample = view.connection.execute(query.order_by(*(key.ordering for key in keys))).all()
    # How many of the sample lie before the page is binomial. The 1 is for a page near an end.
    margin = _DEVIATIONS * (math.sqrt(len(sample) * start * (1 - start)) + 1)
    first, last = math.floor(start * len(sample) - margin), math.ceil(stop * len(sample) + margin)
    return sample[first] if first >= 0 else None, sample[last] if last < len(sample) else None


def _before(keys: Sequence[SortKey], pivot: _Pivot) -> ColumnElement[bool]:
    """The test of the runs that come before the pivot."""
    test: ColumnElement[bool] = false()
    for key, value in reversed(list(zip(keys, pivot, strict=True))):
        if value is None:  # Empty values come last in either direction.
            test = or_(key.term.is_not(None), test)
        else:
            term, bound = key.sides(value)
            low, high = (bound, term) if key.is_descending else (term, bound)
            test = and_(low <= high, or_(low < high, test))
    return test


def _not_before(keys: Sequence[SortKey], pivot: _Pivot) -> ColumnElement[bool]:
    """The test of all others. With `NOT`, a run whose value is empty would pass neither."""
    test: ColumnElement[bool] = true()
    for key, value in reversed(list(zip(keys, pivot, strict=True))):
        if value is None:
            test = and_(key.term.is_(None), test)
        else:
            term, bound = key.sides(value)
            low, high = (term, bound) if key.is_descending else (bound, term)
            is_empty = key.term.is_(None) if key.may_be_empty else false()
            test = or_(is_empty, and_(low <= high, or_(low < high, test)))
    return test
