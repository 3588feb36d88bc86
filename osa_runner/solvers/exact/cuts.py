"""Cuts that tie a link's cost to where its two entities are.

If the link is broken whenever one entity is in a set of rooms R and the other in a set Q, then
`x(first, R) + x(second, Q) - 1 <= broken`. The one form serves every kind of link.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import helper, kernel
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.region import Subproblem
from osa_runner.solvers.exact.simplex import Floats

_LEAST_VIOLATION = 0.02
_SUPPORT = 60
"""The most rooms of one entity that the search for a cut considers: the bits of an integer."""


class Cuts(NamedTuple):
    """Some cuts."""

    link: Ints
    rooms: Flags
    """Shape (cuts, 2, rooms): R and Q."""


def applicable(links: Links, sub: Subproblem, cuts: Cuts) -> Flags:
    """Which cuts are of loose links, and were not made for the opposite of the present rule."""
    first, second = cuts.rooms.argmax(axis=2).T
    result: Flags = sub.loose[cuts.link] & links.breaks[sub.rule[cuts.link], first, second]
    return result


def separate(links: Links, sub: Subproblem, share: Floats, excused: Floats) -> Cuts:
    """For each loose link, a cut that the fractional allocation violates, if one is found."""
    loose = np.flatnonzero(sub.loose)
    ends = np.stack([links.first[loose], links.second[loose]], axis=1)
    rooms, worth = np.zeros((len(loose), 2, share.shape[1]), np.bool_), 1 + excused[loose]
    work = np.zeros((3, _SUPPORT), np.int64)
    _separate(links.breaks, sub.rule[loose], ends, share, worth, rooms, work)
    found = rooms.any(axis=(1, 2))
    return Cuts(loose[found], rooms[found])


@helper
def _support(share: Floats, rooms: Ints) -> int:
    count = 0
    for room in range(len(share)):
        if share[room] > 1e-3 and count < len(rooms):
            rooms[count] = room
            count += 1
    return count


@helper
def _worth(chosen: int, masks: Ints, mine: Ints, my: Floats, yours: Ints, your: Floats) -> float:
    """The left side of the cut whose Q is the `chosen` bits of `yours`, with the largest R."""
    total = 0.0
    for i in range(len(mine)):
        if masks[i] & chosen == chosen:
            total += my[mine[i]]
    for i in range(len(yours)):
        if chosen >> i & 1:
            total += your[yours[i]]
    return total


@helper
def _opposite(breaks: Flags, given: Flags, result: Flags) -> None:
    """The rooms that break the rule with every room in `given`."""
    for other in range(len(result)):
        result[other] = True
    for room in range(len(given)):
        if given[room]:
            for other in range(len(result)):
                result[other] &= breaks[room, other]


_CUBE, _MATRIX = numba.boolean[:, :, ::1], numba.int64[:, ::1]


@kernel(_CUBE, numba.int64[::1], _MATRIX, numba.float64[:, ::1], numba.float64[::1], _CUBE, _MATRIX)
def _separate(
    breaks: Flags, rule: Ints, ends: Ints, share: Floats, worth: Floats, rooms: Flags, work: Ints
) -> None:
    for link in range(len(rule)):
        table, best = breaks[rule[link]], worth[link] + _LEAST_VIOLATION
        for side in range(2):
            my, your, masks = share[ends[link, side]], share[ends[link, 1 - side]], work[2]
            mine, yours = work[0][: _support(my, work[0])], work[1][: _support(your, work[1])]
            for i in range(len(mine)):
                masks[i] = 0
                for j in range(len(yours)):
                    masks[i] |= np.int64(table[mine[i], yours[j]]) << j
            winner = 0
            for seed in range(len(mine)):
                chosen = masks[seed]
                value = _worth(chosen, masks, mine, my, yours, your)
                for i in range(len(mine)):
                    fewer = chosen & masks[i]
                    if fewer and fewer != chosen:
                        other = _worth(fewer, masks, mine, my, yours, your)
                        if other > value:
                            chosen, value = fewer, other
                if value > best:
                    winner, best = chosen, value + 1e-6
            if winner:
                near, far = rooms[link, side], rooms[link, 1 - side]
                for room in range(len(near)):
                    near[room] = False
                for i in range(len(mine)):
                    near[mine[i]] = masks[i] & winner == winner
                _opposite(table, near, far)
                _opposite(table, far, near)
