"""Cuts that tie a link's cost to where its two entities are.

If the link is broken whenever one entity is in a set of rooms R and the other in a set Q, then
`x(first, R) + x(second, Q) - 1 <= broken`. The one form serves every kind of link.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.program import Floats
from osa_runner.solvers.branch_and_price.region import Subproblem
from osa_runner.solvers.core.jit import helper, kernel

_LEAST_VIOLATION = 0.02
"""A cut is added only if the solution violates it by more than this."""
_LEAST_IMPROVEMENT = 1e-6
"""A cut replaces the best so far only if it is violated by this much more."""
_LEAST_SHARE = 1e-3
"""An entity's support is the rooms in which it has more than this share."""
_MAX_SUPPORT = 60
"""The most rooms of one entity that the search for a cut considers: the bits of an integer."""


class Cuts(NamedTuple):
    """Some cuts."""

    link: Ints
    rooms: Flags
    """Shape (cuts, 2, rooms): R and Q."""


def applicable(links: Links, sub: Subproblem, cuts: Cuts) -> Flags:
    """Mark the cuts of loose links that were not made for the opposite of the present rule."""
    first, second = cuts.rooms.argmax(axis=2).T
    result: Flags = sub.loose[cuts.link] & links.breaks[sub.rule[cuts.link], first, second]
    return result


def separate(links: Links, sub: Subproblem, share: Floats, broken: Floats, known: Cuts) -> Cuts:
    """For each loose link, find a cut that is violated, and more so than the `known` ones."""
    loose = np.flatnonzero(sub.loose)
    ends = np.stack([links.first[loose], links.second[loose]], axis=1)
    rooms, right_side = np.zeros((len(loose), 2, share.shape[1]), np.bool_), 1 + broken
    _raise_to_left_sides(*known, links.first, links.second, share, right_side)
    work = np.zeros((3, _MAX_SUPPORT), np.int64)
    _separate(links.breaks, sub.rule[loose], ends, share, right_side[loose], rooms, work)
    found = rooms.any(axis=(1, 2))
    return Cuts(loose[found], rooms[found])


@helper
def _support(share: Floats, rooms: Ints) -> int:
    """List the rooms in which an entity has a share, and return how many there are."""
    count = 0
    for room in range(len(share)):
        if share[room] > _LEAST_SHARE and count < len(rooms):
            rooms[count] = room
            count += 1
    return count


@helper
def _left_side(
    chosen: int,
    masks: Ints,
    rooms_here: Ints,
    share_here: Floats,
    rooms_there: Ints,
    share_there: Floats,
) -> float:
    """Return the left side of the cut whose Q is the `chosen` of `rooms_there`, with the most R."""
    total = 0.0
    for i in range(len(rooms_here)):
        if masks[i] & chosen == chosen:
            total += share_here[rooms_here[i]]
    for i in range(len(rooms_there)):
        if chosen >> i & 1:
            total += share_there[rooms_there[i]]
    return total


@helper
def _opposite(breaks: Flags, given: Flags, result: Flags) -> None:
    """Set `result` to the rooms that break the rule with every room in `given`."""
    for other in range(len(result)):
        result[other] = True
    for room in range(len(given)):
        if given[room]:
            for other in range(len(result)):
                result[other] &= breaks[room, other]


_CUBE, _MATRIX = numba.boolean[:, :, ::1], numba.int64[:, ::1]


_VECTOR = numba.int64[::1]


@kernel(_VECTOR, _CUBE, _VECTOR, _VECTOR, numba.float64[:, ::1], numba.float64[::1])
def _raise_to_left_sides(
    link: Ints, rooms: Flags, first: Ints, second: Ints, share: Floats, level: Floats
) -> None:
    """Raise each link's `level` to the largest left side among its cuts."""
    for cut in range(len(link)):
        one, other, total = share[first[link[cut]]], share[second[link[cut]]], 0.0
        for room in range(len(one)):
            total += one[room] * rooms[cut, 0, room] + other[room] * rooms[cut, 1, room]
        level[link[cut]] = max(level[link[cut]], total)


@kernel(_CUBE, numba.int64[::1], _MATRIX, numba.float64[:, ::1], numba.float64[::1], _CUBE, _MATRIX)
def _separate(
    breaks: Flags,
    rule: Ints,
    ends: Ints,
    share: Floats,
    right_side: Floats,
    rooms: Flags,
    work: Ints,
) -> None:
    """Search greedily for each link's most violated cut, and write its R and Q to `rooms`.

    Bit j of `masks[i]` says that the link is broken with one end in `rooms_here[i]` and the other
    in `rooms_there[j]`. Q starts as one mask, and is intersected with others while that raises the
    left side. R and Q are then widened to all the rooms for which the cut stays valid.
    """
    for link in range(len(rule)):
        table, best = breaks[rule[link]], right_side[link] + _LEAST_VIOLATION
        for side in range(2):
            share_here, share_there = share[ends[link, side]], share[ends[link, 1 - side]]
            rooms_here = work[0][: _support(share_here, work[0])]
            rooms_there = work[1][: _support(share_there, work[1])]
            masks = work[2]
            for i in range(len(rooms_here)):
                masks[i] = 0
                for j in range(len(rooms_there)):
                    masks[i] |= np.int64(table[rooms_here[i], rooms_there[j]]) << j
            best_set = 0
            for seed in range(len(rooms_here)):
                chosen = masks[seed]
                value = _left_side(chosen, masks, rooms_here, share_here, rooms_there, share_there)
                for i in range(len(rooms_here)):
                    fewer = chosen & masks[i]
                    if fewer and fewer != chosen:
                        other = _left_side(
                            fewer, masks, rooms_here, share_here, rooms_there, share_there
                        )
                        if other > value:
                            chosen, value = fewer, other
                if value > best:
                    best_set, best = chosen, value + _LEAST_IMPROVEMENT
            if best_set:
                near, far = rooms[link, side], rooms[link, 1 - side]
                for room in range(len(near)):
                    near[room] = False
                for i in range(len(rooms_here)):
                    near[rooms_here[i]] = masks[i] & best_set == best_set
                _opposite(table, near, far)
                _opposite(table, far, near)
