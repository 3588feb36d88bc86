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
from osa_runner.solvers.core.jit import helper, inline, kernel
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.region import (
    BANNED,
    FIRST_ONLY,
    LEAST,
    MOST,
    SECOND_ONLY,
    UNLIMITED,
    Subproblem,
)
from osa_runner.solvers.exact.terms import Terms

SCALE = 2**16
"""Prices are in units of one term divided by this."""

MARGIN = 8
"""A region may limit a room's load up to this many steps beyond its capacity."""

EXTRA_COLUMNS = 2
"""A table has a column for each step up to the capacity or limit, one for 0, and one beyond."""


class Knapsacks(NamedTuple):
    """Pricing's input and working space. Loads are in multiples of `step`."""

    step: int
    overuse: int
    capacity: Ints
    overfull: Ints
    load_limits: Ints
    option_start: Ints
    member_start: Ints
    member: Ints
    load: Ints
    may_share: Flags
    """Whether the option may share a room with others."""
    own_cost: Ints
    """The option's inner links, or BANNED."""
    sharing: Ints
    price: Ints
    """This is each option's price in the room that is being solved."""
    table: Ints
    """It has a row for each stage and a column for each load; see `_completion_cost`."""
    stages: Ints
    """This is the cluster that each stage adds."""


class Pricer:
    """After `solve`, the attributes describe every room's cheapest filling."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        members, clusters = links.option_members, len(links.option_start) - 1
        widest = int(terms.capacity.max()) // terms.step + MARGIN + EXTRA_COLUMNS
        first, second = members[:, links.first[links.inner]], members[:, links.second[links.inner]]
        self._ends = FIRST_ONLY * first + SECOND_ONLY * second
        """Shape (options, inner links): the column of `inner_cost` that applies."""
        self._knapsacks = Knapsacks(
            step=terms.step,
            overuse=terms.overuse * SCALE,
            capacity=terms.capacity,
            overfull=terms.overfull * SCALE,
            load_limits=np.zeros((m, 2), np.int64),
            option_start=links.option_start,
            member_start=links.member_start,
            member=links.member,
            load=members @ terms.area // terms.step,
            may_share=(members & terms.alone).sum(axis=1) == 0,
            own_cost=np.zeros(len(members), np.int64),
            sharing=members @ terms.sharing * SCALE,
            price=np.zeros(len(members), np.int64),
            table=np.zeros((clusters + 1) * widest, np.int64),
            stages=np.zeros(clusters, np.int64),
        )
        self.value: Ints = np.zeros(m, np.int64)
        self.members: Flags = np.zeros((m, n), np.bool_)
        self.forced: Ints = np.zeros((m, n), np.int64)
        """A lower bound on the value of the room's fillings that contain the entity."""

    def enter(self, sub: Subproblem) -> None:
        """Price within this subproblem from now on."""
        link_costs = sub.inner_cost[np.arange(len(sub.inner_cost)), self._ends]
        banned = link_costs == BANNED
        cost = np.where(banned, 0, link_costs).sum(axis=1) * SCALE
        self._knapsacks.own_cost[:] = np.where(banned.any(axis=1), BANNED, cost)
        self._knapsacks.load_limits[:] = sub.load_limits

    def solve(self, price: Ints) -> None:
        """`price` has shape (rooms, entities), and is BANNED where the entity may not be."""
        _solve(self._knapsacks, price, self.value, self.members, self.forced)


@inline
def _space_cost(knapsacks: Knapsacks, room: int, load: int) -> int:
    """Return what a room pays for this load, or BANNED if that is outside its limits."""
    if not knapsacks.load_limits[room, LEAST] <= load <= knapsacks.load_limits[room, MOST]:
        return BANNED
    excess = load * knapsacks.step - knapsacks.capacity[room]
    return int(excess * knapsacks.overuse + knapsacks.overfull[room]) if excess > 0 else 0


@inline
def _completion_cost(knapsacks: Knapsacks, stage: int, width: int, load: int) -> int:
    """Return the least cost of completing `load` from the first `stage` clusters.

    The table's last column is past the capacity and the limits, and beyond it cost is linear.
    """
    beyond = max(0, load - width + 1)
    return int(
        knapsacks.table[stage * width + load - beyond] + beyond * knapsacks.step * knapsacks.overuse
    )


