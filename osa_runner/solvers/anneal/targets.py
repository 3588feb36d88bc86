"""Choosing the room or the entity that a proposal is directed at.

One draw of 64 `random_bits` serves a whole proposal. The lowest 12 choose its acceptance limit, and
two fields of 24 choose its target and its entity.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.workspace import (
    ANYWHERE,
    INTERCHANGE,
    RELOCATE,
    REPACK,
    SAME_FLOOR,
    SAME_SIZE,
    Workspace,
)
from osa_runner.solvers.core import state
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.rng import U64, below
from osa_runner.solvers.core.state import Index, Search

SIZE_WINDOW = 24
"""This many rooms or entities, in order of size, count as being of about one size."""

TARGET_BITS, ENTITY_BITS = 16, 40
"""The 24 bits that choose a proposal's target, and the 24 that choose its entity, start here."""


@inline
def index_from_bits(random_bits: Any, shift: int, limit: int) -> Index:
    """Return a whole number below `limit`, from the 24 bits that start at `shift`."""
    return np.uint32((((random_bits >> U64(shift)) & U64(0xFFFFFF)) * U64(limit)) >> U64(24))


@inline
def _pick(random_bits: Any, choices: int) -> Index:
    return index_from_bits(random_bits, TARGET_BITS, choices)


@inline
def next_in_room(search: Search, e: Index) -> Index:
    """Return the entity after `e` on its room's list, going round; `e` itself if it is alone."""
    after = search.entities[e].next
    return np.uint32(after if after >= 0 else search.rooms[search.room[e]].first)


@inline
def _of_similar_size(order: NDArray[np.uint32], rank: Index, random_bits: Any) -> Index:
    width = min(SIZE_WINDOW, len(order))
    first = min(max(np.int64(rank) - width // 2, 0), len(order) - width)
    return order[np.uint32(first + _pick(random_bits, width))]


@inline
def _room_on_floor(work: Workspace, r: Index, random_bits: Any) -> Index:
    chosen = _pick(random_bits, work.rooms[r].floor_size)
    return work.by_floor[np.uint32(work.rooms[r].floor_start + chosen)]


@inline
def _linked_room(search: Search, work: Workspace, e: Index, random_bits: Any) -> Index:
    """Return a room that would satisfy one of the entity's links; its own room if it has none."""
    entity = search.entities[e]
    if entity.end_link == entity.first_link:
        return search.room[e]
    chosen = below(search, entity.end_link - entity.first_link)
    link = search.links[np.uint32(entity.first_link + chosen)]
    there: Index = search.room[link.other]
    if link.cost > 0:  # The relation is forbidden, so nearly any room will do.
        return _pick(random_bits, len(search.rooms))
    if link.relation == state.SAME_FLOOR:
        return _room_on_floor(work, there, random_bits)
    first, end = search.rooms[there].first_neighbour, search.rooms[there].end_neighbour
    if link.relation == state.ADJACENT and end > first:
        return search.neighbours[np.uint32(first + _pick(random_bits, end - first))]
    return there


@inline
def target_room(
    search: Search, work: Workspace, targeting: int, e: Index, random_bits: Any
) -> Index:
    """Choose a room for `e` to go to."""
    if targeting == ANYWHERE:
        return _pick(random_bits, len(search.rooms))
    if targeting == SAME_SIZE:
        return _of_similar_size(work.by_capacity, work.rooms[search.room[e]].rank, random_bits)
    if targeting == SAME_FLOOR:
        return _room_on_floor(work, search.room[e], random_bits)
    return _linked_room(search, work, e, random_bits)


@inline
def target_entity(
    search: Search, work: Workspace, targeting: int, e: Index, random_bits: Any, sharers_only: bool
) -> Index:
    """Choose an entity for `e` to exchange rooms with; `e` itself if there is none."""
    if targeting == ANYWHERE:
        if sharers_only:
            return work.sharers[_pick(random_bits, len(work.sharers))]
        return _pick(random_bits, len(search.entities))
    if targeting == SAME_SIZE:
        return _of_similar_size(work.by_size, work.entities[e].rank, random_bits)
    if targeting == SAME_FLOOR:
        to = _room_on_floor(work, search.room[e], random_bits)
    else:
        to = _linked_room(search, work, e, random_bits)
    return occupant(search, to, e)


@inline
def occupant(search: Search, r: Index, e: Index) -> Index:
    """Choose one of the entities in room `r`; `e` if it is empty."""
    room = search.rooms[r]
    if room.heads == 0:
        return e
    f = np.uint32(room.first)
    for _ in range(below(search, room.heads)):
        f = np.uint32(search.entities[f].next)
    return f


@inline
def choose_move(
    search: Search,
    work: Workspace,
    shape: int,
    targeting: int,
    needs_sharer: bool,
    random_bits: Any,
) -> tuple[Index, Index, Index]:
    """Return an entity, its partner, which a shape that has none ignores, and the room to go to."""
    if needs_sharer:
        e = work.sharers[index_from_bits(random_bits, ENTITY_BITS, len(work.sharers))]
    else:
        e = index_from_bits(random_bits, ENTITY_BITS, len(search.entities))
    if (shape == RELOCATE) | (shape == INTERCHANGE):
        return e, e, target_room(search, work, targeting, e, random_bits)
    f = target_entity(search, work, targeting, e, random_bits, shape == REPACK)
    return e, f, search.room[f]
