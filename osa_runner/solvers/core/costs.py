"""What a room and an entity's links cost. Every delta is made of these.

A delta is the change in the objective that a move would make.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import ADJACENT, SAME_ROOM, Index, Search

NO_MOVE = 2**62
"""The delta of a move that does not exist: worse than any real one."""


@inline
def adjacent(search: Search, r: Index, to: Index) -> bool:
    """Return whether two rooms are neighbours or the same room."""
    room = search.rooms[r]
    if not (room.near >> np.uint64(to & 63)) & np.uint64(1):
        return False
    for i in range(room.first_neighbour, room.end_neighbour):
        if search.neighbours[i] == to:
            return True
    return bool(r == to)


@inline
def related(search: Search, link: Any, r: Index) -> int:
    """Return 1 if the link's relation holds between room `r` and its other end's room, else 0."""
    there = search.room[link.other]
    if link.relation == ADJACENT:
        return int(adjacent(search, r, there))
    same_room, same_floor = r == there, search.rooms[r].floor == search.rooms[there].floor
    return int(same_room | (same_floor & (link.relation != SAME_ROOM)))


@inline
def links_change(search: Search, e: Index, r: Index, to: Index) -> int:
    """Return the change in the cost of `e`'s links if it went from room `r` to room `to`."""
    change = 0
    for i in range(search.entities[e].first_link, search.entities[e].end_link):
        link = search.links[i]
        change += link.cost * (related(search, link, to) - related(search, link, r))
    return change


@inline
def room_change(search: Search, r: Index, area: int, heads: int, alone: int) -> int:
    """Return the change in a room's cost if it gained this area, head count and `alone` cost."""
    room = search.rooms[r]
    spare = room.spare - area
    space = max(spare * FACTOR_SCALE, -spare * search.totals[0].overuse)
    capacity = room.full * (spare < 0)
    sharing = (room.alone + alone) * (room.heads + heads > 1)
    change: int = space + capacity + sharing - room.cost
    return change


@inline
def transfer(search: Search, r: Index, to: Index, area: int, heads: int, alone: int) -> int:
    """Return the change in two rooms' costs if this much passed from room `r` to room `to`."""
    return room_change(search, r, -area, -heads, -alone) + room_change(
        search, to, area, heads, alone
    )


@inline
def room_hard(search: Search, r: Index) -> int:
    """Return how many hard capacity and not-sharing constraints a room breaks now."""
    room = search.rooms[r]
    count: int = room.full_hard * (room.spare < 0) + room.alone_hard * (room.heads > 1)
    return count
