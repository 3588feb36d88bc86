"""Reading the points of runs' fronts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sqlalchemy import func, select

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import COST_SCALE
from osa_runner.store import codec
from osa_runner.store.filters import Filters
from osa_runner.store.models import front_points, runs
from osa_runner.store.point_row import POINT_COLUMNS, SCORE_COLUMNS, PointRow
from osa_runner.store.records import PointValues
from osa_runner.store.row_conditions import among
from osa_runner.store.selection import conditions
from osa_runner.store.view import DatabaseView

OBJECTIVE_COLUMNS = ("space_penalty", "soft_penalty", "moved")
"""The columns of a run, or of a point, from which its two objectives follow."""

_CHUNK = 20_000
_RUNS_IN_A_PAGE = 2000
_POINTS_IN_A_PAGE = 5000
"""Each point has an allocation, so a page of runs ends early once it has so many."""


class FrontObjectives(NamedTuple):
    """One run's front, without its allocations."""

    run_id: int
    objectives: NDArray[np.float64]
    """A row for each point, by rising first objective, and none if no allocation was feasible.

    The two columns are those of `problem.front.objectives`, in the units that users see: the space
    penalty and the soft penalty or, in a reorganisation, their sum and the number of moves.
    """


def front_objectives(view: DatabaseView, filters: Filters) -> Iterator[FrontObjectives]:
    """The front of each chosen run that has one, by id, streamed while the database is open.

    A failed run has no front, and neither has a run of an algorithm that seeks one allocation.
    """
    point = front_points.c
    query = (
        select(runs.c.id, runs.c.front_size, *(point[name] for name in OBJECTIVE_COLUMNS))
        .select_from(runs.outerjoin(front_points))
        .where(runs.c.front_size.is_not(None), *conditions(filters, view))
        .order_by(runs.c.id, point.point)
    )
    rows = view.connection.execute(query.execution_options(yield_per=_CHUNK))
    for (run, size), own in groupby(rows, key=lambda row: row[:2]):
        points = [row[2:] for row in own if row.space_penalty is not None]
        try:
            scores = np.array(points, np.float64).reshape(size, 3)
        except (ValueError, TypeError):
            raise damaged_front(run) from None
        yield FrontObjectives(run, stored_objectives(scores))


def damaged_front(run: int) -> OsaError:
    """The error for a front that is not as it was stored."""
    return OsaError(f"the front of run {run} is damaged; see `osa verify`")


def stored_objectives(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """The two objectives for each row of `OBJECTIVE_COLUMNS`. Without a start, `moved` is NaN."""
    space, soft, moved = scores.T
    return np.where(np.isnan(moved), [space, soft], [_sum(space, soft), moved]).T


def _sum(space: ArrayLike, soft: ArrayLike) -> NDArray[np.float64]:
    """It is made of whole costs, so that equal sums are equal floats."""
    costs = np.round(np.array([space, soft], np.float64) * COST_SCALE)
    return np.asarray(costs.sum(axis=0) / COST_SCALE)


def point_row(values: PointValues, instance: Instance, own_allocation: bytes) -> PointRow:
    """A stored point as users get it. Damage raises a ValueError, IndexError or TypeError."""
    row = {name: values[name] for name in ("point", *(column.name for column in SCORE_COLUMNS))}
    total = float(_sum(values["space_penalty"], values["soft_penalty"]))
    row["penalty_without_moves"] = None if values["moved"] is None else total
    row["own"] = values["allocation"] == own_allocation
    allocation = codec.decode_allocation(values["allocation"], instance.rooms)
    row["allocation"] = instance.rooms_in_file_order(allocation)
    return cast(PointRow, row)


def front_sizes(view: DatabaseView, filters: Filters) -> dict[int, int]:
    """How many points each chosen run has, if it has a front."""
    query = select(runs.c.id, runs.c.front_size)
    query = query.where(runs.c.front_size.is_not(None), *conditions(filters, view))
    return {row.id: row.front_size for row in view.connection.execute(query)}


def has_front_points(view: DatabaseView) -> bool:
    """Whether any run of the database has one."""
    return view.connection.scalar(select(front_points.c.run_id).limit(1)) is not None


def stored_points(view: DatabaseView, ids: Sequence[int]) -> dict[int, list[PointValues]]:
    """The points of those of these runs that have any, whole and in their order."""
    found: dict[int, list[dict[str, Any]]] = defaultdict(list)
    if ids:
        query = select(front_points.c.run_id, *(front_points.c[name] for name in POINT_COLUMNS))
        query = query.where(among(front_points.c.run_id, ids))
        for run, *values in view.connection.execute(query.order_by(*front_points.primary_key)):
            found[run].append(dict(zip(POINT_COLUMNS, values, strict=True)))
    return dict(found)


def pages(view: DatabaseView, ids: Sequence[int]) -> list[list[int]]:
    """The ids in their order, in groups whose runs fit in memory together with their fronts."""
    owner = front_points.c.run_id
    in_range = owner.between(min(ids, default=0), max(ids, default=0))
    counting = select(owner, func.count()).where(in_range).group_by(owner)
    sizes = {row[0]: row[1] for row in view.connection.execute(counting)}
    found: list[list[int]] = []
    points = 0
    for run in ids:
        if not found or len(found[-1]) == _RUNS_IN_A_PAGE or points >= _POINTS_IN_A_PAGE:
            found.append([])
            points = 0
        found[-1].append(run)
        points += sizes.get(run, 0)
    return found
