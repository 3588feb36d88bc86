"""Branch and price: split the region with the lowest bound until none can beat the incumbent."""

from __future__ import annotations

import heapq
import itertools
import time
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.exact.branching import Candidates, Questions, Topic
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.pricing import MARGIN, SCALE
from osa_runner.solvers.exact.pseudocosts import Gains
from osa_runner.solvers.exact.region import Region, everything
from osa_runner.solvers.exact.relaxation import MAX_PRICE, Node, Relaxation, Solved
from osa_runner.solvers.exact.strong_branching import merit, probe
from osa_runner.solvers.exact.terms import Terms

MAX_ROWS = 1200
"""Entities and rooms together: the inverse of the basis is dense."""
MAX_CELLS = 50_000_000
"""Entities times load steps, over all rooms: the work of pricing once."""
MAX_OPEN_BYTES = 300 * 2**20
"""When the open nodes take about this much memory, the search goes depth first."""
PROBES = 16
"""How many splits of a node get a quick look."""
TRIES = 2
"""How many of those may be bounded in full."""
POLISHING = 0.15
"""The most of the time that is spent on solving single floors of the incumbent afresh."""
DIVING = 0.15
"""The part of all nodes that is spent on looking for a better allocation."""


def suits(terms: Terms) -> bool:
    """Whether the tables are of modest size and no price can overflow."""
    n, m = terms.place.shape
    steps = int(terms.capacity.sum()) // terms.step + m * (MARGIN + 2)
    widest = int(terms.capacity.max()) // terms.step
    small = n + m <= MAX_ROWS and n * max(steps, 5 * widest) <= MAX_CELLS
    return small and terms.worst * SCALE <= MAX_PRICE


class Leaf(NamedTuple):
    """A node that is still open. The order is the lowest bound first, then the newest."""

    bound: int
    age: int
    node: Node
    candidates: Candidates


