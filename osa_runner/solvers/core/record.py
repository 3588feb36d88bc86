"""Keeping the best allocation so far, and the trace of improvements."""

from __future__ import annotations

from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.state import Search

_TRACE_SPACING = 50
"""The trace gains a point when the iteration count has grown by one part in this many."""


@inline
def record(search: Search) -> None:
    """Keep the current allocation if it is the best: feasible first, then by lowest objective."""
    record_cost(
        search, search.totals[0].objective - search.totals[0].hard_penalty * search.totals[0].hard
    )


@helper
def record_cost(search: Search, cost: int) -> None:
    """Do as `record` does, given the current allocation's cost without any hard penalty."""
    totals = search.totals[0]
    if totals.best_hard == 0 and totals.hard > 0:
        return
    first_feasible = totals.hard == 0 and totals.best_hard != 0
    better = totals.best_hard < 0 or cost - totals.best_cost < totals.hard_penalty * (
        totals.best_hard - totals.hard
    )
    if not (better or first_feasible):
        return
    totals.best_cost, totals.best_hard = cost, totals.hard
    totals.best_iteration = totals.iteration
    best, room = search.best, search.room
    for e in range(len(best)):
        best[e] = room[e]

    # A point replaces the one before it unless the iteration count has grown enough since.
    # The first feasible point always stays.
    if first_feasible:
        totals.first_feasible = totals.iteration
        totals.traced, totals.trace_until = totals.traced + 1, -1
    elif totals.traced == 0 or totals.iteration > totals.trace_until:
        totals.traced, totals.trace_until = (
            totals.traced + 1,
            totals.iteration + totals.iteration // _TRACE_SPACING,
        )
    search.trace[totals.traced - 1, 0] = totals.iteration
    search.trace[totals.traced - 1, 1] = totals.best_cost
    search.trace[totals.traced - 1, 2] = totals.best_hard
