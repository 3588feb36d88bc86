"""A part of the search space, and the simpler problem that is left within it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.links import NOT_SAME_FLOOR, SAME_FLOOR, SAME_ROOM, Links
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.core.jit import helper, kernel
from osa_runner.solvers.core.state import array_of

BANNED = 2**60
"""The cost of what a hard constraint forbids."""

UNLIMITED = 2**40
"""The most steps in a room with no limit. Only compare it: times a step, it can overflow."""

LEAST, MOST = range(2)
"""These are the columns of `load_limits`."""

APART, TOGETHER = range(2)
"""These are the columns of `end_cost`: whether a filling holds the link's other entity too."""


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
    constant: int
    """This is the weight of the broken links."""
    place: Ints
    """It includes the soft links of which one end is decided."""
    rule: Ints
    """This is what each link demands here: for a broken one, the opposite of its own rule."""
    hard: Flags
    """These links must keep that rule."""
    loose: Flags
    """These links are neither inner nor decided at one end, and so need cuts."""
    end_cost: Ints
    """Shape (ends of inner links, 2): the link's cost to a filling that holds this end."""
    load_limits: Ints


def subproblem(terms: Terms, links: Links, region: Region) -> Subproblem | None:
    """Settle what can be settled. Return None if that leaves some entity without a room.

    An end of a link is *decided* once it has only one room left, or one floor for a rule about
    floors. The link is then a plain ban or cost on the other end's rooms. A certificate's checker
    settles links in the same way, so its format depends on these rules.
    """
    allowed, place, loose = region.allowed.copy(), terms.place.copy(), ~links.inner
    rule, hard = links.rule ^ region.broken, region.held | region.broken
    table = links.first, links.second, rule, hard, links.weight, links.breaks, terms.floor
    if not _settle(*table, allowed, place, loose, np.empty((len(allowed), 2), np.int64)):
        return None

    # Only the filling with a soft link's first entity pays for it. A hard link bans both fillings.
    link = links.end_link
    cost = np.where(hard[link], BANNED, links.weight[link] * links.end_is_first)
    wants_together = rule[link] == SAME_ROOM
    end_cost = np.empty((len(link), 2), np.int64)
    end_cost[:, APART], end_cost[:, TOGETHER] = cost * wants_together, cost * ~wants_together
    constant = int(links.weight[region.broken].sum())
    return Subproblem(allowed, constant, place, rule, hard, loose, end_cost, region.load_limits)


_UNDECIDED = -1


@helper
def _decide(allowed: Flags, floor: Ints, decided: Ints) -> bool:
    """Write an entity's only room, and a room of its only floor. Return whether it has a room."""
    count, lowest, highest, some_room = 0, len(floor), 0, 0
    for room in range(len(floor)):
        count += allowed[room]
        lowest = min(lowest, floor[room] if allowed[room] else len(floor))
        highest = max(highest, floor[room] if allowed[room] else 0)
        some_room = max(some_room, room if allowed[room] else 0)
    decided[0] = some_room if count == 1 else _UNDECIDED
    decided[1] = some_room if lowest == highest else _UNDECIDED
    return count > 0


_VECTOR, _MATRIX, _FLAGS = array_of("i8"), array_of("i8", 2), array_of("?")


@kernel(
    *(_VECTOR, _VECTOR, _VECTOR, _FLAGS, _VECTOR, array_of("?", 3), _VECTOR),
    *(array_of("?", 2), _MATRIX, _FLAGS, _MATRIX),
)
def _settle(
    first: Ints,
    second: Ints,
    rule: Ints,
    hard: Flags,
    weight: Ints,
    breaks: Flags,
    floor: Ints,
    allowed: Flags,
    place: Ints,
    loose: Flags,
    decided: Ints,
) -> bool:
    """Apply the hard links until no more can be, and then charge for the soft ones.

    Where both ends of a soft link are decided, the second pays.
    """
    for entity in range(len(allowed)):
        if not _decide(allowed[entity], floor, decided[entity]):
            return False
    soft_ones = False
    while True:
        banned_more = False
        for link in range(len(rule)):
            about_floors = int(rule[link] == SAME_FLOOR or rule[link] == NOT_SAME_FLOOR)
            room, other = decided[first[link], about_floors], second[link]
            if room == _UNDECIDED:
                room, other = decided[second[link], about_floors], first[link]
            if room == _UNDECIDED or not loose[link] or hard[link] == soft_ones:
                continue
            loose[link], breaking = False, breaks[rule[link], room]
            if soft_ones:
                for there in range(len(floor)):
                    place[other, there] += weight[link] * breaking[there]
                continue
            for there in range(len(floor)):
                allowed[other, there] &= ~breaking[there]
            if not _decide(allowed[other], floor, decided[other]):
                return False
            banned_more = True
        if soft_ones:
            return True
        soft_ones = not banned_more
