"""Focus: lists of the entities that are badly placed, at which most proposals are then aimed.

In a large building, most rooms are soon filled well, and a proposal between two of those is wasted.
The lists are made afresh every so often, which is cheaper than keeping them exact.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.steps import BLOCK
from osa_runner.solvers.anneal.workspace import REPACK, TAKE_OVER, TWO_FOR_ONE, Workspace
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.state import INDICES, Search, array_of

ALL, SHARERS, CROWDED = LISTS = range(3)
"""The first list has every *badly placed* entity, which has a broken link or a costly room.

The second has those of them that may share a room, and the third those that share but should not.
"""

STATE = np.dtype(
    [
        ("focused", "i8"),  # This many proposals of each block start from a listed entity.
        ("burst", "i8"),  # This many in a row start from one entity. It is a power of 2.
        ("entity", "u4"),  # The present burst starts from this one.
        ("refresh_at", "i8"),  # The lists are out of date from this iteration on.
    ],
    align=True,
)


class Focus(NamedTuple):
    """The three lists, and how they are used."""

    lists: NDArray[np.uint32]
    lengths: NDArray[np.uint32]
    state: NDArray[Any]
    """This holds one `STATE` record."""


FOCUS = numba.types.NamedTuple([array_of("u4", 2), INDICES, array_of(STATE)], Focus)


def new_focus(most: int, share: float, burst: int) -> Focus:
    """Make lists for up to `most` entities, from which this share of the proposals starts."""
    state = np.zeros(1, STATE)
    state["focused"], state["burst"] = round(share * BLOCK), burst
    return Focus(np.zeros((len(LISTS), most), np.uint32), np.zeros(len(LISTS), np.uint32), state)


@helper
def refresh(search: Search, work: Workspace, focus: Focus, entities: NDArray[np.uint32]) -> None:
    """Make the lists from these entities. They then serve for about as many iterations.

    To avoid branches, each entity is written at the end of every list, and a list grows only if it
    belongs there.
    """
    badly_placed = sharers = crowded = np.uint32(0)
    for e in entities:
        room, may_share = search.rooms[search.room[e]], search.entities[e].alone == 0
        is_badly_placed = (room.cost > 0) | (work.entities[e].bound_any_move < 0)
        focus.lists[ALL, badly_placed] = focus.lists[SHARERS, sharers] = e
        focus.lists[CROWDED, crowded] = e
        badly_placed = np.uint32(badly_placed + is_badly_placed)
        sharers = np.uint32(sharers + (is_badly_placed & may_share))
        crowded = np.uint32(crowded + ((room.heads > 1) & (not may_share)))
    focus.lengths[ALL], focus.lengths[SHARERS] = badly_placed, sharers
    focus.lengths[CROWDED] = crowded
    blocks = (search.totals[0].iteration + len(entities)) // BLOCK + 1
    focus.state[0].refresh_at = blocks * BLOCK


@inline
def list_for(focus: Focus, shape: int) -> int:
    """Return which list suits this shape of move. It may be empty."""
    if shape == TAKE_OVER and focus.lengths[CROWDED]:
        return CROWDED
    return SHARERS if (shape == REPACK) | (shape == TWO_FOR_ONE) else ALL
