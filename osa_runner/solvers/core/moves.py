"""Changing an allocation. Each move has a delta, which changes nothing, and a function to make it.

The objective is only ever changed by a delta, so a wrong delta shows as a disagreement with the
plain evaluator at the end of the run.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.core.costs import links_change, related, room_change, room_hard, transfer
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.state import NOBODY, UNPLACED, Index, Search


@inline
def occupy(s: Search, e: Index, r: Index, sign: int) -> int:
    """Add `e` to room `r`'s sums, or take it out; the change in the room's hard violations."""
    entity, room, before = s.entities[e], s.rooms[r], room_hard(s, r)
    room.cost += room_change(s, r, sign * entity.area, sign, sign * entity.alone)
    room.spare -= sign * entity.area
    room.heads += sign
    room.alone += sign * entity.alone
    room.alone_hard += sign * entity.alone_hard
    return room_hard(s, r) - before


@inline
def enlist(s: Search, e: Index, r: Index) -> None:
    """Put an entity on a room's list."""
    s.entities[e].next, s.rooms[r].first, s.room[e] = s.rooms[r].first, e, r


@inline
def unlist(s: Search, e: Index) -> None:
    """Take an entity off its room's list."""
    r: Index = s.room[e]
    before = s.rooms[r].first
    if before == e:
        s.rooms[r].first = s.entities[e].next
    else:
        while s.entities[np.uint32(before)].next != e:
            before = s.entities[np.uint32(before)].next
        s.entities[np.uint32(before)].next = s.entities[e].next


@inline
def _broken_hard_links(s: Search, e: Index, r: Index) -> int:
    """What `e` in room `r` adds to the hard violations, against `e` unplaced."""
    count = 0
    for i in range(s.entities[e].first_link, s.entities[e].end_link):
        link = s.links[i]
        if link.hard != 0 and s.room[link.other] != UNPLACED:
            count += link.hard * related(s, link, r)
            count += link.hard < 0 and link.other < len(s.entities)
    return count


@helper
def enter(s: Search, e: Index, r: Index) -> None:
    """Put an unplaced entity in a room. The caller changes the objective."""
    s.totals[0].hard += occupy(s, e, r, 1) + _broken_hard_links(s, e, r)
    enlist(s, e, r)


@helper
def leave(s: Search, e: Index) -> None:
    """Take an entity out of its room. The caller changes the objective."""
    s.totals[0].hard += occupy(s, e, s.room[e], -1) - _broken_hard_links(s, e, s.room[e])
    unlist(s, e)
    s.room[e] = UNPLACED


@helper
def clear(s: Search) -> None:
    """Empty every room."""
    for e in range(len(s.entities)):
        s.room[e] = UNPLACED
    for r in range(len(s.rooms)):
        room = s.rooms[r]
        room.spare, room.cost, room.first = room.capacity, room.capacity * FACTOR_SCALE, NOBODY
        room.heads = room.alone = room.alone_hard = 0
    totals = s.totals[0]
    totals.objective, totals.hard = totals.empty_objective, totals.empty_hard


@inline
def place_delta(s: Search, e: Index, r: Index) -> int:
    """For an unplaced entity. A constraint on two entities counts once both are placed."""
    entity = s.entities[e]
    delta = room_change(s, r, entity.area, 1, entity.alone)
    for i in range(entity.first_link, entity.end_link):
        link = s.links[i]
        if s.room[link.other] != UNPLACED:
            delta += link.cost * related(s, link, r)
            if link.other < len(s.entities):
                delta += max(-link.cost, 0)
    return delta


@helper
def place(s: Search, e: Index, r: Index) -> None:
    """Put an unplaced entity in a room."""
    s.totals[0].objective += place_delta(s, e, r)
    enter(s, e, r)


@helper
def load(s: Search, allocation: NDArray[np.uint32]) -> None:
    """Make this the current allocation; it may leave entities `UNPLACED`."""
    clear(s)
    for e in range(len(s.entities)):
        if allocation[e] != UNPLACED:
            place(s, np.uint32(e), allocation[e])


@inline
def relocate_delta(s: Search, e: Index, b: Index) -> int:
    """For moving `e` to room `b`, which is not its own."""
    entity, a = s.entities[e], s.room[e]
    return transfer(s, a, b, entity.area, 1, entity.alone) + links_change(s, e, a, b)


@helper
def relocate(s: Search, e: Index, b: Index, delta: int) -> None:
    """Move `e` to room `b`."""
    leave(s, e)
    enter(s, e, b)
    s.totals[0].objective += delta


@inline
def swap_delta(s: Search, e: Index, f: Index) -> int:
    """For exchanging the rooms of two entities that are in different rooms."""
    a, b = s.room[e], s.room[f]
    area = s.entities[f].area - s.entities[e].area
    alone = s.entities[f].alone - s.entities[e].alone
    delta = transfer(s, b, a, area, 0, alone) + links_change(s, e, a, b)
    s.room[e] = b  # a link between the two must see the first one already moved
    delta += links_change(s, f, b, a)
    s.room[e] = a
    return delta


@helper
def swap(s: Search, e: Index, f: Index, delta: int) -> None:
    """Exchange the rooms of two entities."""
    a, b = s.room[e], s.room[f]
    relocate(s, e, b, delta)
    relocate(s, f, a, 0)


@inline
def _shift_room(s: Search, r: Index, to: Index) -> int:
    """Mark room `r`'s entities as being in `to`, one by one; the change in their links' cost."""
    change, e = 0, s.rooms[r].first
    while e >= 0:
        change += links_change(s, np.uint32(e), r, to)
        s.room[np.uint32(e)] = to
        e = s.entities[np.uint32(e)].next
    return change


@helper
def interchange_delta(s: Search, a: Index, b: Index) -> int:
    """For exchanging everyone in two different rooms."""
    one, other = s.rooms[a], s.rooms[b]
    area = (other.capacity - other.spare) - (one.capacity - one.spare)
    heads, alone = other.heads - one.heads, other.alone - one.alone
    delta = transfer(s, b, a, area, heads, alone)
    delta += _shift_room(s, a, b) + _shift_room(s, b, a)
    for r in (a, b):
        e = s.rooms[r].first
        while e >= 0:
            s.room[np.uint32(e)] = r
            e = s.entities[np.uint32(e)].next
    return delta


@helper
def interchange(s: Search, a: Index, b: Index, delta: int) -> None:
    """Exchange everyone in two rooms."""
    staying = s.rooms[b].first
    while s.rooms[a].first >= 0:
        relocate(s, np.uint32(s.rooms[a].first), b, 0)
    while staying >= 0:  # newcomers join a list at its front, so these are b's own
        e, staying = np.uint32(staying), s.entities[np.uint32(staying)].next
        relocate(s, e, a, 0)
    s.totals[0].objective += delta
