"""The kernel that plans floors: annealing on a building in which each floor is one large room.

Every wanted link asks for a common floor, and an away-from link for different ones. A floor pays
for the square of its load beyond a target, and for having too few rooms of some size. A move takes
a whole cluster of linked entities to another floor, which moves between rooms can do only one
entity at a time, and at great cost.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.workspace import QUANTILES
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.rng import below
from osa_runner.solvers.core.state import (
    FLOAT,
    INDICES,
    INT,
    SAME_FLOOR,
    SEARCH,
    Index,
    Search,
    array_of,
)

MAX_CLUSTER = 64
"""A move takes at most this many entities."""

GROWTH_STEPS = 4
"""Each move draws the chance that its cluster grows along a kept link: 0, 1/4, and so on to 1."""


class FloorPlan(NamedTuple):
    """The state of that annealing."""

    floor: NDArray[np.uint32]
    """Each entity and each room's anchor is on this floor."""
    excess: NDArray[np.float64]
    """This is each floor's load less its target."""
    size_class: NDArray[np.uint32]
    shortage: NDArray[np.int64]
    """Shape (floors, size classes): the entities of that class, less the rooms for them."""
    moving: NDArray[np.int64]
    """The cluster has this many entities of each class."""
    cluster: NDArray[np.uint32]
    in_cluster: NDArray[np.bool_]
    exponential_quantiles: NDArray[np.float32]


_FLOOR_PLAN = numba.types.NamedTuple(
    [
        *(INDICES, array_of("f8"), INDICES, array_of("i8", 2), array_of("i8")),
        *(INDICES, array_of("?"), array_of("f4")),
    ],
    FloorPlan,
)


@inline
def _common_floor_cost(link: Any) -> int:
    """Not sharing a room is no matter of floors."""
    return int(link.cost * ((link.cost < 0) | (link.relation == SAME_FLOOR)))


@inline
def _grow_cluster(search: Search, plan: FloorPlan, e: Index) -> int:
    """List a cluster around `e`, and return its size."""
    chance, size, done = below(search, GROWTH_STEPS + 1), 1, 0
    plan.cluster[0], plan.in_cluster[e] = e, True
    while done < size:
        member = search.entities[plan.cluster[done]]
        for i in range(member.first_link, member.end_link):
            link = search.links[i]
            is_kept = link.cost < 0 and plan.floor[link.other] == plan.floor[e]
            is_new = link.other < len(search.entities) and not plan.in_cluster[link.other]
            if is_kept and is_new and size < MAX_CLUSTER and below(search, GROWTH_STEPS) < chance:
                plan.cluster[size], plan.in_cluster[link.other] = link.other, True
                size += 1
        done += 1
    return size


@inline
def _target_floor(search: Search, plan: FloorPlan, e: Index) -> Index:
    """Choose the floor at the other end of one of `e`'s links, or else any."""
    entity = search.entities[e]
    chosen = entity.first_link + below(search, entity.end_link - entity.first_link + 1)
    if chosen < entity.end_link and plan.floor[search.links[chosen].other] != plan.floor[e]:
        return plan.floor[search.links[chosen].other]
    return np.uint32(below(search, len(plan.excess)))


@inline
def _crowding_change(plan: FloorPlan, floor: Index, added: int) -> float:
    before = float(plan.excess[floor])
    return max(before + added, 0.0) ** 2 - max(before, 0.0) ** 2


@inline
def _shortage_change(plan: FloorPlan, here: Index, there: Index) -> int:
    change = 0
    for i in range(len(plan.moving)):
        one, other, moving = plan.shortage[here, i], plan.shortage[there, i], plan.moving[i]
        change += max(one - moving, 0) - max(one, 0) + max(other + moving, 0) - max(other, 0)
    return change


@kernel(SEARCH, _FLOOR_PLAN, INDICES, FLOAT, FLOAT, INT, INT)
def plan_floors(
    search: Search,
    plan: FloorPlan,
    movable: NDArray[np.uint32],
    temperature: float,
    crowding: float,
    misfit: int,
    moves: int,
) -> None:
    """Try some moves.

    A floor pays `crowding` times the square of its excess, and `misfit` for
    each room that it is short of.
    """
    for _ in range(moves):
        e = movable[below(search, len(movable))]
        here, there = plan.floor[e], _target_floor(search, plan, e)
        if here == there:
            continue
        size, area, delta = _grow_cluster(search, plan, e), 0, 0
        plan.moving[:] = 0
        for f in plan.cluster[:size]:
            plan.moving[plan.size_class[f]] += 1
            area += search.entities[f].area
            for i in range(search.entities[f].first_link, search.entities[f].end_link):
                link = search.links[i]
                if not plan.in_cluster[link.other]:
                    other = plan.floor[link.other]
                    delta += _common_floor_cost(link) * (int(other == there) - int(other == here))
        space = _crowding_change(plan, here, -area) + _crowding_change(plan, there, area)
        delta += misfit * _shortage_change(plan, here, there)
        limit = temperature * plan.exponential_quantiles[below(search, QUANTILES)]
        to = there if delta + crowding * space <= limit else here
        for f in plan.cluster[:size]:
            plan.floor[f], plan.in_cluster[f] = to, False
        plan.excess[here] -= area
        plan.excess[to] += area
        for i in range(len(plan.moving)):
            plan.shortage[here, i] -= plan.moving[i]
            plan.shortage[to, i] += plan.moving[i]
