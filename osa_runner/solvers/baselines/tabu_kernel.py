"""Tabu search."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    INTERCHANGE,
    SWAP,
    make_move,
    random_move,
)
from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.state import FLOAT, INT, SEARCH, Search


@kernel(SEARCH, INT, FLOAT, INT, INT, COSTS)
def advance(
    search: Search,
    until: int,
    interchange: float,
    candidates: int,
    tenure: int,
    free_at: NDArray[np.int64],
) -> None:
    """`free_at` holds the iteration from which each entity may move again."""
    totals = search.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        best_so_far = totals.best_cost + totals.hard_penalty * totals.best_hard
        lowest, chosen, partner = NO_MOVE, (0, np.uint32(0), np.uint32(0)), np.uint32(0)
        for _ in range(candidates):
            delta, move = random_move(search, interchange)
            if delta < lowest and delta != 0:
                kind, e, f = move
                if kind != SWAP:
                    occupied = kind == INTERCHANGE and search.rooms[f].first >= 0
                    f = np.uint32(search.rooms[f].first) if occupied else e
                is_tabu = max(free_at[e], free_at[f]) > totals.iteration
                if not is_tabu or totals.objective + delta < best_so_far:
                    lowest, chosen, partner = delta, move, f
        if lowest != NO_MOVE:
            make_move(search, chosen, lowest)
            free_at[chosen[1]] = free_at[partner] = totals.iteration + 1 + tenure
