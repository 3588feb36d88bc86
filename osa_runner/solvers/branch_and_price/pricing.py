"""Each room's cheapest filling at given prices: a knapsack, solved exactly in integers.

A filling takes at most one option from each cluster (see `links`). Dynamic programming adds one
cluster at each stage. A filling of a single entity pays nothing for sharing, so those are tried
apart.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.fillings import (
    FILLING_COSTS,
    FillingCosts,
    inner_cost,
    space_cost,
)
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.program import Indices
from osa_runner.solvers.branch_and_price.region import BANNED, LEAST, MOST, UNLIMITED
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.core.jit import helper, inline, kernel
from osa_runner.solvers.core.state import array_of

SCALE = 2**16
"""Prices are in units of one term divided by this."""

MARGIN = 8
"""A region may limit a room's load up to this many steps beyond its capacity."""

EXTRA_COLUMNS = 2
"""A table has a column for each step up to the capacity or limit, one for 0, and one beyond."""


class Knapsacks(NamedTuple):
    """The options, and pricing's working space. Loads are in multiples of `Terms.step`."""

    cluster: Ints
    member_start: Ints
    member: Indices
    load: Ints
    may_share: Flags
    """Whether the option may share a room with others."""
    sharing: Ints
    own_cost: Ints
    """This is the cost of the option's inner links, or BANNED."""
    usable_start: Ints
    usable: Indices
    """The options that a room may take are listed here, from its `usable_start` on."""
    price: Ints
    """This is each option's price in the room that is being solved."""
    taken: Indices
    """These are the options that are in that room's table."""
    stage_start: Ints
    """Each stage's options start here in `taken`."""
    table: Ints
    """It has a row for each stage and a column for each load; see `_completion_cost`."""


class Cheapest(NamedTuple):
    """Each room's cheapest filling."""

    value: Ints
    members: Flags
    single_room: Ints
    """Alone, each entity has its lowest reduced cost in this room."""
    single_reduced: Ints
    """This is that reduced cost."""


class Pricer:
    """After `solve`, `cheapest` describes every room's cheapest filling."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        members, options = links.option_members, len(links.option_cluster)
        widest = int(terms.capacity.max()) // terms.step + MARGIN + EXTRA_COLUMNS
        self._knapsacks = Knapsacks(
            cluster=links.option_cluster,
            member_start=links.member_start,
            member=links.member,
            load=members @ terms.area // terms.step,
            may_share=(members & terms.alone).sum(axis=1) == 0,
            sharing=members @ terms.sharing * SCALE,
            own_cost=np.zeros(options, np.int64),
            usable_start=np.zeros(m + 1, np.int64),
            usable=np.zeros(m * options + 1, np.uint32),
            price=np.zeros(options, np.int64),
            taken=np.zeros(options, np.uint32),
            stage_start=np.zeros(n + 1, np.int64),
            table=np.zeros((n + 1) * widest, np.int64),
        )
        self.cheapest = Cheapest(
            np.zeros(m, np.int64), np.zeros((m, n), np.bool_), *np.zeros((2, n), np.int64)
        )
        self.cells_filled = self.options_priced = 0
        """These are measures of the work done so far."""
        self._no_surcharges = np.zeros((0, 0), np.int64)

    def enter(self, costs: FillingCosts) -> None:
        """Price within this subproblem from now on."""
        self._costs = costs
        _list_usable(self._knapsacks, costs)

    def solve(self, price: Ints, of_room: Ints) -> None:
        """`price` has the shape (entities, rooms). `of_room` serves only for reduced costs."""
        where = self._knapsacks, self._costs
        self.cells_filled += _solve(*where, price, of_room, self.cheapest, self._no_surcharges)
        self.options_priced += int(self._knapsacks.usable_start[-1])

    def surcharges(self, price: Ints) -> Ints:
        """Solve, and bound how much more each room costs with each entity than its `value`."""
        surcharge = np.full_like(price, BANNED)
        _solve(
            self._knapsacks,
            self._costs,
            price,
            np.zeros_like(self.cheapest.value),
            self.cheapest,
            surcharge,
        )
        return surcharge - self.cheapest.value


@inline
def _span(knapsacks: Knapsacks, option: int) -> slice:
    """Return where the option's entities are in `member`."""
    return slice(knapsacks.member_start[option], knapsacks.member_start[option + 1])


