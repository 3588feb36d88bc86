"""The branching variables: statements about an allocation that are true (1) or false (0).

They are not columns of the program, but a fractional solution gives each a value from 0 to 1. Each
has a number, which is the same in every region. The module `tree` chooses among them.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.pricing import MARGIN
from osa_runner.solvers.exact.region import LEAST, MOST, Region
from osa_runner.solvers.exact.relaxation import Solved
from osa_runner.solvers.exact.simplex import Floats
from osa_runner.solvers.exact.terms import Terms

_FRACTIONAL = 1e-3
"""A value is fractional if it is further than this from both 0 and 1."""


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
    """Finds a node's branching candidates, and splits its region on one of them."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        self._terms, self._links, self._twin = terms, links, _twins(terms)
        self._floors: Flags = np.arange(terms.floor.max() + 1)[:, None] == terms.floor
        # This is the number of variables of each kind, in the order of `VariableKind`.
        sizes = [len(links.rule), m, m, m, n, n * len(self._floors), n * m]
        self._start = np.cumsum([0, *sizes])
        self.kind: Ints = np.repeat(np.arange(len(VariableKind)), sizes)

    def candidates(self, solved: Solved) -> Candidates:
        """Return the fractional variables; failing those, one of an undecided entity, if any."""
        terms, share, (amount, room, members) = self._terms, solved.share, solved.fillings
        m, load = len(terms.capacity), members @ terms.area // terms.step
        full = terms.capacity // terms.step
        mean = np.minimum(np.bincount(room, amount * load, m).astype(np.int64), full + MARGIN)
        size = (share * terms.capacity).sum(axis=1).astype(np.int64)
        values_by_kind = [
            solved.breaking,
            np.bincount(room, amount * (load > full[room]), m),
            np.bincount(room, amount * (load > mean[room]), m) * (mean != full),
            share[terms.alone].sum(axis=0),
            (share * (terms.capacity > size[:, None])).sum(axis=1),
            np.column_stack([share[:, rooms].sum(axis=1) for rooms in self._floors]).ravel(),
            share.ravel(),
        ]
        value, threshold = np.concatenate(values_by_kind), np.zeros(len(self.kind), np.int64)
        for kind, thresholds in (
            (VariableKind.OVERUSED, full),
            (VariableKind.LOAD, mean),
            (VariableKind.SIZE, size),
        ):
            threshold[self._start[kind] : self._start[kind + 1]] = thresholds
        variable = np.flatnonzero((value > _FRACTIONAL) & (value < 1 - _FRACTIONAL))
        if not len(variable):
            allowed = solved.node.region.allowed
            undecided = allowed & (allowed.sum(axis=1) > 1)[:, None]
            variable = self._start[VariableKind.ROOM] + np.flatnonzero(undecided)
            variable = variable[np.argsort(-value[variable])[:1]]
        return Candidates(variable, value[variable].clip(0, 1), threshold[variable])

    def split(self, region: Region, variable: int, threshold: int) -> tuple[Region, Region]:
        """Return the down child, where the variable is 0, and the up child, where it is 1.

        A best allocation of the region is in one of them.
        """
        terms, kind = self._terms, self.kind[variable]
        index = int(variable - self._start[kind])
        if kind == VariableKind.BROKEN:
            link = np.arange(len(region.held)) == index
            held, broken = region.held | link, region.broken | link
            return region._replace(held=held), region._replace(broken=broken)
        if kind in (VariableKind.OVERUSED, VariableKind.LOAD):
            low, high = region.load_limits.copy(), region.load_limits.copy()
            low[index, MOST] = min(low[index, MOST], threshold)
            high[index, LEAST] = max(high[index, LEAST], threshold + 1)
            return region._replace(load_limits=low), region._replace(load_limits=high)
        down, up = region.allowed.copy(), region.allowed.copy()
        if kind == VariableKind.PRIVATE:
            down[:, index] &= ~terms.alone
            up[:, index] &= terms.alone
        else:
            if kind == VariableKind.SIZE:
                entity, rooms = index, terms.capacity > threshold
            elif kind == VariableKind.FLOOR:
                entity, floor = divmod(index, len(self._floors))
                rooms = self._floors[floor]
            else:
                entity, room = divmod(index, len(terms.capacity))
                rooms = np.arange(len(terms.capacity)) == room
            # If any of its twins is in these rooms, an exchange puts the entity there at no cost.
            # So the up child covers those allocations, and the down child can exclude all twins.
            down[self._interchangeable(region, entity)] &= ~rooms
            up[entity] &= rooms
        return region._replace(allowed=down), region._replace(allowed=up)

    def _interchangeable(self, region: Region, entity: int) -> list[int]:
        """List the entities whose exchange with `entity` maps the region onto itself at no cost."""
        links, state = self._links, region.held + 2 * region.broken

        def decisions(one: int) -> set[tuple[int, ...]]:
            own = (links.first == one) | (links.second == one)
            rows = np.column_stack([links.rule, links.first + links.second - one, state])
            return set(map(tuple, rows[own].tolist()))

        alike = self._twin == self._twin[entity]
        alike &= (region.allowed == region.allowed[entity]).all(axis=1)
        return [e for e in np.flatnonzero(alike).tolist() if decisions(e) == decisions(entity)]


def _twins(terms: Terms) -> Ints:
    """Give two entities one label only if exchanging them changes no allocation's cost."""
    partners: list[set[tuple[int, ...]]] = [set() for _ in terms.area]
    for pair in terms.pairs:
        partners[pair.first].add((pair.kind, pair.second, pair.hard, pair.weight))
        partners[pair.second].add((pair.kind, pair.first, pair.hard, pair.weight))
    own = np.column_stack([terms.area, terms.alone, terms.sharing, terms.place])
    keys = [
        (row.tobytes(), frozenset(partner_set))
        for row, partner_set in zip(own, partners, strict=True)
    ]
    labels: dict[object, int] = {}
    return np.array([labels.setdefault(key, len(labels)) for key in keys], np.int64)