class Tree:
    """`best` is the incumbent, and `ceiling` its sum of terms."""

    def __init__(self, terms: Terms, allocation: Ints, total: int, deadline: float) -> None:
        self.best, self.ceiling = allocation, total
        self._terms, self._links, self._deadline = terms, Links(terms), deadline
        self._relaxation = Relaxation(terms, self._links, total, deadline)
        self._questions = Questions(terms, self._links)
        self._gains = Gains(self._questions.topic)
        self._ages = itertools.count(0, -1)
        self._solved = self._dived = 0

    def search(self, region: Region | None = None) -> int:
        """Improve the incumbent. Returns a lower bound on the sum of terms, at most `ceiling`.

        With a region, the bound holds for that region alone.
        """
        whole, region = region is None, region or everything(self._terms, self._links)
        basis = self._relaxation.master.first_basis(self.best)
        root = self._leaf(Node(0, region, basis, np.zeros(len(self.best))))
        if root is None:
            return self.ceiling
        if whole and self._terms.floor.any():
            self._polish(region)
        arrays = *region, *root.node.basis[:2], *root.node.basis.cuts, *root.candidates
        most = MAX_OPEN_BYTES // sum(array.nbytes for array in arrays)
        heap: list[Leaf] = [root]
        stack: list[Leaf] = []
        while (heap or stack) and not self._late():
            leaf = stack.pop() if stack else heapq.heappop(heap)
            if self._dived < DIVING * self._solved and leaf.bound < self.ceiling:
                self._dive(leaf.node)
            if leaf.bound >= self.ceiling:
                continue
            for child in sorted(self._branch(leaf), reverse=True):
                if len(heap) < most:
                    heapq.heappush(heap, child)
                else:
                    stack.append(child)
        return min([self.ceiling, *(leaf.bound for leaf in heap + stack)])

    def _polish(self, whole: Region) -> None:
        """Rearrange each floor in turn, with everyone else where the incumbent has them."""
        floor, rooms = self._terms.floor, np.arange(len(self._terms.floor))
        floors = int(floor.max()) + 1
        seconds = POLISHING * (self._deadline - time.monotonic()) / floors
        for number in range(floors):
            if self._late():
                break
            free = (floor[self.best] == number)[:, None] & (floor == number)
            allowed = whole.allowed & (free | (self.best[:, None] == rooms))
            part = Tree(self._terms, self.best, self.ceiling, time.monotonic() + min(seconds, 1.0))
            part.search(whole._replace(allowed=allowed))
            self.best, self.ceiling = part.best, part.ceiling

    def _late(self) -> bool:
        return time.monotonic() > self._deadline

    def _solve(self, node: Node) -> Solved | None:
        """Bound a node, and try the allocation nearest to its solution."""
        self._solved += 1
        solved = self._relaxation.solve(node, self.ceiling)
        if solved is not None:
            rounded = np.where(solved.node.region.allowed, solved.share, -1).argmax(axis=1)
            total = self._terms.total(rounded)
            if total is not None and total < self.ceiling:
                self.best, self.ceiling = rounded, total
        return solved

    def _leaf(self, node: Node) -> Leaf | None:
        """None if the node holds nothing better than the incumbent, which it may have become."""
        if (solved := self._solve(node)) is None:
            return None
        bound, candidates = -(-solved.node.bound // SCALE), self._questions.candidates(solved)
        if bound >= self.ceiling or not len(candidates.question):
            return None
        return Leaf(bound, next(self._ages), solved.node, candidates)

    def _dive(self, node: Node) -> None:
        """Commit to the solution's largest fillings, and solve again, until it is whole."""
        before = self._solved
        while not self._late() and (solved := self._solve(node)) is not None:
            amount, room, members = solved.fillings
            allowed = solved.node.region.allowed.copy()
            pending = (members & (allowed.sum(axis=1) > 1)).any(axis=1) & (amount < 0.999)
            if not pending.any():
                break
            chosen = np.argmax(amount * pending)
            allowed[members[chosen]] &= np.arange(allowed.shape[1]) == room[chosen]
            node = solved.node._replace(region=solved.node.region._replace(allowed=allowed))
        self._dived += self._solved - before

    def _branch(self, leaf: Leaf) -> list[Leaf]:
        """The open parts of the best of a few splits."""
        node, (question, yes, threshold) = leaf.node, leaf.candidates
        gap = self.ceiling - node.bound / SCALE
        best: list[Leaf] = []
        best_merit = -1.0
        for index, promise in self._shortlist(leaf, gap):
            if best and (promise <= best_merit or self._late()):
                break
            parts = self._questions.split(node.region, question[index], threshold[index])
            children = [self._leaf(node._replace(region=part)) for part in parts]
            bounds = np.array([np.inf if child is None else child.node.bound for child in children])
            gains = ((bounds - node.bound) / SCALE).clip(0, gap)
            self._gains.learn(question[index], yes[index], gains)
            still_open = [child for child in children if child is not None]
            if len(still_open) < 2:
                return still_open
            if merit(gains, gap) > best_merit:
                best, best_merit = still_open, float(merit(gains, gap))
        return best

    def _shortlist(self, leaf: Leaf, gap: float) -> list[tuple[int, float]]:
        """Candidates that are worth bounding in full, each with its likely merit."""
        question, yes, threshold = leaf.candidates
        merits = merit(self._gains.estimate(leaf.candidates), gap)
        ranked = np.lexsort([abs(yes - 0.5), -merits])
        is_link = self._questions.topic[question[ranked]] == Topic.BROKEN
        links, others = ranked[:2][is_link[:2]][:1], ranked[~is_link][:PROBES]
        if len(others) > 1:
            splits = (
                self._questions.split(leaf.node.region, question[i], threshold[i])[
                    :: 1 if yes[i] < 0.5 else -1
                ]
                for i in others
            )
            merits[others] = probe(self._relaxation.master, leaf.node, splits, gap)
        others = others[np.argsort(-merits[others], kind="stable")][:TRIES]
        return [(index, merits[index]) for index in [*links, *others]]
