"""The rows and columns of the master program, and the kernels that write and read its fillings.

    columns:      broken  fillings
    one for each: link

    entity rows           1 if it is a member      = 1
    room rows             1 if it is the room     <= 1, or = 1 if the room has a least load
    cut rows      -1      its ends in R and in Q  <= 1

A link's column costs its weight, and has an entry in each of that link's cuts.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.cuts import Cuts
from osa_runner.solvers.branch_and_price.fillings import (
    FILLING_COSTS,
    FillingCosts,
    Packed,
    Singles,
    cost_and_load,
)
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.pricing import CHEAPEST, Cheapest
from osa_runner.solvers.branch_and_price.program import PROGRAM, Floats, Program
from osa_runner.solvers.branch_and_price.region import BANNED
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.state import FLOAT, INT, array_of

IMPROVING = 1e-3
"""A filling is added only if it lowers a reduced cost by more than this."""


class CutEnds(NamedTuple):
    """The cuts by entity. Each *end* of a cut adds 1 to its row while it is in some rooms."""

    start: Ints
    """Each entity's ends start here."""
    cut: Ints
    rooms: Flags


def cut_ends(links: Links, cuts: Cuts, entities: int) -> CutEnds:
    """Sort the cuts' ends by entity."""
    entity = np.column_stack([links.first[cuts.link], links.second[cuts.link]]).ravel()
    order = np.argsort(entity, kind="stable")
    start = np.searchsorted(entity[order], np.arange(entities + 1))
    return CutEnds(start, order // 2, cuts.rooms[order // 2, order % 2])


class FillingColumns(NamedTuple):
    """More about each column of the program that is a filling."""

    room: Ints
    load: Ints
    heads: Ints
    """The column's first entries are its members, and it has this many."""


_VECTOR, _PACKED = array_of("i8"), array_of("u2")
CUT_ENDS = numba.types.NamedTuple([_VECTOR, _VECTOR, array_of("?", 2)], CutEnds)
_COLUMNS = numba.types.NamedUniTuple(_VECTOR, 3, FillingColumns)


@inline
def _span(program: Program, about: FillingColumns, column: int) -> slice:
    """Return which entries are the column's members."""
    first = np.int64(program.start[column])
    return slice(first, first + about.heads[column])


@kernel(PROGRAM, _COLUMNS, INT, _PACKED, array_of("f4"), FILLING_COSTS, CUT_ENDS, FLOAT)
def append_fillings(
    program: Program,
    about: FillingColumns,
    column: int,
    packed: Packed,
    amounts: Singles,
    costs: FillingCosts,
    ends: CutEnds,
    cost_unit: float,
) -> int:
    """Write the fillings that are allowed and have space. Return the number of columns."""
    entities, rooms = costs.place.shape
    end, number = np.int64(program.start[column]), 0
    for row in packed:
        program.row[end] = row
        end += 1
        if row < entities:
            continue
        about.room[column] = room = row - entities
        about.heads[column] = end - 1 - program.start[column]
        members = program.row[_span(program, about, column)]
        cost, about.load[column] = cost_and_load(costs, room, members)
        number += 1
        is_full = len(program.row) - end < 2 * (entities + 1) + len(ends.cut)
        if cost >= BANNED or not len(members) or is_full:
            end = np.int64(program.start[column])
            continue
        for entity in members:
            for k in range(ends.start[entity], ends.start[entity + 1]):
                program.row[end] = entities + rooms + ends.cut[k]
                end += ends.rooms[k, room]
        program.cost[column], program.amount[column] = cost / cost_unit, amounts[number - 1]
        program.sign[column], program.reduced[column] = 1.0, 0.0
        program.stride[column] = 1 / (end - program.start[column])
        column += 1
        program.start[column] = end
    return column


@kernel(PROGRAM, _COLUMNS, INT, INT, CHEAPEST, FLOAT, array_of("f8"), _PACKED)
def pack_improving(
    program: Program,
    about: FillingColumns,
    first: int,
    end: int,
    cheapest: Cheapest,
    price_unit: float,
    lowest: Floats,
    packed: Packed,
) -> tuple[int, int]:
    """Pack the fillings that have a lower reduced cost than 0, and than any like them so far.

    Those are each room's cheapest, and each entity's cheapest alone. Return how many there are, and
    their packed length. `lowest` has a 0 for each entity and room, and is working space.
    """
    rooms, entities = cheapest.members.shape
    for column in range(first, end):
        row, reduced = entities + about.room[column], program.reduced[column]
        lowest[row] = min(lowest[row], reduced)
        if about.heads[column] == 1:
            entity = program.row[program.start[column]]
            lowest[entity] = min(lowest[entity], reduced)
    count = length = 0
    for entity in range(entities):
        if cheapest.single_reduced[entity] / price_unit < lowest[entity] - IMPROVING:
            row = entities + cheapest.single_room[entity]
            packed[length], packed[length + 1] = entity, row
            count, length = count + 1, length + 2
            lowest[row] = min(lowest[row], cheapest.single_reduced[entity] / price_unit)
    for room in range(rooms):
        row = entities + room
        if cheapest.value[room] / price_unit - program.mean_dual[row] < lowest[row] - IMPROVING:
            for entity in range(entities):
                packed[length] = entity
                length += cheapest.members[room, entity]
            packed[length] = row
            count, length = count + 1, length + 1
    return count, length


@kernel(PROGRAM, _COLUMNS, _VECTOR, _PACKED)
def pack_columns(program: Program, about: FillingColumns, columns: Ints, packed: Packed) -> None:
    """Write these columns' fillings to `packed`."""
    end = 0
    for column in columns:
        for k in range(about.heads[column] + 1):
            packed[end + k] = program.row[program.start[column] + k]
        end += about.heads[column] + 1


@kernel(PROGRAM, _COLUMNS, INT, array_of("?", 2))
def mark_members(program: Program, about: FillingColumns, first: int, members: Flags) -> None:
    """Mark the entities of the columns from `first` on, each in one column of `members`."""
    for number in range(members.shape[1]):
        for entity in program.row[_span(program, about, first + number)]:
            members[entity, number] = True


@kernel(PROGRAM, _COLUMNS, INT, INT, array_of("f8", 2))
def add_shares(
    program: Program, about: FillingColumns, first: int, end: int, share: Floats
) -> None:
    """Add each of these columns' amounts to its members' shares of its room."""
    for column in range(first, end):
        for entity in program.row[_span(program, about, column)]:
            share[entity, about.room[column]] += program.amount[column]
