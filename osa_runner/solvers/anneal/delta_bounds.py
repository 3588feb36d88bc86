"""Lower bounds on what a move does to the cost of links, kept up to date as entities move.

A move's delta is the change in two rooms' costs, which is quick to find, plus the change in the
movers' links, which is slow. If the first plus a lower bound on the second is above the acceptance
limit, the move is refused without a look at its links. Most are.

A link costs c while its relation holds (h = 1), and nothing while it does not (h = 0). A move
either leaves it as it is or flips it, which changes the cost by c (1 - 2h). So:

1. Any move changes it by at least min(0, c (1 - 2h)): at best, a broken link is mended.
2. If one end goes to another floor, a wanted same-room or same-floor relation that holds is lost
   for certain, which adds -c. Adjacency may survive, since rooms on two floors can be neighbours.
3. If one end goes to another room of its floor, the same is true, except that a same-floor link
   cannot change at all, and so counts as 0.

An entity's three bounds are these, summed over its links. A room's two bounds are 2 and 3 summed
over its entities, without the links among those, which stay as they are when all move together.

In a swap, an interchange or a take-over, a link may join the two sides. It then does not change,
and 2 and 3 give it at most 0: its ends are in different rooms, and are on one floor only if 3
applies. In a two-for-one, room-mates move together, so only 1 is safe.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.anneal.workspace import Workspace
from osa_runner.solvers.core.costs import related
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.move_limit import count_moves, departures, is_limited
from osa_runner.solvers.core.moves import enlist, load, occupy, unlist
from osa_runner.solvers.core.state import ADJACENT, SAME_FLOOR, Index, Search


@inline
def entity_bound(search: Search, work: Workspace, e: Index, to: Index) -> int:
    """Return the bound for moving `e` to room `to`."""
    same_floor = search.rooms[search.room[e]].floor == search.rooms[to].floor
    return int(
        work.entities[e].bound_same_floor if same_floor else work.entities[e].bound_other_floor
    )


@inline
def room_bound(search: Search, work: Workspace, r: Index, to: Index) -> int:
    """Return the bound for moving everyone in room `r` to room `to`."""
    same_floor = search.rooms[r].floor == search.rooms[to].floor
    return int(work.rooms[r].bound_same_floor if same_floor else work.rooms[r].bound_other_floor)


@inline
def _update_bounds(
    search: Search, work: Workspace, e: Index, r: Index, sign: int, both_ends: bool
) -> int:
    """Add to the bounds what `e`'s links give with `e` in room `r`; with a sign of -1, take it out.

    With `both_ends`, do the same for the entity and the room at each link's other end. Return the
    sum of `link.hard` over the links that hold, whose change is the change in hard violations.
    """
    entity_same = entity_other = entity_any = room_same = room_other = hard = 0
    for i in range(search.entities[e].first_link, search.entities[e].end_link):
        link = search.links[i]
        holds, there = related(search, link, r), search.room[link.other]
        any_move = sign * min(0, link.cost * (1 - 2 * holds))  # This is rule 1.
        certain_loss = sign * max(0, -link.cost) * holds * (link.relation != ADJACENT)
        other_floor = any_move + certain_loss  # This is rule 2.
        same_floor = other_floor * (link.relation != SAME_FLOOR)  # This is rule 3.
        anchored = link.other >= len(search.entities)
        left_behind = (there != r) | anchored  # The other end stays if everyone leaves room `r`.
        entity_same += same_floor
        entity_other += other_floor
        entity_any += any_move
        room_same += same_floor * left_behind
        room_other += other_floor * left_behind
        hard += link.hard * holds
        if both_ends:
            partner, its_room = work.entities[link.other], work.rooms[there]
            partner.bound_same_floor += same_floor
            partner.bound_other_floor += other_floor
            partner.bound_any_move += any_move
            entity_elsewhere = left_behind ^ anchored  # An anchor never moves with its room.
            its_room.bound_same_floor += same_floor * entity_elsewhere
            its_room.bound_other_floor += other_floor * entity_elsewhere
    work.entities[e].bound_same_floor += entity_same
    work.entities[e].bound_other_floor += entity_other
    work.entities[e].bound_any_move += entity_any
    work.rooms[r].bound_same_floor += room_same
    work.rooms[r].bound_other_floor += room_other
    return hard


@inline
def move_entity(search: Search, work: Workspace, e: Index, to: Index) -> None:
    """Move an entity and update the bounds. The caller changes the objective."""
    r = search.room[e]
    hard = occupy(search, e, r, -1) + occupy(search, e, to, 1)
    hard -= _update_bounds(search, work, e, r, -1, True)
    hard += _update_bounds(search, work, e, to, 1, True)
    search.totals[0].hard += hard
    if is_limited(search):
        count_moves(search, departures(search, e, r, to))
    unlist(search, e)
    enlist(search, e, to)


@helper
def load_with_bounds(search: Search, work: Workspace, allocation: NDArray[np.uint32]) -> None:
    """Make this the current allocation, and compute the bounds afresh."""
    load(search, allocation)
    for entity in work.entities:
        entity.bound_same_floor = entity.bound_other_floor = entity.bound_any_move = 0
    for room in work.rooms:
        room.bound_same_floor = room.bound_other_floor = 0
    for e in range(len(search.entities)):
        _update_bounds(search, work, np.uint32(e), search.room[e], 1, False)
