"""The dissertation's constructive heuristics (Figures 4.3 to 4.7).

Each places the entities that are still unplaced. Numbers in comments are the figure's steps.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import helper, kernel
from osa_runner.solvers.core.moves import enter, leave, load, place, place_delta
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.rng import below, draw
from osa_runner.solvers.core.state import INDICES, INT, SEARCH, UNPLACED, Index, Search


@kernel(SEARCH, INDICES)
def start_from(s: Search, allocation: NDArray[np.uint32]) -> None:
    """Make this allocation, which may be partial, the current one."""
    load(s, allocation)


@kernel(SEARCH)
def keep_if_best(s: Search) -> None:
    """Record the current allocation, which must be complete."""
    record(s)


@helper
def place_in_best_of_subset(s: Search, e: Index, subset: int, open_rooms: int) -> int:
    """Try `e` in a random subset of `room_pool[:open_rooms]`; the chosen room's place there."""
    lowest, chosen = NO_MOVE, 0
    for i in range(min(subset, open_rooms)):
        delta = place_delta(s, e, draw(s, s.room_pool, i, open_rooms))
        s.totals[0].evaluations += 1
        if delta < lowest:
            lowest, chosen = delta, i
    place(s, e, s.room_pool[chosen])
    return chosen


@kernel(SEARCH)
def allocate_rnd_rnd(s: Search) -> None:
    """Figure 4.3."""
    for i in range(len(s.entities)):
        e = draw(s, s.entity_pool, i, len(s.entities))  # 2, 5
        if s.room[e] == UNPLACED:
            place(s, e, below(s, len(s.rooms)))  # 3, 4


@kernel(SEARCH, INT, INT)
def allocate_rnd_bestrnd(s: Search, subset: int, open_rooms: int) -> None:
    """Figure 4.4, and steps 4 to 10 of Figure 4.6."""
    for i in range(len(s.entities)):
        e = draw(s, s.entity_pool, i, len(s.entities))  # 2, 7
        if s.room[e] == UNPLACED:
            place_in_best_of_subset(s, e, subset, open_rooms)  # 3 to 6


@kernel(SEARCH, INT, INDICES)
def allocate_in_order(s: Search, subset: int, order: NDArray[np.uint32]) -> None:
    """Figure 4.5, given the entities from the largest down."""
    for e in order:  # 2, 7
        if s.room[e] == UNPLACED:
            place_in_best_of_subset(s, e, subset, len(s.rooms))  # 3 to 6


@kernel(SEARCH, INT, INDICES)
def reserve_rooms(s: Search, subset: int, loners: NDArray[np.uint32]) -> int:
    """Step 3 of Figure 4.6. Returns how many rooms, at the front of the pool, stay open.

    Once every room is reserved, all are open again.
    """
    pool, rooms = s.room_pool, len(s.rooms)
    free = rooms
    for e in loners:
        if s.room[e] == UNPLACED:
            chosen = place_in_best_of_subset(s, e, subset, free if free else rooms)  # 3.1 to 3.5
            if free:
                free -= 1
                pool[chosen], pool[free] = pool[free], pool[chosen]  # 3.6
    return free if free else rooms


@kernel(SEARCH)
def allocate_best_all(s: Search) -> None:
    """Figure 4.7. Of equally good pairs the lowest entity wins, then the lowest room."""
    while True:
        lowest, entity, room = NO_MOVE, np.uint32(0), np.uint32(0)  # 4.1
        for e in s.entity_pool:  # 4.2
            if s.room[e] == UNPLACED:
                s.totals[0].evaluations += len(s.rooms)
                for r in s.room_pool:
                    delta = place_delta(s, e, r)
                    if delta < lowest:
                        lowest, entity, room = delta, e, r
        if lowest == NO_MOVE:
            return
        place(s, entity, room)  # 4.3


@kernel(SEARCH, INT, INDICES)
def allocate_peckish(s: Search, subset: int, order: NDArray[np.uint32]) -> None:
    """Not from a figure; `solvers/constructive.py` gives the rule."""
    totals = s.totals[0]
    for e in order:
        if s.room[e] != UNPLACED:
            continue
        lowest, chosen, admitted = (True, NO_MOVE), np.uint32(0), 0
        for i in range(len(s.rooms)):
            r, before = draw(s, s.room_pool, i, len(s.rooms)), totals.hard
            enter(s, e, r)
            breaks = totals.hard > before
            leave(s, e)
            standing = breaks, place_delta(s, e, r)
            totals.evaluations += 1
            if standing < lowest:
                lowest, chosen = standing, r
            admitted += not breaks
            if admitted == subset:
                break
        place(s, e, chosen)
