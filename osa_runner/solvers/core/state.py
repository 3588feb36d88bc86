"""The arrays that a search works on. Costs are integers in units of `COST_SCALE`.

Every constraint on two things is a *link*: a cost that applies while the entity's room stands in
some relation to another entity's room. It is negative where the relation is wanted. A constraint
that names a room links to that room's *anchor*, a stand-in entity that never leaves it.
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
        ("alone", "i8"),  # what its not-sharing constraints cost while it shares
        ("alone_hard", "i4"),  # how many of them are hard
        ("first_link", "u4"),
        ("end_link", "u4"),
        ("next", "i4"),  # the next entity in its room, or NOBODY
    ],
    align=True,
)
ROOM = np.dtype(
    [
        ("spare", "i8"),  # capacity less load
        ("cost", "i8"),  # of space, capacity and not-sharing, as the room is now
        ("full", "i8"),  # what its capacity constraints cost while it is overused
        ("alone", "i8"),  # the sum over its entities
        ("heads", "i4"),
        ("floor", "u4"),
        ("first", "i4"),  # its first entity, or NOBODY
        ("full_hard", "i4"),
        ("alone_hard", "i4"),
        ("first_neighbour", "u4"),
        ("end_neighbour", "u4"),
        ("near", "u8"),  # bit (r mod 64) is set for itself and each neighbour r
        ("capacity", "i8"),
    ],
    align=True,
)
LINK = np.dtype([("cost", "i8"), ("other", "u4"), ("relation", "u1"), ("hard", "i1")], align=True)
TOTALS = np.dtype(
    [
        ("objective", "i8"),
        ("hard", "i8"),
        ("hard_penalty", "i8"),
        ("overuse", "i8"),
        ("empty_objective", "i8"),  # with nobody placed
        ("empty_hard", "i8"),
        ("random", "u8"),
        ("iteration", "i8"),
        ("until", "i8"),  # where the slice of a user's algorithm ends
        ("evaluations", "i8"),
        ("best_cost", "i8"),  # without the hard penalty
        ("best_hard", "i8"),  # -1 until an allocation has been recorded
        ("best_iteration", "i8"),
        ("first_feasible", "i8"),  # -1 until there is one
        ("traced", "i8"),
        ("trace_until", "i8"),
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


def array_of(dtype: Any, dimensions: int = 1) -> Any:
    """Numba's type for a contiguous array."""
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")


INT, FLOAT, BOOL = numba.int64, numba.float64, numba.boolean
INDICES = array_of("u4")
SEARCH = numba.types.NamedTuple(
    [
        *(INDICES, array_of(ENTITY), array_of(ROOM), array_of(LINK), INDICES, array_of(TOTALS)),
        *(INDICES, array_of("i8", 2), INDICES, INDICES),
    ],
    Search,
)
