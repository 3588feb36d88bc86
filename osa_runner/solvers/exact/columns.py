"""The rows and columns of the master program, and writing a filling as a column.

    columns:      shortfall  unused   slack    surplus   broken   fillings
    one for each: entity     room     cut      entity    link

    entity rows   +1                           -1                 1 if it is a member       = 1
    room rows                +1                                   1 if it is the room       = 1
    cut rows                          +1                 -1       its ends in R and in Q    = 1

The first three blocks are a unit column for each row, as `simplex` requires. An entity's shortfall
costs `centre + radius` and its surplus `radius - centre`, which keeps its dual within that box.
Leaving a room unused is free unless the room has a least load. A link's column costs its weight,
and has an entry in each of that link's cuts.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.state import FLOAT, INT, array_of
from osa_runner.solvers.exact.region import BANNED, FIRST_ONLY, SECOND_ONLY
from osa_runner.solvers.exact.simplex import PROGRAM, Program


class Layout:
    """Where each block of rows and of columns lies. A row's unit column has the row's number."""

    def __init__(self, entities: int, rooms: int, cuts: int, links: int) -> None:
        self.rows = entities + rooms + cuts
        self.entity_rows = slice(0, entities)
        self.room_rows = slice(entities, entities + rooms)
        self.cut_rows = slice(entities + rooms, self.rows)
        self.first_filling = self.rows + entities + links
        self.surplus_columns = slice(self.rows, self.rows + entities)
        self.link_columns = slice(self.rows + entities, self.first_filling)


class FillingCosts(NamedTuple):
    """What decides a filling's cost within one subproblem. Costs are in terms."""

    place: Ints
    """Shape (rooms, entities): the cost of the entity's being in the room, or BANNED."""
    area: Ints
    sharing: Ints
    """Each entity costs this much more if it is not alone."""
    capacity: Ints
    overfull: Ints
    """Each room costs this much more if it is overused at all."""
    overuse: int
    """A unit of overused area costs this much."""
    least_load: Ints
    """The area in each room must be from this to `most_load`."""
    most_load: Ints
    inner_ends: Ints
    """Shape (inner links, 2): the link's two entities."""
    inner_cost: Ints
    """This is `Subproblem.inner_cost`."""


_VECTOR, _MATRIX = array_of("i8"), array_of("i8", 2)
_FILLING_COSTS = numba.types.NamedTuple(
    [_MATRIX, _VECTOR, _VECTOR, _VECTOR, _VECTOR, INT, _VECTOR, _VECTOR, _MATRIX, _MATRIX],
    FillingCosts,
)


@kernel(PROGRAM, INT, _VECTOR, array_of("?", 2), _FILLING_COSTS, _MATRIX, array_of("?", 3), FLOAT)
def append_fillings(
    program: Program,
    first_column: int,
    rooms: Ints,
    members: Flags,
    costs: FillingCosts,
    cut_ends: Ints,
    cut_rooms: Flags,
    cost_unit: float,
) -> None:
    """Write a column for each filling, which is a room and a row of `members`."""
    room_count, entity_count = costs.place.shape
    for filling in range(len(rooms)):
        room, inside, column = rooms[filling], members[filling], first_column + filling
        end, cost, load, sharing = np.int64(program.start[column]), 0.0, 0, 0
        for entity in range(entity_count):
            if inside[entity]:
                program.row[end], program.value[end] = entity, 1.0
                end += 1
                cost += costs.place[room, entity]
                load += costs.area[entity]
                sharing += costs.sharing[entity]
        if end - program.start[column] > 1:
            cost += sharing
        if not costs.least_load[room] <= load <= costs.most_load[room]:
            cost += BANNED
        if load > costs.capacity[room]:
            cost += costs.overfull[room] + (load - costs.capacity[room]) * costs.overuse
        for link in range(len(costs.inner_ends)):
            first, second = costs.inner_ends[link, 0], costs.inner_ends[link, 1]
            present = FIRST_ONLY * inside[first] + SECOND_ONLY * inside[second]
            cost += costs.inner_cost[link, present]

        program.row[end], program.value[end] = entity_count + room, 1.0
        end += 1
        for cut in range(len(cut_ends)):
            count = np.int64(inside[cut_ends[cut, 0]] and cut_rooms[cut, 0, room])
            count += np.int64(inside[cut_ends[cut, 1]] and cut_rooms[cut, 1, room])
            if count:
                program.row[end], program.value[end] = entity_count + room_count + cut, count
                end += 1
        program.start[column + 1], program.banned[column] = end, cost >= BANNED
        program.cost[column] = cost / cost_unit if cost < BANNED else 0.0
        program.basic[column], program.edge[column], program.reduced[column] = False, 0.0, 0.0
