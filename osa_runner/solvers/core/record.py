"""Keeping the best allocation so far, and the trace of improvements."""

from __future__ import annotations

from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.state import Search


@inline
def record(s: Search) -> None:
    """Keep the current allocation if it is the best: feasible first, then by lowest objective."""
    record_cost(s, s.totals[0].objective - s.totals[0].hard_penalty * s.totals[0].hard)


@helper
def record_cost(s: Search, cost: int) -> None:
    """The same, given the current allocation's cost without any hard penalty."""
    t = s.totals[0]
    if t.best_hard == 0 and t.hard > 0:
        return
    first_feasible = t.hard == 0 and t.best_hard != 0
    better = t.best_hard < 0 or cost - t.best_cost < t.hard_penalty * (t.best_hard - t.hard)
    if not (better or first_feasible):
        return
    t.best_cost, t.best_hard = cost, t.hard
    t.best_iteration = t.iteration
    best, room = s.best, s.room
    for e in range(len(best)):
        best[e] = room[e]

    # A point replaces the one before it unless the iteration count has grown by 2% since.
    # The first feasible point always stays.
    if first_feasible:
        t.first_feasible = t.iteration
        t.traced, t.trace_until = t.traced + 1, -1
    elif t.traced == 0 or t.iteration > t.trace_until:
        t.traced, t.trace_until = t.traced + 1, t.iteration + t.iteration // 50
    s.trace[t.traced - 1, 0] = t.iteration
    s.trace[t.traced - 1, 1] = t.best_cost
    s.trace[t.traced - 1, 2] = t.best_hard
