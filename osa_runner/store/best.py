"""Finding the best run of each instance: by its penalty, or by its goals."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from sqlalchemy import ColumnElement, and_, or_, select

from osa_runner.problem import goals
from osa_runner.store.filters import Filters
from osa_runner.store.models import runs
from osa_runner.store.paging import in_sample
from osa_runner.store.row_conditions import CellKey, step_function
from osa_runner.store.selection import conditions
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.view import DatabaseView

_CELL = (runs.c.instance_id, runs.c.configuration_id)
_CELL_NUMBER = f"runs.instance_id * {2**32} + runs.configuration_id"
_ANY = 2**62
"""More than any penalty or count of violations."""


def best_run_ids(
    view: DatabaseView, filters: Filters, contests: Mapping[CellKey, Hashable]
) -> list[int]:
    """The best finished run of each contest, where `contests` says which one each cell is in.

    Fewer hard violations win, and then a lower penalty. A tie goes to the cell that comes first in
    `contests`, and then to the lowest seed.
    """
    if not contests:
        return []
    chosen = conditions(filters, view)
    places = {cell: place for place, cell in enumerate(contests)}
    query = select(*_CELL, runs.c.hard_violations, runs.c.penalty, runs.c.seed, runs.c.id)
    query = query.where(*chosen, _might_win(view, chosen, contests))
    best: dict[Hashable, tuple[int, float, int, int, int]] = {}
    for i, c, hard, penalty, seed, run in view.connection.execute(query):
        if (i, c) in contests:
            standing = hard, penalty, places[i, c], seed, run
            best[contests[i, c]] = min(standing, best.get(contests[i, c], standing))
    return [standing[-1] for standing in best.values()]


def _might_win(
    view: DatabaseView, chosen: list[ColumnElement[bool]], contests: Mapping[CellKey, Hashable]
) -> ColumnElement[bool]:
    """A test that few runs pass, among them every winner. It saves sorting a million runs.

    A winner is at least as good as the best of its contest's runs in a sample.
    """
    query = select(*_CELL, runs.c.hard_violations, runs.c.penalty).where(*chosen, in_sample(view))
    to_beat = dict.fromkeys(contests.values(), (_ANY, _ANY))
    for i, c, hard, penalty in view.connection.execute(query):
        if hard is not None and (i, c) in contests:
            score = hard, _ANY if hard else math.ceil(penalty)
            to_beat[contests[i, c]] = min(score, to_beat[contests[i, c]])
    scores = {i * 2**32 + c: to_beat[contest] for (i, c), contest in contests.items()}
    most_hard = step_function(_CELL_NUMBER, {cell: own[0] for cell, own in scores.items()})
    most_penalty = step_function(_CELL_NUMBER, {cell: own[1] for cell, own in scores.items()})
    return or_(
        and_(runs.c.hard_violations == 0, runs.c.penalty <= most_penalty),
        and_(runs.c.hard_violations > 0, runs.c.hard_violations <= most_hard),
    )


def contests_of_goals(
    view: DatabaseView, contests: Mapping[CellKey, Hashable]
) -> dict[Hashable, list[CellKey]]:
    """The contests in which every cell has the same goals, each with its cells."""
    cells: dict[Hashable, list[CellKey]] = defaultdict(list)
    orders: dict[Hashable, set[tuple[goals.Goal, ...]]] = defaultdict(set)
    for cell, contest in contests.items():
        cells[contest].append(cell)
        orders[contest].add(view.configurations[cell[1]].goals)
    return {key: own for key, own in cells.items() if len(orders[key]) == 1 and all(orders[key])}


def best_by_goals(view: DatabaseView, filters: Filters, cells: Sequence[CellKey]) -> int | None:
    """The id of the best finished run. A tie goes to the first cell, then to the lowest seed."""
    standings = (
        (goals.standing(run.configuration.goals, score), place, run.fields.seed, run.fields.id)
        for place, cell in enumerate(cells)
        for run in stored_runs(view, replace(filters, cells=[cell]))
        if (score := run.score)
    )
    return best[-1] if (best := min(standings, default=None)) else None
