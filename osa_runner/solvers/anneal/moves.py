"""The moves of `anneal`, each between two rooms.

Each function lists the entities that would move in `work.movers`, and returns their count and the
change in the two rooms' costs. The delta is that change plus `movers_links_change`. Where the delta
bound already shows that the delta is above `limit`, the function refuses the move with a count of
0.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.anneal.delta_bounds import entity_bound, room_bound
from osa_runner.solvers.anneal.targets import next_in_room
from osa_runner.solvers.anneal.workspace import Workspace
from osa_runner.solvers.core.costs import links_change, transfer
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.move_limit import departures, is_limited, limit_delta
from osa_runner.solvers.core.state import Index, Search


@inline
def add_mover(work: Workspace, count: int, e: Index, to: Index) -> int:
    """Add a mover to the `count` that are listed, and return the new count."""
    mover = work.movers[np.uint32(count)]
    mover.entity, mover.to = e, to
    return count + 1


@inline
def movers_links_change(search: Search, work: Workspace, count: int) -> int:
    """Return the exact change in the cost of the movers' links, and of any limit on moves."""
    change = 0
    for i in range(count):
        mover = work.movers[i]
        mover.source = search.room[mover.entity]
        change += links_change(search, mover.entity, mover.source, mover.to)
        search.room[mover.entity] = mover.to
    for i in range(count):
        search.room[work.movers[i].entity] = work.movers[i].source
    if is_limited(search):
        moves = 0
        for mover in work.movers[:count]:
            moves += departures(search, mover.entity, mover.source, mover.to)
        change += limit_delta(search, moves)
    return change


@inline
def relocate(search: Search, work: Workspace, e: Index, to: Index, limit: int) -> tuple[int, int]:
    """Propose that `e` goes to room `to`."""
    delta = transfer(
        search, search.room[e], to, search.entities[e].area, 1, search.entities[e].alone
    )
    if delta + entity_bound(search, work, e, to) > limit:
        return 0, 0
    return add_mover(work, 0, e, to), delta


@inline
def swap(search: Search, work: Workspace, e: Index, f: Index, limit: int) -> tuple[int, int]:
    """Propose that two entities exchange rooms."""
    r, to, one, other = search.room[e], search.room[f], search.entities[e], search.entities[f]
    delta = transfer(search, r, to, one.area - other.area, 0, one.alone - other.alone)
    if delta + entity_bound(search, work, e, to) + entity_bound(search, work, f, r) > limit:
        return 0, 0
    return add_mover(work, add_mover(work, 0, e, to), f, r), delta


@inline
def two_for_one(search: Search, work: Workspace, e: Index, f: Index, limit: int) -> tuple[int, int]:
    """Propose that `e` and the next entity in its room exchange rooms with `f`."""
    r, to, g = search.room[e], search.room[f], next_in_room(search, e)
    area = search.entities[e].area + search.entities[g].area - search.entities[f].area
    alone = search.entities[e].alone + search.entities[g].alone - search.entities[f].alone
    delta = transfer(search, r, to, area, 1, alone)
    link_bound = (
        work.entities[e].bound_any_move
        + work.entities[g].bound_any_move
        + work.entities[f].bound_any_move
    )
    if (delta + link_bound > limit) | (g == e):
        return 0, 0
    return add_mover(work, add_mover(work, add_mover(work, 0, e, to), g, to), f, r), delta


@inline
def _add_room_of_movers(search: Search, work: Workspace, count: int, r: Index, to: Index) -> int:
    e = search.rooms[r].first
    while e >= 0:
        count = add_mover(work, count, np.uint32(e), to)
        e = search.entities[np.uint32(e)].next
    return count


@inline
def interchange(
    search: Search, work: Workspace, r: Index, to: Index, limit: int
) -> tuple[int, int]:
    """Propose that two rooms exchange everyone in them."""
    one, other = search.rooms[r], search.rooms[to]
    area = (one.capacity - one.spare) - (other.capacity - other.spare)
    delta = transfer(search, r, to, area, one.heads - other.heads, one.alone - other.alone)
    if delta + room_bound(search, work, r, to) + room_bound(search, work, to, r) > limit:
        return 0, 0
    return _add_room_of_movers(
        search, work, _add_room_of_movers(search, work, 0, r, to), to, r
    ), delta


@inline
def take_over(search: Search, work: Workspace, e: Index, to: Index, limit: int) -> tuple[int, int]:
    """Propose that `e` exchanges rooms with everyone in room `to`, and so is alone."""
    r, entity, room = search.room[e], search.entities[e], search.rooms[to]
    area = entity.area - (room.capacity - room.spare)
    delta = transfer(search, r, to, area, 1 - room.heads, entity.alone - room.alone)
    if delta + entity_bound(search, work, e, to) + room_bound(search, work, to, r) > limit:
        return 0, 0
    return _add_room_of_movers(search, work, add_mover(work, 0, e, to), to, r), delta