@inline
def _scaled(cost: int) -> int:
    return BANNED if cost == BANNED else cost * SCALE


@inline
def _slope(costs: FillingCosts) -> int:
    """Return the price of one more step of load in an overused room."""
    return costs.step * costs.overuse * SCALE


@inline
def _completion_cost(knapsacks: Knapsacks, slope: int, stage: int, width: int, load: int) -> int:
    """Return the least cost of completing `load` from the first `stage` clusters.

    The table's last column is past the capacity and the limits, and beyond it cost is linear.
    """
    beyond = max(0, load - width + 1)
    return int(knapsacks.table[np.uint64(stage * width + load - beyond)] + beyond * slope)


@inline
def _add_option(knapsacks: Knapsacks, slope: int, stage: int, width: int, option: int) -> None:
    """Lower the row after `stage` wherever taking this option is cheaper."""
    table, size = knapsacks.table, knapsacks.load[option]
    price, within = knapsacks.price[option] + knapsacks.sharing[option], max(0, width - size)
    shifted, after = table[stage * width + min(size, width) :], table[(stage + 1) * width :]
    for load in range(within):
        after[load] = min(after[load], price + shifted[load])
    cost, tail = (
        price + _completion_cost(knapsacks, slope, stage, width, within + size),
        after[within:],
    )
    for load in range(width - within):
        tail[load] = min(tail[load], cost + load * slope)


@helper
def _tabulate(knapsacks: Knapsacks, costs: FillingCosts, room: int, width: int) -> int:
    """Fill the table, with a stage for each cluster that is worth taking. Return how many."""
    table, slope = knapsacks.table, _slope(costs)
    for load in range(width):
        table[load] = _scaled(space_cost(costs, room, load))
    stages, taken, cluster = 0, 0, -1
    for option in knapsacks.usable[knapsacks.usable_start[room] : knapsacks.usable_start[room + 1]]:
        if not knapsacks.may_share[option]:
            continue
        price = knapsacks.price[option] + knapsacks.sharing[option]
        excess = max(0, knapsacks.load[option] * costs.step - costs.capacity[room])
        if costs.load_limits[room, LEAST] == 0 and price + excess * costs.overuse * SCALE >= 0:
            continue  # No filling is cheaper with this option than without it.
        if knapsacks.cluster[option] != cluster:
            before, after = table[stages * width :], table[(stages + 1) * width :]
            for load in range(width):
                after[load] = before[load]
            cluster, stages = knapsacks.cluster[option], stages + 1
        _add_option(knapsacks, slope, stages - 1, width, option)
        knapsacks.taken[taken] = option
        knapsacks.stage_start[stages] = taken = taken + 1
    return stages


@helper
def _backtrack(knapsacks: Knapsacks, slope: int, stages: int, width: int, members: Flags) -> None:
    """Mark the members of the filling that has the table's least cost."""
    load = 0
    for stage in range(stages - 1, -1, -1):
        cost = _completion_cost(knapsacks, slope, stage + 1, width, load)
        if cost == _completion_cost(knapsacks, slope, stage, width, load):
            continue
        for place in range(knapsacks.stage_start[stage], knapsacks.stage_start[stage + 1]):
            option = knapsacks.taken[place]
            rest = _completion_cost(knapsacks, slope, stage, width, load + knapsacks.load[option])
            if knapsacks.price[option] + knapsacks.sharing[option] + rest == cost:
                for entity in knapsacks.member[_span(knapsacks, option)]:
                    members[entity] = True
                load += knapsacks.load[option]
                break


