"""A run's front, as a table for people."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from osa_runner.analysis.tables.rounding import Heading, Table, decimals_for, rounded
from osa_runner.errors import plural
from osa_runner.problem.units import COST_SCALE
from osa_runner.store.point_row import PointRow

_MOST_ROWS, _SPREAD_ROWS = 25, 15
"""A front that has more points than the first of these is thinned to the second, and its own."""

_SPACE_AND_SOFT = ("space_penalty", "soft_penalty", "penalty")
_MOVES_AND_PENALTY = ("moved", "penalty_without_moves", "gain", "move_penalty", "penalty")

_OWN = "* The run's own allocation. No point has a lower penalty."
_GAIN = "gain: the fall in space + soft from the row above."


def front_table(front: Sequence[PointRow], *, whole: bool = False) -> Table:
    """The two objectives and the penalty of each point. The front must not be empty.

    A long front is thinned to suit a terminal, unless the `whole` is asked for.
    """
    is_reorganisation = front[0]["moved"] is not None
    points: Sequence[Mapping[str, Any]] = front if whole else _thinned(front)
    if is_reorganisation:
        points = _by_rising_moves(points)
    columns = _MOVES_AND_PENALTY if is_reorganisation else _SPACE_AND_SOFT
    decimals = {name: decimals_for(point[name] for point in points) for name in columns}
    rows = [
        {"point": point["point"]}
        | {c: rounded(point[c], decimals[c], point["own"] and c == "penalty") for c in columns}
        for point in points
    ]
    count = plural(len(front), "point")
    if len(points) < len(front):
        count = f"{len(points)} of its {count}"
    return Table(
        f"The front of trade-offs ({count})",
        ("point", *columns),
        rows,
        f"{_OWN} {_GAIN}" if is_reorganisation else _OWN,
        headings={"penalty_without_moves": Heading("space + soft")},
    )


def _by_rising_moves(points: Sequence[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """Each point keeps its number, and gets its gain over the one before."""
    rising = points[::-1]
    costs = [round(point["penalty_without_moves"] * COST_SCALE) for point in rising]
    gains = [None, *((before - after) / COST_SCALE for before, after in pairwise(costs))]
    return [{**point, "gain": gain} for point, gain in zip(rising, gains, strict=True)]


def _thinned(front: Sequence[PointRow]) -> Sequence[PointRow]:
    """Both ends, the run's own point, and points at even steps between the ends."""
    if len(front) <= _MOST_ROWS:
        return front
    step = (len(front) - 1) / (_SPREAD_ROWS - 1)
    places = {round(row * step) for row in range(_SPREAD_ROWS)}
    return [point for place, point in enumerate(front) if place in places or point["own"]]
