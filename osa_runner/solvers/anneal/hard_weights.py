"""The end of an epoch: the replica is stored, and each hard constraint's weight adapts.

A weight rises while its constraint is broken and falls while it is kept. So the search can pass
through infeasible allocations cheaply, and still ends in feasible ones. All replicas share the
weights. The module `weight_schedule` sets how fast they change.
"""

from __future__ import annotations

from typing import Any

from osa_runner.problem.limits import MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.anneal.workspace import Workspace
from osa_runner.solvers.core.costs import related
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.move_limit import is_limited
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.state import Search

MAX_HARD_WEIGHT = 10 * MAX_WEIGHT * COST_SCALE
"""Times the most constraints that there can be, this still fits in 64 bits."""


@inline
def _adapted(control: Any, weight: int, broken: bool) -> int:
    factor = control.weight_increase if broken else control.weight_decrease
    return int(min(max(int(weight * factor), control.min_weight), MAX_HARD_WEIGHT))


@helper
def end_epoch(search: Search, work: Workspace) -> None:
    """Store the current replica, record it if it is the best, and adapt the weights.

    The objective and the delta bounds are then out of date, so the caller must load a replica.
    """
    control, totals, n = work.control[0], search.totals[0], len(search.entities)
    work.objectives[control.replica] = totals.objective
    surcharge = 0  # The broken hard constraints cost this much beyond the plain hard penalty.
    for e in range(n):
        entity, extra, r = search.entities[e], work.entities[e], search.room[e]
        work.population[control.replica, e] = r
        if entity.alone_hard:
            broken = search.rooms[r].heads > 1
            surcharge += broken * entity.alone_hard * (extra.hard_weight - totals.hard_penalty)
            weight = _adapted(control, extra.hard_weight, broken)
            entity.alone += entity.alone_hard * (weight - extra.hard_weight)
            extra.hard_weight = weight
        for i in range(entity.first_link, entity.end_link):
            link = search.links[i]
            if link.hard:
                broken, before = related(search, link, r) == (link.hard > 0), abs(link.cost)
                # Both of its entities have the link, and only the lower one counts it.
                surcharge += broken * (link.other > e) * (before - totals.hard_penalty)
                weight = _adapted(control, before, broken)
                link.cost = link.hard * weight
                if link.other >= n and link.hard < 0:  # An unplaced entity is not in its room.
                    totals.empty_objective += weight - before
    for index in range(len(search.rooms)):
        room, extra = search.rooms[index], work.rooms[index]
        if room.full_hard:
            broken = room.spare < 0
            surcharge += broken * room.full_hard * (extra.hard_weight - totals.hard_penalty)
            weight = _adapted(control, extra.hard_weight, broken)
            room.full += room.full_hard * (weight - extra.hard_weight)
            extra.hard_weight = weight
    if is_limited(search):
        excess = max(-totals.spare_moves, 0)
        surcharge += excess * (totals.limit_weight - totals.hard_penalty)
        totals.limit_weight = _adapted(control, totals.limit_weight, excess > 0)
    record_cost(search, totals.objective - surcharge - totals.hard_penalty * totals.hard)
