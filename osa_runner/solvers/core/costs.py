"""What a room and an entity's links cost. Every delta is made of these."""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import ADJACENT, SAME_ROOM, Index, Search

NO_MOVE = 2**62
"""The delta of a move that does not exist: worse than any real one."""


@inline
def adjacent(s: Search, a: Index, b: Index) -> bool:
    """Whether two rooms are neighbours or the same room."""
    room = s.rooms[a]
    if not (room.near >> np.uint64(b & 63)) & np.uint64(1):
        return False
    for i in range(room.first_neighbour, room.end_neighbour):
        if s.neighbours[i] == b:
            return True
    return bool(a == b)


@inline
def related(s: Search, link: Any, r: Index) -> int:
    """1 if the link's relation holds between room `r` and the room at its other end, else 0."""
    there = s.room[link.other]
    if link.relation == ADJACENT:
        return int(adjacent(s, r, there))
    same_room, same_floor = r == there, s.rooms[r].floor == s.rooms[there].floor
    return int(same_room | (same_floor & (link.relation != SAME_ROOM)))


@inline
def links_change(s: Search, e: Index, a: Index, b: Index) -> int:
    """The change in what `e`'s links cost, were it to go from room `a` to room `b`."""
    change = 0
    for i in range(s.entities[e].first_link, s.entities[e].end_link):
        link = s.links[i]
        change += link.cost * (related(s, link, b) - related(s, link, a))
    return change


@inline
def room_change(s: Search, r: Index, area: int, heads: int, alone: int) -> int:
    """The change in a room's cost, were it to gain this area, these heads and not-sharing costs."""
    room = s.rooms[r]
    spare = room.spare - area
    space = max(spare * FACTOR_SCALE, -spare * s.totals[0].overuse)
    capacity = room.full * (spare < 0)
    sharing = (room.alone + alone) * (room.heads + heads > 1)
    change: int = space + capacity + sharing - room.cost
    return change


@inline
def transfer(s: Search, r: Index, to: Index, area: int, heads: int, alone: int) -> int:
    """The change in two rooms' costs when this much passes from the first to the second."""
    return room_change(s, r, -area, -heads, -alone) + room_change(s, to, area, heads, alone)


@inline
def room_hard(s: Search, r: Index) -> int:
    """How many hard capacity and not-sharing constraints a room breaks now."""
    room = s.rooms[r]
    count: int = room.full_hard * (room.spare < 0) + room.alone_hard * (room.heads > 1)
    return count
