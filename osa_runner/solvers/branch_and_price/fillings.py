"""Lists of fillings, and what a filling costs within a subproblem."""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.program import Floats, Indices
from osa_runner.solvers.branch_and_price.region import BANNED, LEAST, MOST, Subproblem
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import INT, array_of

Packed = NDArray[np.uint16]
"""Fillings one after another: each one's entities, and then its room plus the number of entities.

Those are also the numbers of its rows in the master program.
"""

Singles = NDArray[np.float32]
"""An open node keeps its solution in these, to save memory."""


def pack(rooms: Ints, members: Flags, room_count: int) -> Packed:
    """Pack the fillings that have these rooms and rows of `members`."""
    entities = members.shape[1]
    rows = np.zeros((len(rooms), entities + room_count), np.bool_)
    rows[:, :entities], rows[np.arange(len(rooms)), entities + rooms] = members, True
    return np.nonzero(rows)[1].astype(np.uint16)


class Fillings(NamedTuple):
    """The fillings of a program."""

    amount: Floats
    room: Ints
    load: Ints
    """This is in multiples of `Terms.step`."""
    members: Flags
    """Shape (entities, fillings): whether the entity is in the filling."""


class FillingCosts(NamedTuple):
    """What decides a filling's cost within one subproblem. Costs are in terms."""

    allowed: Flags
    place: Ints
    size: Ints
    """This is each entity's area, in multiples of `step`."""
    step: int
    sharing: Ints
    """Each entity costs this much more if it is not alone."""
    capacity: Ints
    overfull: Ints
    """Each room costs this much more if it is overused at all."""
    overuse: int
    """A unit of overused area costs this much."""
    load_limits: Ints
    end_start: Ints
    end_partner: Ints
    end_cost: Ints
    """These three are as in `Links` and `Subproblem`."""
    inside: Flags
    """This is working space, with False for each entity."""


def filling_costs(terms: Terms, links: Links, sub: Subproblem) -> FillingCosts:
    """Gather them."""
    return FillingCosts(
        allowed=sub.allowed,
        place=sub.place,
        size=terms.area // terms.step,
        step=terms.step,
        sharing=terms.sharing,
        capacity=terms.capacity,
        overfull=terms.overfull,
        overuse=terms.overuse,
        load_limits=sub.load_limits,
        end_start=links.end_start,
        end_partner=links.end_partner,
        end_cost=sub.end_cost,
        inside=np.zeros(len(terms.area), np.bool_),
    )


_VECTOR, _MATRIX = array_of("i8"), array_of("i8", 2)
FILLING_COSTS = numba.types.NamedTuple(
    [
        *(array_of("?", 2), _MATRIX, _VECTOR, INT, _VECTOR, _VECTOR, _VECTOR, INT, _MATRIX),
        *(_VECTOR, _VECTOR, _MATRIX, array_of("?")),
    ],
    FillingCosts,
)


@inline
def inner_cost(costs: FillingCosts, members: Indices) -> int:
    """Return what the inner links cost these entities when they fill a room, or BANNED."""
    total = 0
    for entity in members:
        costs.inside[entity] = True
    for entity in members:
        for end in range(costs.end_start[entity], costs.end_start[entity + 1]):
            together = int(costs.inside[costs.end_partner[end]])
            total = min(total + costs.end_cost[end, together], BANNED)
    for entity in members:
        costs.inside[entity] = False
    return total


@inline
def space_cost(costs: FillingCosts, room: int, load: int) -> int:
    """Return what a room pays for this load, or BANNED if that is outside its limits."""
    if not costs.load_limits[room, LEAST] <= load <= costs.load_limits[room, MOST]:
        return BANNED
    excess = load * costs.step - costs.capacity[room]
    return int(excess * costs.overuse + costs.overfull[room]) if excess > 0 else 0


@inline
def cost_and_load(costs: FillingCosts, room: int, members: Indices) -> tuple[int, int]:
    """Return a filling's cost, which is BANNED or more if it is not allowed, and its load."""
    cost = load = sharing = 0
    allowed = True
    for entity in members:
        allowed &= costs.allowed[entity, room]
        cost += costs.place[entity, room]
        load += costs.size[entity]
        sharing += costs.sharing[entity]
    if not allowed:
        return BANNED, load
    cost += sharing * (len(members) > 1) + inner_cost(costs, members)
    return cost + space_cost(costs, room, load), load
