"""A part of the search space, and the simpler problem that is left within it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.exact.links import SAME_FLOOR, SAME_ROOM, Links, is_about_floors
from osa_runner.solvers.exact.terms import Terms

BANNED = 2**60
"""The cost of what a hard constraint forbids."""

UNLIMITED = 2**40
"""The most steps in a room with no limit. Only compare it: times a step, it can overflow."""

LEAST, MOST = range(2)
"""These are the columns of `load_limits`."""

NEITHER, FIRST_ONLY, SECOND_ONLY, BOTH = range(4)
"""These are the columns of `inner_cost`: which of a link's two entities a filling holds."""


class Region(NamedTuple):
    """The allocations within `allowed` that keep the `held` links and break the `broken` ones."""

    allowed: Flags
    held: Flags
    broken: Flags
    load_limits: Ints
    """Shape (rooms, 2): the LEAST and MOST that each may hold, in multiples of `Terms.step`."""


def everything(terms: Terms, links: Links) -> Region:
    """Return the region of all feasible allocations."""
    most = np.where(terms.strict, terms.capacity // terms.step, UNLIMITED)
    load_limits = np.column_stack([np.zeros_like(most), most])
    return Region(terms.allowed, links.hard, np.zeros_like(links.hard), load_limits)


class Subproblem(NamedTuple):
    """The terms within a region."""

    allowed: Flags
    place: Ints
    """It includes the broken links, and those of which one end is decided."""
    rule: Ints
    """This is what each link demands here: for a broken one, the opposite of its own rule."""
    hard: Flags
    """These links must keep that rule."""
    loose: Flags
    """These links are in neither `place` nor `inner_cost`, and so need cuts."""
    inner_cost: Ints
    """Shape (inner links, 4): the link's cost to a filling, by which of its ends that holds."""
    load_limits: Ints


def subproblem(terms: Terms, links: Links, region: Region) -> Subproblem | None:
    """Settle what can be settled. Return None if that leaves some entity without a room.

    Once one end of a link has only one room left, or one floor for a rule about floors, the link is
    a plain cost or ban on the other end's rooms. A ban may decide further links, so this repeats.
    """
    allowed, place = region.allowed.copy(), terms.place.copy()
    rule, hard = links.rule ^ region.broken, region.held | region.broken
    np.add.at(place, links.first[region.broken], links.weight[region.broken, None])
    loose, changed, about_floors = ~links.inner, True, is_about_floors(rule)
    while changed:
        count, some_room = allowed.sum(axis=1), allowed.argmax(axis=1)
        if not count.all():
            return None
        one_floor = ~(allowed & links.breaks[SAME_FLOOR, some_room]).any(axis=1)
        for one, other in (links.first, links.second), (links.second, links.first):
            decided = loose & np.where(about_floors, one_floor[one], count[one] == 1)
            loose = loose & ~decided
            breaks = links.breaks[rule, some_room[one]]
            soft = decided & ~hard
            np.add.at(place, other[soft], breaks[soft] * links.weight[soft, None])
            for link in np.flatnonzero(decided & hard):
                allowed[other[link]] &= ~breaks[link]
        changed = allowed.sum() < count.sum()

    # A parted pair is in two fillings. Only the first pays a soft link; a hard one bans both.
    together = rule[links.inner] == SAME_ROOM
    cost = np.where(hard, BANNED, links.weight)[links.inner]
    inner_cost = np.zeros((len(cost), 4), np.int64)
    inner_cost[:, FIRST_ONLY] = cost * together
    inner_cost[:, SECOND_ONLY] = cost * (together & hard[links.inner])
    inner_cost[:, BOTH] = cost * ~together
    return Subproblem(allowed, place, rule, hard, loose, inner_cost, region.load_limits)