_VECTOR, _MATRIX, _INDICES = array_of("i8"), array_of("i8", 2), array_of("u4")
_KNAPSACKS = numba.types.NamedTuple(
    [
        *(_VECTOR, _VECTOR, _INDICES, _VECTOR, array_of("?"), _VECTOR, _VECTOR, _VECTOR),
        *(_INDICES, _VECTOR, _INDICES, _VECTOR, _VECTOR),
    ],
    Knapsacks,
)
CHEAPEST = numba.types.NamedTuple([_VECTOR, array_of("?", 2), _VECTOR, _VECTOR], Cheapest)


@kernel(_KNAPSACKS, FILLING_COSTS)
def _list_usable(knapsacks: Knapsacks, costs: FillingCosts) -> None:
    """Fill in `own_cost`, `usable` and `usable_start`."""
    options, count = np.uint32(len(knapsacks.load)), 0
    for option in range(options):
        knapsacks.own_cost[option] = _scaled(
            inner_cost(costs, knapsacks.member[_span(knapsacks, option)])
        )
    for room in range(np.uint32(len(costs.capacity))):
        for option in range(options):
            usable = knapsacks.own_cost[option] != BANNED
            usable &= knapsacks.load[option] <= costs.load_limits[room, MOST]
            for entity in knapsacks.member[_span(knapsacks, option)]:
                usable &= costs.allowed[entity, room]
            knapsacks.usable[np.uint32(count)] = option
            count += usable
        knapsacks.usable_start[room + 1] = count


@kernel(_KNAPSACKS, FILLING_COSTS, _MATRIX, _VECTOR, CHEAPEST, _MATRIX)
def _solve(
    knapsacks: Knapsacks,
    costs: FillingCosts,
    price: Ints,
    of_room: Ints,
    cheapest: Cheapest,
    surcharge: Ints,
) -> int:
    """Fill in `cheapest`, and `surcharge` unless it is empty. Return how many cells that took."""
    cells = 0
    slope, (value, members, single_room, single_reduced) = _slope(costs), cheapest
    single_reduced[:] = BANNED
    members[:] = False
    for room in range(np.uint32(len(value))):
        usable = knapsacks.usable[knapsacks.usable_start[room] : knapsacks.usable_start[room + 1]]
        single, single_value = np.int64(-1), BANNED
        for option in usable:
            total, inside = knapsacks.own_cost[option], knapsacks.member[_span(knapsacks, option)]
            for entity in inside:
                total += price[entity, room]
            knapsacks.price[option] = total
            if len(inside) == 1:
                total += _scaled(space_cost(costs, room, knapsacks.load[option]))
                if len(surcharge):
                    surcharge[inside[0], room] = total
                if total - of_room[room] < single_reduced[inside[0]]:
                    single_room[inside[0]], single_reduced[inside[0]] = room, total - of_room[room]
                if total < single_value:
                    single, single_value = np.int64(inside[0]), total
        least_load, most_load = costs.load_limits[room, LEAST], costs.load_limits[room, MOST]
        limit = least_load - 1 if most_load == UNLIMITED else most_load
        width = max(costs.capacity[room] // costs.step, limit) + EXTRA_COLUMNS
        stages = _tabulate(knapsacks, costs, room, width)
        cells += stages * width
        value[room] = _completion_cost(knapsacks, slope, stages, width, 0)
        if single >= 0 and single_value < value[room]:
            value[room], members[room, single] = single_value, True
        else:
            _backtrack(knapsacks, slope, stages, width, members[room])
        for option in usable:
            if not len(surcharge):
                break
            if knapsacks.may_share[option]:
                rest = _completion_cost(knapsacks, slope, stages, width, knapsacks.load[option])
                total = knapsacks.price[option] + knapsacks.sharing[option] + rest
                for entity in knapsacks.member[_span(knapsacks, option)]:
                    surcharge[entity, room] = min(surcharge[entity, room], total)
    return cells
