"""Choosing where a proposal goes. `x` is 64 random bits, of which each choice uses a few."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.workspace import ANYWHERE, SAME_FLOOR, SAME_SIZE, Aids
from osa_runner.solvers.core import state
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.rng import U64, below
from osa_runner.solvers.core.state import Index, Search

WINDOW = 24
"""How many rooms or entities count as being of about one size."""


@inline
def part(x: Any, shift: int, limit: int) -> Index:
    """A whole number below `limit`, from 24 bits of `x`."""
    return np.uint32((((x >> U64(shift)) & U64(0xFFFFFF)) * U64(limit)) >> U64(24))


@inline
def mate(s: Search, e: Index) -> Index:
    """The next entity in its room, going round; itself if it is alone."""
    after = s.entities[e].next
    return np.uint32(after if after >= 0 else s.rooms[s.room[e]].first)


@inline
def _near(order: NDArray[np.uint32], rank: Index, x: Any) -> Index:
    width = min(WINDOW, len(order))
    first = min(max(np.int64(rank) - width // 2, 0), len(order) - width)
    return order[np.uint32(first + part(x, 16, width))]


@inline
def _on_floor(a: Aids, r: Index, x: Any) -> Index:
    return a.by_floor[np.uint32(a.rooms[r].floor_start + part(x, 16, a.rooms[r].floor_size))]


@inline
def _linked(s: Search, a: Aids, e: Index, x: Any) -> Index:
    """A room that would satisfy one of the entity's links; its own room if it has none."""
    entity = s.entities[e]
    if entity.end_link == entity.first_link:
        return s.room[e]
    link = s.links[np.uint32(entity.first_link + below(s, entity.end_link - entity.first_link))]
    there: Index = s.room[link.other]
    if link.cost > 0:
        return part(x, 16, len(s.rooms))
    if link.relation == state.SAME_FLOOR:
        return _on_floor(a, there, x)
    first, end = s.rooms[there].first_neighbour, s.rooms[there].end_neighbour
    if link.relation == state.ADJACENT and end > first:
        return s.neighbours[np.uint32(first + part(x, 16, end - first))]
    return there


@inline
def aim_at_room(s: Search, a: Aids, aim: int, e: Index, x: Any) -> Index:
    """A room for `e` to go to."""
    if aim == ANYWHERE:
        return part(x, 16, len(s.rooms))
    if aim == SAME_SIZE:
        return _near(a.by_capacity, a.rooms[s.room[e]].rank, x)
    return _on_floor(a, s.room[e], x) if aim == SAME_FLOOR else _linked(s, a, e, x)


@inline
def aim_at_entity(s: Search, a: Aids, aim: int, e: Index, x: Any, sharer: bool) -> Index:
    """An entity for `e` to trade places with; `e` itself if there is none."""
    if aim == ANYWHERE:
        return a.sharers[part(x, 16, len(a.sharers))] if sharer else part(x, 16, len(s.entities))
    if aim == SAME_SIZE:
        return _near(a.by_size, a.entities[e].rank, x)
    room = s.rooms[_on_floor(a, s.room[e], x) if aim == SAME_FLOOR else _linked(s, a, e, x)]
    if room.heads == 0:
        return e
    f = np.uint32(room.first)
    for _ in range(below(s, room.heads)):
        f = np.uint32(s.entities[f].next)
    return f
