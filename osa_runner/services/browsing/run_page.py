"""One page of the list of runs."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.run_list import RunList, run_table
from osa_runner.services.query import Query
from osa_runner.store.fronts import has_front_points
from osa_runner.store.ordering import is_sortable, sorted_by
from osa_runner.store.paging import last_run_id
from osa_runner.store.view import open_view

__all__ = ["RunPage", "RunPageRequest", "is_sortable", "run_page"]

PAGE_SIZE = 50


@dataclass(frozen=True, kw_only=True)
class RunPageRequest(Query):
    """Some runs in some order, as `osa runs` takes them, and which page of them."""

    sort: str | None = None
    best: bool = False
    number: int = 1
    """One beyond either end gives the page at that end."""
    last_id: int | None = None
    """That of the page before. Runs stored since are left out, as they would shift the pages."""


@dataclass(frozen=True)
class RunPage:
    """The rows of one page, as the terminal shows them, and where they lie in the whole list."""

    table: Table
    order: dict[str, str]
    """The table's column that the rows are sorted by, if any, as `ascending` or `descending`."""
    places: range
    total: int
    number: int
    page_count: int
    last_id: int
    """The list has no run that was stored after this one."""
    has_newer_runs: bool
    """Whether the database has such runs, which may or may not pass the filters."""
    may_have_fronts: bool
    notes: tuple[str, ...]


def run_page(request: RunPageRequest) -> RunPage:
    """The page. It is empty only if no run matches."""
    with open_view(request.db) as view:
        filters, last_id = request.filters, last_run_id(view)
        if has_newer_runs := request.last_id is not None and request.last_id < last_id:
            last_id = max(request.last_id or 0, 0)
            filters = replace(filters, last_id=last_id)
        chosen = RunList(view, filters)
        if request.best:
            chosen.keep_best()
        total = chosen.count()
        page_count = max(1, math.ceil(total / PAGE_SIZE))
        number = min(max(request.number, 1), page_count)
        places = range((number - 1) * PAGE_SIZE, min(number * PAGE_SIZE, total))
        table = run_table(chosen.page(request.sort, places), request.sort)
        return RunPage(
            table=table,
            order=_order(table, request.sort) if request.sort else {},
            places=places,
            total=total,
            number=number,
            page_count=page_count,
            last_id=last_id,
            has_newer_runs=has_newer_runs,
            may_have_fronts=has_front_points(view),
            notes=tuple(chosen.notes),
        )


def _order(table: Table, sort: str) -> dict[str, str]:
    direction = "descending" if sort.startswith("-") else "ascending"
    return {name: direction for name in table.columns if sorted_by(name) == sorted_by(sort)}
