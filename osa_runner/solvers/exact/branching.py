"""The yes-or-no questions that split a region. Each has a number, the same in every region."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.pricing import MARGIN
from osa_runner.solvers.exact.region import Region
from osa_runner.solvers.exact.relaxation import Solved
from osa_runner.solvers.exact.simplex import Floats
from osa_runner.solvers.exact.terms import Terms

_FRACTIONAL = 1e-3


class Topic(IntEnum):
    """What a question asks."""

    BROKEN = 0
    """Is this link broken?"""
    OVERUSED = 1
    """Is this room overused?"""
    LOAD = 2
    """Is this room's load above the threshold?"""
    PRIVATE = 3
    """Does this room go to an entity that must not share?"""
    SIZE = 4
    """Is the capacity of this entity's room above the threshold?"""
    FLOOR = 5
    """Is this entity on this floor?"""
    ROOM = 6
    """Is this entity in this room?"""


class Candidates(NamedTuple):
    """Questions that a fractional solution leaves open."""

    question: Ints
    yes: Floats
    """How far the solution answers each with yes."""
    threshold: Ints


class Questions:
    """Finds the open questions, and splits a region on one."""

    def __init__(self, terms: Terms, links: Links) -> None:
        n, m = terms.place.shape
        self._terms, self._links, self._twin = terms, links, _twins(terms)
        self._floors: Flags = np.arange(terms.floor.max() + 1)[:, None] == terms.floor
        sizes = [len(links.rule), m, m, m, n, n * len(self._floors), n * m]
        self._start = np.cumsum([0, *sizes])
        self.topic: Ints = np.repeat(np.arange(len(Topic)), sizes)

    def candidates(self, solved: Solved) -> Candidates:
        """The fractional questions; failing those, one about an undecided entity, if any is."""
        terms, share, (amount, room, members) = self._terms, solved.share, solved.fillings
        m, load = len(terms.capacity), members @ terms.area // terms.step
        full = terms.capacity // terms.step
        mean = np.minimum(np.bincount(room, amount * load, m).astype(np.int64), full + MARGIN)
        size = (share * terms.capacity).sum(axis=1).astype(np.int64)
        answers = [
            solved.breaking,
            np.bincount(room, amount * (load > full[room]), m),
            np.bincount(room, amount * (load > mean[room]), m) * (mean != full),
            share[terms.alone].sum(axis=0),
            (share * (terms.capacity > size[:, None])).sum(axis=1),
            np.column_stack([share[:, rooms].sum(axis=1) for rooms in self._floors]).ravel(),
            share.ravel(),
        ]
        yes, threshold = np.concatenate(answers), np.zeros(len(self.topic), np.int64)
        for topic, values in (Topic.OVERUSED, full), (Topic.LOAD, mean), (Topic.SIZE, size):
            threshold[self._start[topic] : self._start[topic + 1]] = values
        question = np.flatnonzero((yes > _FRACTIONAL) & (yes < 1 - _FRACTIONAL))
        if not len(question):
            allowed = solved.node.region.allowed
            undecided = allowed & (allowed.sum(axis=1) > 1)[:, None]
            question = self._start[Topic.ROOM] + np.flatnonzero(undecided)
            question = question[np.argsort(-yes[question])[:1]]
        return Candidates(question, yes[question].clip(0, 1), threshold[question])

    def split(self, region: Region, question: int, threshold: int) -> tuple[Region, Region]:
        """The parts that answer no and yes. A best allocation of the region is in one of them."""
        terms, topic = self._terms, self.topic[question]
        index = int(question - self._start[topic])
        if topic == Topic.BROKEN:
            link = np.arange(len(region.held)) == index
            held, broken = region.held | link, region.broken | link
            return region._replace(held=held), region._replace(broken=broken)
        if topic in (Topic.OVERUSED, Topic.LOAD):
            low, high = region.loads.copy(), region.loads.copy()
            low[index, 1] = min(low[index, 1], threshold)
            high[index, 0] = max(high[index, 0], threshold + 1)
            return region._replace(loads=low), region._replace(loads=high)
        no, yes = region.allowed.copy(), region.allowed.copy()
        if topic == Topic.PRIVATE:
            no[:, index] &= ~terms.alone
            yes[:, index] &= terms.alone
        else:
            if topic == Topic.SIZE:
                entity, rooms = index, terms.capacity > threshold
            elif topic == Topic.FLOOR:
                entity, floor = divmod(index, len(self._floors))
                rooms = self._floors[floor]
            else:
                entity, room = divmod(index, len(terms.capacity))
                rooms = np.arange(len(terms.capacity)) == room
            no[self._interchangeable(region, entity)] &= ~rooms
            yes[entity] &= rooms
        return region._replace(allowed=no), region._replace(allowed=yes)

    def _interchangeable(self, region: Region, entity: int) -> list[int]:
        """The entities whose exchange with `entity` maps the region onto itself at equal cost."""
        links, state = self._links, region.held + 2 * region.broken

        def decisions(one: int) -> set[tuple[int, ...]]:
            own = (links.first == one) | (links.second == one)
            rows = np.column_stack([links.rule, links.first + links.second - one, state])
            return set(map(tuple, rows[own].tolist()))

        alike = self._twin == self._twin[entity]
        alike &= (region.allowed == region.allowed[entity]).all(axis=1)
        return [e for e in np.flatnonzero(alike).tolist() if decisions(e) == decisions(entity)]


def _twins(terms: Terms) -> Ints:
    """A label that two entities share only if exchanging them changes no allocation's cost."""
    ties: list[set[tuple[int, ...]]] = [set() for _ in terms.area]
    for pair in terms.pairs:
        ties[pair.first].add((pair.kind, pair.second, pair.hard, pair.weight))
        ties[pair.second].add((pair.kind, pair.first, pair.hard, pair.weight))
    own = np.column_stack([terms.area, terms.alone, terms.sharing, terms.place])
    keys = [(row.tobytes(), frozenset(tie)) for row, tie in zip(own, ties, strict=True)]
    labels: dict[object, int] = {}
    return np.array([labels.setdefault(key, len(labels)) for key in keys], np.int64)
