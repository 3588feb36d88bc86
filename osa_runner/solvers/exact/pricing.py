"""Each room's cheapest filling at given prices: a knapsack, solved exactly in integers."""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import helper, inline, kernel
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.region import BANNED, UNLIMITED, Subproblem
from osa_runner.solvers.exact.terms import Terms

SCALE = 2**16
"""Prices are in units of one term divided by this."""

MARGIN = 8
"""A region may limit a room's load up to this many steps beyond its capacity."""


class Knapsacks(NamedTuple):
    """Pricing's input and working space. Loads are in multiples of `step`."""

    step: int
    overuse: int
    capacity: Ints
    overfull: Ints
    loads: Ints
    option_start: Ints
    member_start: Ints
    member: Ints
    load: Ints
    sociable: Flags
    """Whether the option may share a room with others."""
    own_cost: Ints
    """The option's inner links, or BANNED."""
    sharing: Ints
    price: Ints
    table: Ints
    stages: Ints


class Pricer:
    """After `solve`, the attributes describe every room's cheapest filling."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        members, clusters = links.option_members, len(links.option_start) - 1
        widest = int(terms.capacity.max()) // terms.step + MARGIN + 2
        self._ends = (
            members[:, links.first[links.inner]] + 2 * members[:, links.second[links.inner]]
        )
        self._knapsacks = Knapsacks(
            step=terms.step,
            overuse=terms.overuse * SCALE,
            capacity=terms.capacity,
            overfull=terms.overfull * SCALE,
            loads=np.zeros((m, 2), np.int64),
            option_start=links.option_start,
            member_start=links.member_start,
            member=links.member,
            load=members @ terms.area // terms.step,
            sociable=(members & terms.alone).sum(axis=1) == 0,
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
        charges = sub.charge[np.arange(len(sub.charge)), self._ends]
        banned = charges == BANNED
        cost = np.where(banned, 0, charges).sum(axis=1) * SCALE
        self._knapsacks.own_cost[:] = np.where(banned.any(axis=1), BANNED, cost)
        self._knapsacks.loads[:] = sub.loads

    def solve(self, price: Ints) -> None:
        """`price` has shape (rooms, entities), and is BANNED where the entity may not be."""
        _solve(self._knapsacks, price, self.value, self.members, self.forced)


@inline
def _space(k: Knapsacks, room: int, load: int) -> int:
    if not k.loads[room, 0] <= load <= k.loads[room, 1]:
        return BANNED
    excess = load * k.step - k.capacity[room]
    return int(excess * k.overuse + k.overfull[room]) if excess > 0 else 0


@inline
def _rest(k: Knapsacks, stage: int, width: int, load: int) -> int:
    """The least cost of completing `load` from the first `stage` clusters.

    The table's last column is past the capacity and the limits, and beyond it cost is linear.
    """
    beyond = max(0, load - width + 1)
    return int(k.table[stage * width + load - beyond] + beyond * k.step * k.overuse)


@helper
def _tabulate(k: Knapsacks, room: int, width: int) -> int:
    """Fill the table, with a stage for each cluster that is worth taking. Returns how many."""
    for load in range(width):
        k.table[load] = _space(k, room, load)
    stages, slope = 0, k.step * k.overuse
    for cluster in range(len(k.stages)):
        before, after, begun = k.table[stages * width :], k.table[(stages + 1) * width :], False
        for option in range(k.option_start[cluster], k.option_start[cluster + 1]):
            price, size = k.price[option] + k.sharing[option], k.load[option]
            if not k.sociable[option] or k.price[option] == BANNED or size > k.loads[room, 1]:
                continue
            overuse = max(0, size * k.step - k.capacity[room]) * k.overuse
            if k.loads[room, 0] == 0 and price + overuse >= 0:
                continue
            if not begun:
                begun = True
                for load in range(width):
                    after[load] = before[load]
            within = max(0, width - size)
            shifted, tail = before[min(size, width) :], after[within:]
            for load in range(within):
                after[load] = min(after[load], price + shifted[load])
            cost = price + _rest(k, stages, width, within + size)
            for load in range(width - within):
                tail[load] = min(tail[load], cost + load * slope)
        if begun:
            k.stages[stages] = cluster
            stages += 1
    return stages


@inline
def _take(k: Knapsacks, option: int, members: Flags) -> None:
    for position in range(k.member_start[option], k.member_start[option + 1]):
        members[k.member[position]] = True


@helper
def _trace(k: Knapsacks, stages: int, width: int, members: Flags) -> None:
    load = 0
    for stage in range(stages - 1, -1, -1):
        cost, cluster = _rest(k, stage + 1, width, load), k.stages[stage]
        if cost == _rest(k, stage, width, load):
            continue
        for option in range(k.option_start[cluster], k.option_start[cluster + 1]):
            rest = _rest(k, stage, width, load + k.load[option])
            if k.sociable[option] and k.price[option] + k.sharing[option] + rest == cost:
                _take(k, option, members)
                load += k.load[option]
                break


_I, _B = np.zeros(1, np.int64), np.zeros(1, np.bool_)
_KNAPSACKS = numba.typeof(
    Knapsacks(1, 1, _I, _I, np.zeros((2, 2), np.int64), _I, _I, _I, _I, _B, _I, _I, _I, _I, _I)
)
_MATRIX = numba.int64[:, ::1]


@kernel(_KNAPSACKS, _MATRIX, numba.int64[::1], numba.boolean[:, ::1], _MATRIX)
def _solve(k: Knapsacks, price: Ints, value: Ints, members: Flags, forced: Ints) -> None:
    for room in range(len(value)):
        for entity in range(price.shape[1]):
            members[room, entity], forced[room, entity] = False, BANNED
        for option in range(len(k.price)):
            total = k.own_cost[option]
            for position in range(k.member_start[option], k.member_start[option + 1]):
                part = price[room, k.member[position]]
                total = BANNED if max(total, part) == BANNED else total + part
            k.price[option] = total
        limit = k.loads[room, 0] - 1 if k.loads[room, 1] == UNLIMITED else k.loads[room, 1]
        width = max(k.capacity[room] // k.step, limit) + 2
        stages = _tabulate(k, room, width)
        value[room], single = _rest(k, stages, width, 0), -1
        for option in range(len(k.price)):
            if k.price[option] == BANNED:
                continue
            first, end = k.member_start[option], k.member_start[option + 1]
            least = BANNED
            if end - first == 1:
                least = k.price[option] + _space(k, room, k.load[option])
                if least < value[room]:
                    value[room], single = least, option
            if k.sociable[option]:
                rest = _rest(k, stages, width, k.load[option])
                least = min(least, k.price[option] + k.sharing[option] + rest)
            for position in range(first, end):
                forced[room, k.member[position]] = min(forced[room, k.member[position]], least)
        if single >= 0:
            _take(k, single, members[room])
        else:
            _trace(k, stages, width, members[room])
