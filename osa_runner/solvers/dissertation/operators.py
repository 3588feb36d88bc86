"""The dissertation's neighbourhood operators (Figures 4.8 to 4.12).

Each proposes a move for entity `e`, and returns its delta and its target: a room to relocate to,
or an entity to swap with. A move that changes nothing has the delta `NO_MOVE`.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.moves import interchange_delta, relocate_delta, swap_delta
from osa_runner.solvers.core.rng import below, draw
from osa_runner.solvers.core.state import Index, Search


@inline
def relocate_rnd_rnd(search: Search, e: Index) -> tuple[int, Index]:
    """Propose a move to a random room (Figure 4.8)."""
    r = below(search, len(search.rooms))
    search.totals[0].evaluations += r != search.room[e]
    return (relocate_delta(search, e, r) if r != search.room[e] else NO_MOVE), r


@inline
def relocate_rnd_bestrnd(search: Search, e: Index, subset: int) -> tuple[int, Index]:
    """Propose a move to the best of a random subset of rooms (Figure 4.9)."""
    lowest, best = NO_MOVE, np.uint32(0)
    for i in range(min(subset, len(search.rooms))):
        r = draw(search, search.room_pool, i, len(search.rooms))
        if r != search.room[e]:
            search.totals[0].evaluations += 1
            delta = relocate_delta(search, e, r)
            if delta < lowest:
                lowest, best = delta, r
    return lowest, best


@inline
def swap_rnd_rnd(search: Search, e: Index) -> tuple[int, Index]:
    """Propose a swap with a random entity (Figure 4.11)."""
    f = below(search, len(search.entities))
    search.totals[0].evaluations += search.room[f] != search.room[e]
    return (swap_delta(search, e, f) if search.room[f] != search.room[e] else NO_MOVE), f


@inline
def swap_rnd_bestrnd(search: Search, e: Index, subset: int) -> tuple[int, Index]:
    """Propose a swap with the best of a random subset of entities (Figure 4.12)."""
    lowest, best = NO_MOVE, np.uint32(0)
    for i in range(min(subset, len(search.entities))):
        f = draw(search, search.entity_pool, i, len(search.entities))
        if search.room[f] != search.room[e]:
            search.totals[0].evaluations += 1
            delta = swap_delta(search, e, f)
            if delta < lowest:
                lowest, best = delta, f
    return lowest, best


@inline
def interchange_rnd_rnd(search: Search, e: Index) -> tuple[int, Index]:
    """Propose that `e`'s room exchanges everyone with a random room.

    Section 4.6 names this move and leaves it out.
    """
    r = below(search, len(search.rooms))
    search.totals[0].evaluations += r != search.room[e]
    return (interchange_delta(search, search.room[e], r) if r != search.room[e] else NO_MOVE), r
