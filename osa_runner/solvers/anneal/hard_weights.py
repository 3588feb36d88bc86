"""The end of a replica's turn: each hard constraint's weight adapts, and the next replica starts.

A weight rises while its constraint is broken and falls while it is kept. So the search can pass
through infeasible allocations cheaply, and still ends in feasible ones.
"""

from __future__ import annotations

from typing import Any

from osa_runner.problem.limits import MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.anneal.workspace import Aids
from osa_runner.solvers.core.costs import related
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.state import Search

HEAVIEST = 10 * MAX_WEIGHT * COST_SCALE
"""Times the most constraints that there can be, this still fits in 64 bits."""


@inline
def _adapted(control: Any, weight: int, broken: bool) -> int:
    factor = control.rise if broken else control.fall
    return int(min(max(int(weight * factor), control.lightest), HEAVIEST))


@helper
def end_turn(s: Search, a: Aids) -> None:
    """Put the current replica away and adapt the weights. The caller reloads a replica."""
    control, totals, n = a.control[0], s.totals[0], len(s.entities)
    a.objectives[control.replica] = totals.objective
    surcharge = 0  # what the broken hard constraints cost now, beyond the plain hard penalty
    for e in range(n):
        entity, aid, r = s.entities[e], a.entities[e], s.room[e]
        a.population[control.replica, e] = r
        if entity.alone_hard:
            broken = s.rooms[r].heads > 1
            surcharge += broken * entity.alone_hard * (aid.weight - totals.hard_penalty)
            weight = _adapted(control, aid.weight, broken)
            entity.alone += entity.alone_hard * (weight - aid.weight)
            aid.weight = weight
        for i in range(entity.first_link, entity.end_link):
            link = s.links[i]
            if link.hard:
                broken, before = related(s, link, r) == (link.hard > 0), abs(link.cost)
                surcharge += broken * (link.other > e) * (before - totals.hard_penalty)
                weight = _adapted(control, before, broken)
                link.cost = link.hard * weight
                if link.other >= n and link.hard < 0:
                    totals.empty_objective += weight - before
    for index in range(len(s.rooms)):
        room, aid = s.rooms[index], a.rooms[index]
        if room.full_hard:
            surcharge += (room.spare < 0) * room.full_hard * (aid.weight - totals.hard_penalty)
            weight = _adapted(control, aid.weight, room.spare < 0)
            room.full += room.full_hard * (weight - aid.weight)
            aid.weight = weight
    record_cost(s, totals.objective - surcharge - totals.hard_penalty * totals.hard)