@helper
def _tabulate(knapsacks: Knapsacks, room: int, width: int) -> int:
    """Fill the table, with a stage for each cluster that is worth taking. Returns how many."""
    for load in range(width):
        knapsacks.table[load] = _space_cost(knapsacks, room, load)
    stages, slope = 0, knapsacks.step * knapsacks.overuse
    for cluster in range(len(knapsacks.stages)):
        before, after = knapsacks.table[stages * width :], knapsacks.table[(stages + 1) * width :]
        begun = False
        for option in range(knapsacks.option_start[cluster], knapsacks.option_start[cluster + 1]):
            price, size = (
                knapsacks.price[option] + knapsacks.sharing[option],
                knapsacks.load[option],
            )
            if (
                not knapsacks.may_share[option]
                or knapsacks.price[option] == BANNED
                or size > knapsacks.load_limits[room, MOST]
            ):
                continue
            overuse = max(0, size * knapsacks.step - knapsacks.capacity[room]) * knapsacks.overuse
            if knapsacks.load_limits[room, LEAST] == 0 and price + overuse >= 0:
                continue  # No filling is cheaper with this option than without it.
            if not begun:
                begun = True
                for load in range(width):
                    after[load] = before[load]
            within = max(0, width - size)
            shifted, tail = before[min(size, width) :], after[within:]
            for load in range(within):
                after[load] = min(after[load], price + shifted[load])
            cost = price + _completion_cost(knapsacks, stages, width, within + size)
            for load in range(width - within):
                tail[load] = min(tail[load], cost + load * slope)
        if begun:
            knapsacks.stages[stages] = cluster
            stages += 1
    return stages


@inline
def _take(knapsacks: Knapsacks, option: int, members: Flags) -> None:
    for position in range(knapsacks.member_start[option], knapsacks.member_start[option + 1]):
        members[knapsacks.member[position]] = True


@helper
def _backtrack(knapsacks: Knapsacks, stages: int, width: int, members: Flags) -> None:
    """Mark the members of the filling that has the table's least cost."""
    load = 0
    for stage in range(stages - 1, -1, -1):
        cost, cluster = _completion_cost(knapsacks, stage + 1, width, load), knapsacks.stages[stage]
        if cost == _completion_cost(knapsacks, stage, width, load):
            continue
        for option in range(knapsacks.option_start[cluster], knapsacks.option_start[cluster + 1]):
            rest = _completion_cost(knapsacks, stage, width, load + knapsacks.load[option])
            if (
                knapsacks.may_share[option]
                and knapsacks.price[option] + knapsacks.sharing[option] + rest == cost
            ):
                _take(knapsacks, option, members)
                load += knapsacks.load[option]
                break


_I, _B = np.zeros(1, np.int64), np.zeros(1, np.bool_)
_KNAPSACKS = numba.typeof(
    Knapsacks(1, 1, _I, _I, np.zeros((2, 2), np.int64), _I, _I, _I, _I, _B, _I, _I, _I, _I, _I)
)
_MATRIX = numba.int64[:, ::1]


@kernel(_KNAPSACKS, _MATRIX, numba.int64[::1], numba.boolean[:, ::1], _MATRIX)
def _solve(knapsacks: Knapsacks, price: Ints, value: Ints, members: Flags, forced: Ints) -> None:
    """Fill in each room's `value`, `members` and `forced`, as `Pricer` describes them."""
    for room in range(len(value)):
        for entity in range(price.shape[1]):
            members[room, entity], forced[room, entity] = False, BANNED
        for option in range(len(knapsacks.price)):
            total = knapsacks.own_cost[option]
            for position in range(
                knapsacks.member_start[option], knapsacks.member_start[option + 1]
            ):
                part = price[room, knapsacks.member[position]]
                total = BANNED if max(total, part) == BANNED else total + part
            knapsacks.price[option] = total
        least_load, most_load = (
            knapsacks.load_limits[room, LEAST],
            knapsacks.load_limits[room, MOST],
        )
        limit = least_load - 1 if most_load == UNLIMITED else most_load
        width = max(knapsacks.capacity[room] // knapsacks.step, limit) + EXTRA_COLUMNS
        stages = _tabulate(knapsacks, room, width)
        value[room], single = _completion_cost(knapsacks, stages, width, 0), -1
        for option in range(len(knapsacks.price)):
            if knapsacks.price[option] == BANNED:
                continue
            first, end = knapsacks.member_start[option], knapsacks.member_start[option + 1]
            least = BANNED
            if end - first == 1:
                least = knapsacks.price[option] + _space_cost(
                    knapsacks, room, knapsacks.load[option]
                )
                if least < value[room]:
                    value[room], single = least, option
            if knapsacks.may_share[option]:
                rest = _completion_cost(knapsacks, stages, width, knapsacks.load[option])
                least = min(least, knapsacks.price[option] + knapsacks.sharing[option] + rest)
            for position in range(first, end):
                forced[room, knapsacks.member[position]] = min(
                    forced[room, knapsacks.member[position]], least
                )
        if single >= 0:
            _take(knapsacks, single, members[room])
        else:
            _backtrack(knapsacks, stages, width, members[room])
