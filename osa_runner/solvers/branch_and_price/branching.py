"""The branching variables: statements about an allocation that are true (1) or false (0).

They are not columns of the program, but a fractional solution gives each a value from 0 to 1. Each
has a number, which is the same in every region. The module `splitter` chooses among them.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.fillings import Fillings
from osa_runner.solvers.branch_and_price.links import NOT_SAME_ROOM, SAME_FLOOR, Links
from osa_runner.solvers.branch_and_price.master import Master
from osa_runner.solvers.branch_and_price.pricing import MARGIN
from osa_runner.solvers.branch_and_price.program import Floats
from osa_runner.solvers.branch_and_price.region import LEAST, MOST, Region, Subproblem
from osa_runner.solvers.branch_and_price.splits import (
    LinkSplit,
    LoadSplit,
    PlaceSplit,
    PrivateSplit,
    Split,
)
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.branch_and_price.twins import Twins

FRACTIONAL = 0.03
"""A value is fractional if it is further than this from both 0 and 1."""
HUB_LINKS = 6
"""An entity with this many loose links that want others on its floor is a *hub*."""


class VariableKind(IntEnum):
    """What a branching variable states."""

    BROKEN = 0
    """This link is broken."""
    OVERUSED = 1
    """This room is overused."""
    LOAD = 2
    """This room's load is above the threshold."""
    PRIVATE = 3
    """This room goes to an entity that must not share."""
    SIZE = 4
    """The capacity of this entity's room is above the threshold."""
    FLOOR = 5
    """This entity is on this floor."""
    ROOM = 6
    """This entity is in this room."""


class Candidates(NamedTuple):
    """The branching candidates of a node: the variables that its solution leaves fractional."""

    variable: Ints
    value: Floats
    """Each has this value in the solution, from 0 to 1."""
    threshold: Ints
    """A load or a capacity is compared with this. The other kinds do not use it."""


class BranchingVariables:
    """Finds a node's branching candidates, and the split on each of them."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        self._terms, self._links, self._twins = terms, links, Twins(terms)
        self._floors: Flags = np.arange(terms.floor.max() + 1)[:, None] == terms.floor
        # This is the number of variables of each kind, in the order of `VariableKind`.
        sizes = [len(links.rule), m, m, m, n, n * len(self._floors), n * m]
        self._start = np.cumsum([0, *sizes])
        self.kind: Ints = np.repeat(np.arange(len(VariableKind)), sizes)

    def hub_split(self, region: Region, sub: Subproblem, share: Floats) -> Split | None:
        """Split on the likeliest floor of the largest hub, if there is one.

        A hub's cuts are weak, since its group pays nothing while all are spread alike over the
        floors. Deciding its floor replaces them by plain costs, and shrinks the program too.
        """
        links, chosen = self._links, sub.loose & (sub.rule == SAME_FLOOR)
        ends = np.concatenate([links.first[chosen], links.second[chosen]])
        degree = np.bincount(ends, minlength=1)
        if degree[hub := int(degree.argmax())] < HUB_LINKS:
            return None
        possible = (self._floors & sub.allowed[hub]).any(axis=1)
        floor = np.where(possible, np.bincount(self._terms.floor, share[hub]), -1).argmax()
        return PlaceSplit(hub, self._twins.within(region, hub), self._floors[floor])

    def candidates(self, master: Master, fillings: Fillings, share: Floats) -> Candidates:
        """Return the fractional variables."""
        terms, (amount, room, load, _) = self._terms, fillings
        (n, m), floors = share.shape, len(self._floors)
        full = terms.capacity // terms.step
        mean = np.minimum(np.bincount(room, amount * load, m).astype(np.int64), full + MARGIN)
        entity, place = np.divmod(cells := np.flatnonzero(share > 0), m)
        part, capacity = share.ravel()[cells], terms.capacity[place]
        size = np.bincount(entity, part * capacity, n).astype(np.int64)
        values_by_kind = [
            self._breaking(master, fillings),
            np.bincount(room, amount * (load > full[room]), m),
            np.bincount(room, amount * (load > mean[room]), m) * (mean != full),
            np.bincount(place, part * terms.alone[entity], m),
            np.bincount(entity, part * (capacity > size[entity]), n),
            np.bincount(entity * floors + terms.floor[place], part, n * floors),
            share.ravel(),
        ]
        value, threshold = (
            np.concatenate(values_by_kind, dtype=np.float64),
            np.zeros(len(self.kind), np.int64),
        )
        for kind, thresholds in (
            (VariableKind.OVERUSED, full),
            (VariableKind.LOAD, mean),
            (VariableKind.SIZE, size),
        ):
            threshold[self._start[kind] : self._start[kind + 1]] = thresholds
        variable = np.flatnonzero((value > FRACTIONAL) & (value < 1 - FRACTIONAL))
        return Candidates(variable, value[variable], threshold[variable])

    def last_resort(self, region: Region, share: Floats) -> Split | None:
        """Split on the least certain entity's likeliest room. Return None if all are decided."""
        undecided = np.flatnonzero(region.allowed.sum(axis=1) > 1)
        if not len(undecided):
            return None
        within = np.where(region.allowed, share, -1)[undecided]
        least_certain = within.max(axis=1).argmin()
        entity = int(undecided[least_certain])
        rooms = np.arange(share.shape[1]) == within[least_certain].argmax()
        return PlaceSplit(entity, self._twins.within(region, entity), rooms)

    def _breaking(self, master: Master, fillings: Fillings) -> Floats:
        """Return how far the solution breaks each link, or 0 for one that is decided."""
        links, inner, members = self._links, self._links.inner, fillings.members
        both = members[links.first[inner]] & members[links.second[inner]]
        link, filling = np.divmod(np.flatnonzero(both), max(both.shape[1], 1))
        together = np.bincount(link, fillings.amount[filling], len(both))
        breaking = master.broken.copy()
        breaking[inner] = np.where(links.rule[inner] == NOT_SAME_ROOM, together, 1 - together)
        return np.where(master.sub.hard, 0, breaking)

    def split(self, region: Region, variable: int, threshold: int) -> Split | None:
        """Return the split whose down part has the variable at 0, and whose up part has it at 1.

        A solution is only approximate, so it may leave a variable fractional that the region has
        decided. A split on that would lead nowhere, and the result is then None.
        """
        terms, kind = self._terms, int(self.kind[variable])
        index = int(variable - self._start[kind])
        if kind == VariableKind.BROKEN:
            return LinkSplit(index, self._links)
        if kind in (VariableKind.OVERUSED, VariableKind.LOAD):
            is_open = (
                region.load_limits[index, LEAST] <= threshold < region.load_limits[index, MOST]
            )
            return LoadSplit(index, threshold) if is_open else None
        if kind == VariableKind.PRIVATE:
            privacy = terms.alone[region.allowed[:, index]]
            return PrivateSplit(index, terms.alone) if privacy.any() and not privacy.all() else None
        if kind == VariableKind.SIZE:
            entity, rooms = index, terms.capacity > threshold
        elif kind == VariableKind.FLOOR:
            entity, floor = divmod(index, len(self._floors))
            rooms = self._floors[floor]
        else:
            entity, room = divmod(index, len(terms.capacity))
            rooms = np.arange(len(terms.capacity)) == room
        inside = rooms[region.allowed[entity]]
        if inside.all() or not inside.any():
            return None
        return PlaceSplit(entity, self._twins.within(region, entity), rooms)
