"""The moves of `anneal`, each between two rooms.

Each function lists its movers in `a.movers`, and returns their count and the change in the two
rooms' costs. It returns a count of 0 where even its hope cannot bring the delta down to `limit`.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.anneal.delta_bounds import hope, room_hope
from osa_runner.solvers.anneal.targets import mate
from osa_runner.solvers.anneal.workspace import Aids
from osa_runner.solvers.core.costs import links_change, transfer
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import Index, Search


@inline
def listed(a: Aids, count: int, e: Index, to: Index) -> int:
    """Add a mover; the new count."""
    mover = a.movers[np.uint32(count)]
    mover.entity, mover.to = e, to
    return count + 1


@inline
def movers_links_change(s: Search, a: Aids, count: int) -> int:
    """The exact change in the cost of the movers' links."""
    change = 0
    for i in range(count):
        mover = a.movers[i]
        mover.was = s.room[mover.entity]
        change += links_change(s, mover.entity, mover.was, mover.to)
        s.room[mover.entity] = mover.to
    for i in range(count):
        s.room[a.movers[i].entity] = a.movers[i].was
    return change


@inline
def relocate(s: Search, a: Aids, e: Index, to: Index, limit: int) -> tuple[int, int]:
    """One entity goes."""
    delta = transfer(s, s.room[e], to, s.entities[e].area, 1, s.entities[e].alone)
    if delta + hope(s, a, e, to) > limit:
        return 0, 0
    return listed(a, 0, e, to), delta


@inline
def swap(s: Search, a: Aids, e: Index, f: Index, limit: int) -> tuple[int, int]:
    """Two entities trade rooms."""
    r, to, one, other = s.room[e], s.room[f], s.entities[e], s.entities[f]
    delta = transfer(s, r, to, one.area - other.area, 0, one.alone - other.alone)
    if delta + hope(s, a, e, to) + hope(s, a, f, r) > limit:
        return 0, 0
    return listed(a, listed(a, 0, e, to), f, r), delta


@inline
def two_for_one(s: Search, a: Aids, e: Index, f: Index, limit: int) -> tuple[int, int]:
    """An entity and a room-mate trade rooms with a third."""
    r, to, g = s.room[e], s.room[f], mate(s, e)
    area = s.entities[e].area + s.entities[g].area - s.entities[f].area
    alone = s.entities[e].alone + s.entities[g].alone - s.entities[f].alone
    delta = transfer(s, r, to, area, 1, alone)
    at_best = a.entities[e].at_best + a.entities[g].at_best + a.entities[f].at_best
    if (delta + at_best > limit) | (g == e):
        return 0, 0
    return listed(a, listed(a, listed(a, 0, e, to), g, to), f, r), delta


@inline
def _room_listed(s: Search, a: Aids, count: int, r: Index, to: Index) -> int:
    e = s.rooms[r].first
    while e >= 0:
        count = listed(a, count, np.uint32(e), to)
        e = s.entities[np.uint32(e)].next
    return count


@inline
def interchange(s: Search, a: Aids, r: Index, to: Index, limit: int) -> tuple[int, int]:
    """Two rooms trade everyone in them."""
    one, other = s.rooms[r], s.rooms[to]
    area = (one.capacity - one.spare) - (other.capacity - other.spare)
    delta = transfer(s, r, to, area, one.heads - other.heads, one.alone - other.alone)
    if delta + room_hope(s, a, r, to) + room_hope(s, a, to, r) > limit:
        return 0, 0
    return _room_listed(s, a, _room_listed(s, a, 0, r, to), to, r), delta
