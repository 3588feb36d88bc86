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
from osa_runner.solvers.core.move_limit import (
    count_moves,
    departures,
    has_moved,
    is_limited,
    limit_delta,
)
from osa_runner.solvers.core.state import NOBODY, UNPLACED, Index, Search


@inline
def occupy(search: Search, e: Index, r: Index, sign: int) -> int:
    """Add `e` to room `r`'s sums, or take it out if `sign` is -1.

    Return the change in the room's hard violations.
    """
    entity, room, before = search.entities[e], search.rooms[r], room_hard(search, r)
    room.cost += room_change(search, r, sign * entity.area, sign, sign * entity.alone)
    room.spare -= sign * entity.area
    room.heads += sign
    room.alone += sign * entity.alone
    room.alone_hard += sign * entity.alone_hard
    return room_hard(search, r) - before


@inline
def enlist(search: Search, e: Index, r: Index) -> None:
    """Put an entity on a room's list."""
    search.entities[e].next, search.rooms[r].first, search.room[e] = search.rooms[r].first, e, r


@inline
def unlist(search: Search, e: Index) -> None:
    """Take an entity off its room's list."""
    r: Index = search.room[e]
    before = search.rooms[r].first
    if before == e:
        search.rooms[r].first = search.entities[e].next
    else:
        while search.entities[np.uint32(before)].next != e:
            before = search.entities[np.uint32(before)].next
        search.entities[np.uint32(before)].next = search.entities[e].next


@inline
def _broken_hard_links(search: Search, e: Index, r: Index) -> int:
    """What `e` in room `r` adds to the hard violations, against `e` unplaced."""
    count = 0
    for i in range(search.entities[e].first_link, search.entities[e].end_link):
        link = search.links[i]
        if link.hard != 0 and search.room[link.other] != UNPLACED:
            count += link.hard * related(search, link, r)
            # A wanted relation between two entities counts as broken, less 1 above if it holds.
            count += link.hard < 0 and link.other < len(search.entities)
    return count


@helper
def enter(search: Search, e: Index, r: Index) -> None:
    """Put an unplaced entity in a room. The caller changes the objective."""
    search.totals[0].hard += occupy(search, e, r, 1) + _broken_hard_links(search, e, r)
    if is_limited(search):
        count_moves(search, has_moved(search, e, r))
    enlist(search, e, r)


@helper
def leave(search: Search, e: Index) -> None:
    """Take an entity out of its room. The caller changes the objective."""
    search.totals[0].hard += occupy(search, e, search.room[e], -1) - _broken_hard_links(
        search, e, search.room[e]
    )
    if is_limited(search):
        count_moves(search, -has_moved(search, e, search.room[e]))
    unlist(search, e)
    search.room[e] = UNPLACED


@helper
def clear(search: Search) -> None:
    """Empty every room."""
    for e in range(len(search.entities)):
        search.room[e] = UNPLACED
    for r in range(len(search.rooms)):
        room = search.rooms[r]
        room.spare, room.cost, room.first = room.capacity, room.capacity * FACTOR_SCALE, NOBODY
        room.heads = room.alone = room.alone_hard = 0
    totals = search.totals[0]
    totals.objective, totals.hard = totals.empty_objective, totals.empty_hard
    totals.spare_moves = totals.empty_spare_moves


@inline
def place_delta(search: Search, e: Index, r: Index) -> int:
    """Return the delta of putting an unplaced entity in room `r`.

    A constraint on two entities counts once both are placed.
    """
    entity = search.entities[e]
    delta = room_change(search, r, entity.area, 1, entity.alone)
    for i in range(entity.first_link, entity.end_link):
        link = search.links[i]
        if search.room[link.other] != UNPLACED:
            delta += link.cost * related(search, link, r)
            if link.other < len(search.entities):
                # A wanted relation costs its weight, which the line above refunds if it holds.
                delta += max(-link.cost, 0)
    if is_limited(search):
        delta += limit_delta(search, has_moved(search, e, r))
    return delta


