"""The arrays that a search works on. Costs are integers in units of `COST_SCALE`.

Every constraint on two things is a *link*: a cost that applies while the entity's room stands in
some relation to another entity's room. It is negative where the relation is wanted. A constraint
that names a room links to that room's *anchor*, a stand-in entity that never leaves it.

All kernels use the same short names for indices:

    e, f, g   entities
    r         a room; in a move, the one that `e` leaves
    to        the room that `e` goes to
    i, j      places in any other array
    n, m      the numbers of entities and of rooms
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

SAME_ROOM, SAME_FLOOR, ADJACENT = 0, 1, 2
NOBODY = -1
UNPLACED = 2**32 - 1
TRACE_POINTS = 2304
"""Enough for 2**63 iterations, at one point each time that the count grows by 2%."""

# Indices are unsigned, which spares Numba's test for a negative index on each access.
ENTITY = np.dtype(
    [
        ("area", "i8"),
        ("alone", "i8"),  # Its not-sharing constraints cost this much while it shares a room.
        ("alone_hard", "i4"),  # This many of them are hard.
        ("first_link", "u4"),  # Its links are `links[first_link:end_link]`.
        ("end_link", "u4"),
        ("next", "i4"),  # This is the next entity in its room, or NOBODY.
    ],
    align=True,
)
ROOM = np.dtype(
    [
        ("spare", "i8"),  # This is its capacity less its load, so it is negative in overuse.
        ("cost", "i8"),  # Its space, capacity and not-sharing penalties now add up to this.
        ("full", "i8"),  # Its capacity constraints cost this much while it is overused.
        ("alone", "i8"),  # This is the sum of its entities' `alone`.
        ("heads", "i4"),  # It holds this many entities.
        ("floor", "u4"),
        ("first", "i4"),  # This is the first entity on its list, or NOBODY.
        ("full_hard", "i4"),  # This many of its capacity constraints are hard.
        ("alone_hard", "i4"),  # This is the sum of its entities' `alone_hard`.
        ("first_neighbour", "u4"),  # It adjoins `neighbours[first_neighbour:end_neighbour]`.
        ("end_neighbour", "u4"),
        ("near", "u8"),  # Bit (r mod 64) is set for itself and each neighbour r, as a quick filter.
        ("capacity", "i8"),
    ],
    align=True,
)
LINK = np.dtype(
    [
        ("cost", "i8"),  # The objective has this much more while the relation holds.
        ("other", "u4"),  # This is the entity or anchor at the other end.
        ("relation", "u1"),  # This is SAME_ROOM, SAME_FLOOR or ADJACENT.
        ("hard", "i1"),  # This is 0 if soft; if hard, it is -1 if wanted and 1 if forbidden.
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("objective", "i8"),  # This is the current cost, with the hard penalties.
        ("hard", "i8"),  # This many hard constraints are broken now.
        ("hard_penalty", "i8"),
        ("overuse", "i8"),  # A unit of overused area costs this much.
        ("empty_objective", "i8"),  # These two are `objective` and `hard` with nobody placed.
        ("empty_hard", "i8"),
        ("random", "u8"),  # This is the state of the random stream.
        ("iteration", "i8"),
        ("until", "i8"),  # The current slice of a user's algorithm ends at this iteration.
        ("evaluations", "i8"),
        ("best_cost", "i8"),  # This leaves out the hard penalties.
        ("best_hard", "i8"),  # This is -1 until an allocation has been recorded.
        ("best_iteration", "i8"),
        ("first_feasible", "i8"),  # This is -1 until there is a feasible allocation.
        ("traced", "i8"),  # This many rows of the trace are in use.
        ("trace_until", "i8"),  # Up to this iteration, an improvement replaces the last row.
        ("spare_moves", "i8"),  # This many more may leave today's rooms; it is negative in excess.
        ("empty_spare_moves", "i8"),
        ("limit_weight", "i8"),  # Each move in excess costs this much.
    ],
    align=True,
)


Index = Any
"""An entity or a room, as an unsigned 32-bit integer. Other types would each compile anew."""


class Search(NamedTuple):
    """An instance, a current allocation and the best one so far."""

    room: Any
    """An `Index` for each entity, then for each anchor: its room."""
    entities: NDArray[Any]
    rooms: NDArray[Any]
    links: NDArray[Any]
    neighbours: NDArray[np.uint32]
    totals: NDArray[Any]
    """One record."""
    best: NDArray[np.uint32]
    trace: NDArray[np.int64]
    """Rows of iteration, cost and hard violations."""
    entity_pool: NDArray[np.uint32]
    """Every entity once, in any order: subsets are drawn by shuffling it."""
    room_pool: NDArray[np.uint32]
    today: NDArray[np.uint32]
    """Under a limit on moves, each entity's room today or `UNPLACED`. Otherwise it is empty."""


def array_of(dtype: Any, dimensions: int = 1) -> Any:
    """Numba's type for a contiguous array."""
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")


INT, FLOAT, BOOL = numba.int64, numba.float64, numba.boolean
INDICES = array_of("u4")
SEARCH = numba.types.NamedTuple(
    [
        *(INDICES, array_of(ENTITY), array_of(ROOM), array_of(LINK), INDICES, array_of(TOTALS)),
        *(INDICES, array_of("i8", 2), INDICES, INDICES, INDICES),
    ],
    Search,
)
