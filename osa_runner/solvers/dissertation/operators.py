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
def relocate_rnd_rnd(s: Search, e: Index) -> tuple[int, Index]:
    """Figure 4.8: to a random room."""
    r = below(s, len(s.rooms))
    s.totals[0].evaluations += r != s.room[e]
    return (relocate_delta(s, e, r) if r != s.room[e] else NO_MOVE), r


@inline
def relocate_rnd_bestrnd(s: Search, e: Index, subset: int) -> tuple[int, Index]:
    """Figure 4.9: to the best of a random subset of rooms."""
    lowest, best = NO_MOVE, np.uint32(0)
    for i in range(min(subset, len(s.rooms))):
        r = draw(s, s.room_pool, i, len(s.rooms))
        if r != s.room[e]:
            s.totals[0].evaluations += 1
            delta = relocate_delta(s, e, r)
            if delta < lowest:
                lowest, best = delta, r
    return lowest, best


@inline
def swap_rnd_rnd(s: Search, e: Index) -> tuple[int, Index]:
    """Figure 4.11: with a random entity."""
    f = below(s, len(s.entities))
    s.totals[0].evaluations += s.room[f] != s.room[e]
    return (swap_delta(s, e, f) if s.room[f] != s.room[e] else NO_MOVE), f


@inline
def swap_rnd_bestrnd(s: Search, e: Index, subset: int) -> tuple[int, Index]:
    """Figure 4.12: with the best of a random subset of entities."""
    lowest, best = NO_MOVE, np.uint32(0)
    for i in range(min(subset, len(s.entities))):
        f = draw(s, s.entity_pool, i, len(s.entities))
        if s.room[f] != s.room[e]:
            s.totals[0].evaluations += 1
            delta = swap_delta(s, e, f)
            if delta < lowest:
                lowest, best = delta, f
    return lowest, best


@inline
def interchange_rnd_rnd(s: Search, e: Index) -> tuple[int, Index]:
    """Section 4.6 names this move and leaves it out: `e`'s room trades everyone with another."""
    r = below(s, len(s.rooms))
    s.totals[0].evaluations += r != s.room[e]
    return (interchange_delta(s, s.room[e], r) if r != s.room[e] else NO_MOVE), r
