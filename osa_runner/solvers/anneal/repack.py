"""Repacking two shared rooms: the best of all the ways in which a few entities can change sides."""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.anneal.moves import listed
from osa_runner.solvers.anneal.targets import mate
from osa_runner.solvers.anneal.workspace import REPACKED, Aids
from osa_runner.solvers.core.costs import NO_MOVE, links_change, related, transfer
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import Index, Search

_MASK = 2**REPACKED - 1
_LARGEST = 2**54
"""A cost and a subset share one integer, so the cost is capped; the exact delta follows anyway."""


@inline
def _tabulate(s: Search, a: Aids, count: int, r: Index, to: Index) -> None:
    """For every subset of the movers: its links' change, and the area that leaves room `r`."""
    costs, areas = a.subset_costs, a.subset_areas
    for i in range(count):
        e, goal, half = a.movers[i].entity, a.movers[i].to, np.uint32(1 << i)
        cost = links_change(s, e, s.room[e], goal)
        area = s.entities[e].area if goal == to else -s.entities[e].area
        for subset in range(half):
            costs[np.uint32(half + subset)] = costs[subset] + cost
            areas[np.uint32(half + subset)] = areas[subset] + area
        # Where both ends of a link change sides, it stays as it was, though each end counted it.
        for k in range(s.entities[e].first_link, s.entities[e].end_link):
            link = s.links[k]
            if (s.room[link.other] == r) | (s.room[link.other] == to):
                for j in range(i):
                    if a.movers[j].entity == link.other:
                        change = link.cost * (related(s, link, goal) - related(s, link, s.room[e]))
                        for subset in range(half):
                            costs[np.uint32(half + subset)] -= 2 * change * ((subset >> j) & 1)


@inline
def repack(s: Search, a: Aids, e: Index, f: Index, limit: int, x: Any) -> tuple[int, int]:
    """Like the moves of `shapes`. The random bits `x` break ties."""
    r, to = s.room[e], s.room[f]
    one, other = s.rooms[r], s.rooms[to]
    if one.alone + other.alone > 0 or one.heads + other.heads < 4:
        return 0, 0
    count = 0
    for _ in range(min(one.heads, max(REPACKED // 2, REPACKED - other.heads))):
        count, e = listed(a, count, e, to), mate(s, e)
    for _ in range(min(other.heads, REPACKED - count)):
        count, f = listed(a, count, f, r), mate(s, f)
    _tabulate(s, a, count, r, to)

    overuse, lowest, tie = s.totals[0].overuse, NO_MOVE, np.int64(x) & _MASK
    costs, areas, spare, other_spare = a.subset_costs, a.subset_areas, one.spare, other.spare
    for subset in range(np.uint32(1), np.uint32(1 << count)):
        left, right = spare + areas[subset], other_spare - areas[subset]
        space = max(left * FACTOR_SCALE, -left * overuse)
        space += max(right * FACTOR_SCALE, -right * overuse)
        cost = max(min(costs[subset] + space, _LARGEST), -_LARGEST)
        lowest = min(lowest, (cost << REPACKED) + (subset ^ tie))
    if (lowest >> REPACKED) - one.cost - other.cost > limit:
        return 0, 0

    chosen, kept, heads = (lowest ^ tie) & _MASK, 0, 0
    for i in range(count):
        if (chosen >> i) & 1:
            heads += 1 if a.movers[i].to == to else -1
            kept = listed(a, kept, a.movers[i].entity, a.movers[i].to)
    return kept, transfer(s, r, to, areas[chosen], heads, 0)
