"""A part of the search space, and the simpler problem that is left within it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.exact.links import SAME_FLOOR, SAME_ROOM, Links
from osa_runner.solvers.exact.terms import Terms

BANNED = 2**60
"""The cost of what a hard constraint forbids."""

UNLIMITED = 2**40
"""The most steps in a room with no limit. Only compare it: times a step, it can overflow."""


class Region(NamedTuple):
    """The allocations within `allowed` that keep the `held` links and break the `broken` ones."""

    allowed: Flags
    held: Flags
    broken: Flags
    loads: Ints
    """Shape (rooms, 2): the least and most that each may hold, in multiples of `Terms.step`."""


def everything(terms: Terms, links: Links) -> Region:
    """The region of all feasible allocations."""
    most = np.where(terms.strict, terms.capacity // terms.step, UNLIMITED)
    loads = np.column_stack([np.zeros_like(most), most])
    return Region(terms.allowed, links.hard, np.zeros_like(links.hard), loads)


class Subproblem(NamedTuple):
    """The terms within a region."""

    allowed: Flags
    place: Ints
    """It includes the broken links, and those of which one end is decided."""
    rule: Ints
    hard: Flags
    loose: Flags
    """Links that are in neither `place` nor `charge`, and so need cuts."""
    charge: Ints
    """For each inner link, its cost to a room with neither end, the first, the second, both."""
    loads: Ints


def subproblem(terms: Terms, links: Links, region: Region) -> Subproblem | None:
    """Settle what can be settled. None if that leaves some entity without a room."""
    allowed, place = region.allowed.copy(), terms.place.copy()
    rule, hard = links.rule ^ region.broken, region.held | region.broken
    np.add.at(place, links.first[region.broken], links.weight[region.broken, None])
    loose, changed = ~links.inner, True
    while changed:
        count, some_room = allowed.sum(axis=1), allowed.argmax(axis=1)
        if not count.all():
            return None
        one_floor = ~(allowed & links.breaks[SAME_FLOOR, some_room]).any(axis=1)
        for one, other in (links.first, links.second), (links.second, links.first):
            decided = loose & np.where(rule >= SAME_FLOOR, one_floor[one], count[one] == 1)
            loose = loose & ~decided
            breaks = links.breaks[rule, some_room[one]]
            soft = decided & ~hard
            np.add.at(place, other[soft], breaks[soft] * links.weight[soft, None])
            for link in np.flatnonzero(decided & hard):
                allowed[other[link]] &= ~breaks[link]
        changed = allowed.sum() < count.sum()

    together = rule[links.inner] == SAME_ROOM
    cost = np.where(hard, BANNED, links.weight)[links.inner]
    charge = np.zeros((len(cost), 4), np.int64)
    charge[:, 1] = cost * together
    charge[:, 2] = cost * (together & hard[links.inner])
    charge[:, 3] = cost * ~together
    return Subproblem(allowed, place, rule, hard, loose, charge, region.loads)