@helper
def place(search: Search, e: Index, r: Index) -> None:
    """Put an unplaced entity in a room."""
    search.totals[0].objective += place_delta(search, e, r)
    enter(search, e, r)


@helper
def load(search: Search, allocation: NDArray[np.uint32]) -> None:
    """Make this the current allocation; it may leave entities `UNPLACED`."""
    clear(search)
    for e in range(len(search.entities)):
        if allocation[e] != UNPLACED:
            place(search, np.uint32(e), allocation[e])


@inline
def relocate_delta(search: Search, e: Index, to: Index) -> int:
    """Return the delta of moving `e` to room `to`, which is not its own."""
    entity, r = search.entities[e], search.room[e]
    delta = transfer(search, r, to, entity.area, 1, entity.alone) + links_change(search, e, r, to)
    if is_limited(search):
        delta += limit_delta(search, departures(search, e, r, to))
    return delta


@helper
def relocate(search: Search, e: Index, to: Index, delta: int) -> None:
    """Move `e` to room `to`."""
    leave(search, e)
    enter(search, e, to)
    search.totals[0].objective += delta


@inline
def swap_delta(search: Search, e: Index, f: Index) -> int:
    """Return the delta of exchanging the rooms of two entities in different rooms."""
    r, to = search.room[e], search.room[f]
    area = search.entities[f].area - search.entities[e].area
    alone = search.entities[f].alone - search.entities[e].alone
    delta = transfer(search, to, r, area, 0, alone) + links_change(search, e, r, to)
    search.room[e] = to  # A link between the two must see the first one already moved.
    delta += links_change(search, f, to, r)
    search.room[e] = r
    if is_limited(search):
        delta += limit_delta(search, departures(search, e, r, to) + departures(search, f, to, r))
    return delta


@helper
def swap(search: Search, e: Index, f: Index, delta: int) -> None:
    """Exchange the rooms of two entities."""
    r, to = search.room[e], search.room[f]
    relocate(search, e, to, delta)
    relocate(search, f, r, 0)


@inline
def _shift_room(search: Search, r: Index, to: Index) -> int:
    """Mark room `r`'s entities as being in `to`, and return the change in their links' cost."""
    change, e = 0, search.rooms[r].first
    while e >= 0:
        change += links_change(search, np.uint32(e), r, to)
        search.room[np.uint32(e)] = to
        e = search.entities[np.uint32(e)].next
    return change


@helper
def interchange_delta(search: Search, r: Index, to: Index) -> int:
    """Return the delta of exchanging everyone in two different rooms."""
    one, other = search.rooms[r], search.rooms[to]
    area = (other.capacity - other.spare) - (one.capacity - one.spare)
    heads, alone = other.heads - one.heads, other.alone - one.alone
    delta = transfer(search, to, r, area, heads, alone)
    delta += _shift_room(search, r, to) + _shift_room(search, to, r)
    moves = 0
    for home in (r, to):  # Undo the marks of `_shift_room`.
        e = search.rooms[home].first
        while e >= 0:
            if is_limited(search):
                moves += departures(search, np.uint32(e), home, search.room[np.uint32(e)])
            search.room[np.uint32(e)] = home
            e = search.entities[np.uint32(e)].next
    return delta + limit_delta(search, moves)


@helper
def interchange(search: Search, r: Index, to: Index, delta: int) -> None:
    """Exchange everyone in two rooms."""
    resident = search.rooms[to].first
    while search.rooms[r].first >= 0:
        relocate(search, np.uint32(search.rooms[r].first), to, 0)
    while resident >= 0:  # Newcomers join a list at its front, so none of these is one.
        e, resident = np.uint32(resident), search.entities[np.uint32(resident)].next
        relocate(search, e, r, 0)
    search.totals[0].objective += delta
