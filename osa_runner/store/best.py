"""Finding the best run of each instance."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from sqlalchemy import ColumnElement, func, select

from osa_runner.store.filters import Filters
from osa_runner.store.records import DONE
from osa_runner.store.selection import conditions
from osa_runner.store.tables import CellKey, in_cells, runs
from osa_runner.store.view import DatabaseView

_CELL = (runs.c.instance_id, runs.c.configuration_id)

_Score = tuple[int, float]
"""Hard violations, then penalty. Lower is better."""


def best_run_ids(
    view: DatabaseView, filters: Filters, contests: Mapping[CellKey, Hashable]
) -> list[int]:
    """The best finished run of each contest, where `contests` says which one each cell is in.

    A tie goes to the cell that comes first in `contests`, and then to the lowest seed.
    """
    chosen = conditions(filters, view)
    scores = _best_feasible_scores(view, chosen)
    decided = {contests[cell] for cell in scores}
    if undecided := [cell for cell, contest in contests.items() if contest not in decided]:
        scores |= _best_scores(view, [*chosen, in_cells(undecided)])
    winners: dict[Hashable, CellKey] = {}
    for cell in filter(scores.__contains__, contests):
        if scores[cell] < scores[winners.setdefault(contests[cell], cell)]:
            winners[contests[cell]] = cell
    return _first_runs(view, chosen, {cell: scores[cell] for cell in winners.values()})


def _best_feasible_scores(
    view: DatabaseView, chosen: list[ColumnElement[bool]]
) -> dict[CellKey, _Score]:
    """This follows the index of cells, so it needs no sorting, unlike `_best_scores`."""
    query = select(*_CELL, func.min(runs.c.penalty)).where(*chosen, runs.c.feasible)
    return {
        (i, c): (0, penalty) for i, c, penalty in view.connection.execute(query.group_by(*_CELL))
    }


def _best_scores(view: DatabaseView, chosen: list[ColumnElement[bool]]) -> dict[CellKey, _Score]:
    groups = (*_CELL, runs.c.hard_violations)
    query = select(*groups, func.min(runs.c.penalty)).where(*chosen, runs.c.status == DONE)
    query = query.group_by(*groups).order_by(runs.c.hard_violations.desc())
    return {(i, c): (hard, penalty) for i, c, hard, penalty in view.connection.execute(query)}


def _first_runs(
    view: DatabaseView, chosen: list[ColumnElement[bool]], scores: Mapping[CellKey, _Score]
) -> list[int]:
    """In each of these cells, the run with the lowest seed among those that have its score."""
    penalties = list({penalty for _, penalty in scores.values()})
    query = select(runs.c.id, *_CELL, runs.c.hard_violations, runs.c.penalty)
    query = query.where(*chosen, in_cells(scores), runs.c.penalty.in_(penalties))
    first: dict[CellKey, int] = {}
    for run, i, c, *score in view.connection.execute(query.order_by(*_CELL, runs.c.seed)):
        if tuple(score) == scores[i, c]:
            first.setdefault((i, c), run)
    return list(first.values())
