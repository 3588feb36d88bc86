"""Moving an entity while keeping every hope up to date."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.workspace import Aids
from osa_runner.solvers.core.costs import related
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.moves import enlist, load, occupy, unlist
from osa_runner.solvers.core.state import ADJACENT, SAME_FLOOR, Index, Search


@inline
def hope(s: Search, a: Aids, e: Index, to: Index) -> int:
    """For moving one entity to that room."""
    same_floor = s.rooms[s.room[e]].floor == s.rooms[to].floor
    return int(a.entities[e].within if same_floor else a.entities[e].across)


@inline
def room_hope(s: Search, a: Aids, r: Index, to: Index) -> int:
    """For moving all of room `r` to that room."""
    return int(a.rooms[r].within if s.rooms[r].floor == s.rooms[to].floor else a.rooms[r].across)


@inline
def _count(s: Search, a: Aids, e: Index, r: Index, sign: int, both_ends: bool) -> int:
    """Add the hopes of `e` in room `r`, or take them out. Returns its links' signed hard count."""
    within = across = at_best = room_within = room_across = hard = 0
    for i in range(s.entities[e].first_link, s.entities[e].end_link):
        link = s.links[i]
        holds, there = related(s, link, r), s.room[link.other]
        # A broken link might be mended. A wanted one that holds is lost, unless it is adjacency.
        gain = sign * min(0, link.cost * (1 - 2 * holds))
        far = gain + sign * max(0, -link.cost) * holds * (link.relation != ADJACENT)
        near = far * (link.relation != SAME_FLOOR)
        anchored = link.other >= len(s.entities)
        outside = (there != r) | anchored
        within, across, at_best = within + near, across + far, at_best + gain
        room_within, room_across = room_within + near * outside, room_across + far * outside
        hard += link.hard * holds
        if both_ends:
            other, its_room = a.entities[link.other], a.rooms[there]
            other.within += near
            other.across += far
            other.at_best += gain
            its_room.within += near * (outside ^ anchored)
            its_room.across += far * (outside ^ anchored)
    a.entities[e].within += within
    a.entities[e].across += across
    a.entities[e].at_best += at_best
    a.rooms[r].within += room_within
    a.rooms[r].across += room_across
    return hard


@inline
def move(s: Search, a: Aids, e: Index, to: Index) -> None:
    """Move an entity. The caller changes the objective."""
    r = s.room[e]
    hard = occupy(s, e, r, -1) + occupy(s, e, to, 1)
    s.totals[0].hard += hard - _count(s, a, e, r, -1, True) + _count(s, a, e, to, 1, True)
    unlist(s, e)
    enlist(s, e, to)


@helper
def reload(s: Search, a: Aids, allocation: NDArray[np.uint32]) -> None:
    """Make this the current allocation."""
    load(s, allocation)
    for entity in a.entities:
        entity.within = entity.across = entity.at_best = 0
    for room in a.rooms:
        room.within = room.across = 0
    for e in range(len(s.entities)):
        _count(s, a, np.uint32(e), s.room[e], 1, False)
