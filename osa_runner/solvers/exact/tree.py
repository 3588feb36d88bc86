"""Branch and price: split the node with the lowest bound until none can beat the incumbent.

The incumbent is the best feasible allocation known, and its sum of terms is the upper bound. Two
heuristics try to improve it: re-optimising one floor at a time, and diving.

A node is split on one of its branching candidates, which is chosen in three steps:

1. Pseudocosts rank all the candidates by how much like ones have raised the bound before.
2. Strong branching scores the first `STRONG_CANDIDATES` by solving both children's programs with
   the fillings at hand. It cannot judge a link, whose effect comes through new cuts and fillings,
   so a link goes straight to step 3 if step 1 ranks it among the first `LINK_RANKS`.
3. The children of the best `FULL_EVALUATIONS` are bounded in full. A split that closes a child is
   taken at once, and otherwise the one with the highest score.

These steps affect only how long a proof takes: every split is valid.
"""

from __future__ import annotations

import heapq
import itertools
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.exact.branching import BranchingVariables, Candidates, VariableKind
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.pricing import EXTRA_COLUMNS, MARGIN, SCALE
from osa_runner.solvers.exact.pseudocosts import Pseudocosts
from osa_runner.solvers.exact.region import Region, everything
from osa_runner.solvers.exact.relaxation import MAX_PRICE, Node, Relaxation, Solved
from osa_runner.solvers.exact.strong_branching import product_score, strong_branching_scores
from osa_runner.solvers.exact.terms import Terms

MAX_ROWS = 1200
"""There may be this many entities and rooms together, since the inverse of the basis is dense."""
MAX_CELLS = 50_000_000
"""Pricing once may fill this many table cells: entities times load steps, over all rooms."""
WIDEST_ROOM_FACTOR = 5
"""The widest room's table is held in memory, so its cells count this many times over."""
MAX_OPEN_BYTES = 300 * 2**20
"""When the open nodes take about this much memory, the search goes depth first."""
STRONG_CANDIDATES = 16
"""Strong branching scores this many of a node's candidates."""
FULL_EVALUATIONS = 2
"""This many of those may be bounded in full."""
LINK_RANKS = 2
"""One link is also bounded in full, if pseudocosts rank it among this many best candidates."""
FLOOR_TIME_SHARE = 0.15
"""At most this share of the time is spent on re-optimising single floors of the incumbent."""
MAX_FLOOR_SECONDS = 1.0
"""No floor gets more time than this."""
DIVING_SHARE = 0.15
"""This share of all the nodes that are solved is spent on diving."""
WHOLE_AMOUNT = 0.999
"""A dive takes a filling with this amount in the solution to be wholly chosen already."""


def suits(terms: Terms) -> bool:
    """Return whether the tables are of modest size and no price can overflow."""
    entities, rooms = terms.place.shape
    steps = int(terms.capacity.sum()) // terms.step + rooms * (MARGIN + EXTRA_COLUMNS)
    widest = int(terms.capacity.max()) // terms.step
    cells = entities * max(steps, WIDEST_ROOM_FACTOR * widest)
    return entities + rooms <= MAX_ROWS and cells <= MAX_CELLS and terms.worst * SCALE <= MAX_PRICE


class OpenNode(NamedTuple):
    """A node that has yet to be split. The order is the lowest bound first, then the newest."""

    bound: int
    """This is the node's bound, rounded up to whole terms."""
    order: int
    """This is lower for a newer node."""
    node: Node
    candidates: Candidates

    @property
    def nbytes(self) -> int:
        """The memory that its arrays take."""
        basis = self.node.basis
        arrays = *self.node.region, basis.room, basis.packed_members, *basis.cuts, *self.candidates
        return sum(array.nbytes for array in arrays)


class Tree:
    """One search. `upper_bound` is always the sum of terms of the `incumbent`."""

    def __init__(self, terms: Terms, allocation: Ints, total: int, deadline: float) -> None:
        self.incumbent, self.upper_bound = allocation, total
        self._terms, self._links, self._deadline = terms, Links(terms), deadline
        self._relaxation = Relaxation(terms, self._links, total, deadline)
        self._variables = BranchingVariables(terms, self._links)
        self._pseudocosts = Pseudocosts(self._variables.kind)
        self._order = itertools.count(0, -1)
        self._nodes_solved = self._nodes_in_dives = 0

    def search(self, region: Region | None = None) -> int:
        """Improve the incumbent, and return a lower bound on the sum of terms.

        The bound is at most `upper_bound`. With a region, it holds for that region alone.
        """
        whole, region = region is None, region or everything(self._terms, self._links)
        basis = self._relaxation.master.first_basis(self.incumbent)
        root = self._open(Node(0, region, basis, np.zeros(len(self.incumbent))))
        if root is None:
            return self.upper_bound
        if whole and self._terms.floor.any():
            self._reoptimise_floors(region)
        max_heap_size = MAX_OPEN_BYTES // root.nbytes
        heap: list[OpenNode] = [root]
        stack: list[OpenNode] = []  # What the heap has no space for is searched depth first.
        while (heap or stack) and not self._out_of_time():
            parent = stack.pop() if stack else heapq.heappop(heap)
            dive_is_due = self._nodes_in_dives < DIVING_SHARE * self._nodes_solved
            if dive_is_due and parent.bound < self.upper_bound:
                self._dive(parent.node)
            if parent.bound >= self.upper_bound:
                continue
            for child in sorted(self._branch(parent), reverse=True):
                if len(heap) < max_heap_size:
                    heapq.heappush(heap, child)
                else:
                    stack.append(child)
        return min([self.upper_bound, *(node.bound for node in heap + stack)])

    def _out_of_time(self) -> bool:
        return time.monotonic() > self._deadline

    def _solve(self, node: Node) -> Solved | None:
        """Bound a node, and try its solution, rounded to an allocation, as the incumbent."""
        self._nodes_solved += 1
        solved = self._relaxation.solve(node, self.upper_bound)
        if solved is not None:
            rounded = np.where(solved.node.region.allowed, solved.share, -1).argmax(axis=1)
            total = self._terms.total(rounded)
            if total is not None and total < self.upper_bound:
                self.incumbent, self.upper_bound = rounded, total
        return solved

    def _open(self, node: Node) -> OpenNode | None:
        """Solve a node. Return None if it holds nothing better than the incumbent then is."""
        if (solved := self._solve(node)) is None:
            return None
        bound, candidates = -(-solved.node.bound // SCALE), self._variables.candidates(solved)
        if bound >= self.upper_bound or not len(candidates.variable):
            return None
        return OpenNode(bound, next(self._order), solved.node, candidates)

    def _reoptimise_floors(self, whole: Region) -> None:
        """Search each floor in turn, with everyone else where the incumbent has them."""
        floor, rooms = self._terms.floor, np.arange(len(self._terms.floor))
        floors = int(floor.max()) + 1
        seconds = FLOOR_TIME_SHARE * (self._deadline - time.monotonic()) / floors
        for number in range(floors):
            if self._out_of_time():
                break
            free = (floor[self.incumbent] == number)[:, None] & (floor == number)
            allowed = whole.allowed & (free | (self.incumbent[:, None] == rooms))
            deadline = time.monotonic() + min(seconds, MAX_FLOOR_SECONDS)
            subtree = Tree(self._terms, self.incumbent, self.upper_bound, deadline)
            subtree.search(whole._replace(allowed=allowed))
            self.incumbent, self.upper_bound = subtree.incumbent, subtree.upper_bound

    def _dive(self, node: Node) -> None:
        """Fix the solution's largest fractional filling, and solve again, until none is left."""
        before = self._nodes_solved
        while not self._out_of_time() and (solved := self._solve(node)) is not None:
            amount, room, members = solved.fillings
            allowed = solved.node.region.allowed.copy()
            pending = (members & (allowed.sum(axis=1) > 1)).any(axis=1) & (amount < WHOLE_AMOUNT)
            if not pending.any():
                break
            chosen = np.argmax(amount * pending)
            allowed[members[chosen]] &= np.arange(allowed.shape[1]) == room[chosen]
            node = solved.node._replace(region=solved.node.region._replace(allowed=allowed))
        self._nodes_in_dives += self._nodes_solved - before

    def _branch(self, parent: OpenNode) -> list[OpenNode]:
        """Choose a split by the three steps, and return those of its children that stay open."""
        gap = self.upper_bound - parent.node.bound / SCALE
        best_children: list[OpenNode] = []
        best_score = -1.0
        for candidate, expected_score in self._shortlist(parent, gap):
            if best_children and (expected_score <= best_score or self._out_of_time()):
                break
            children, score = self._evaluate_in_full(parent, candidate, gap)
            if len(children) < 2:
                return children
            if score > best_score:
                best_children, best_score = children, score
        return best_children

    def _shortlist(self, parent: OpenNode, gap: float) -> list[tuple[int, float]]:
        """Return the candidates to bound in full, each with its expected score (steps 1 and 2)."""
        candidates = parent.candidates
        scores = product_score(self._pseudocosts.estimate(candidates), gap)
        ranked = np.lexsort([abs(candidates.value - 0.5), -scores])  # Ties go to the least whole.
        is_link = self._variables.kind[candidates.variable[ranked]] == VariableKind.BROKEN
        best_link = ranked[:LINK_RANKS][is_link[:LINK_RANKS]][:1]
        others = ranked[~is_link][:STRONG_CANDIDATES]
        if len(others) > 1:
            splits = self._splits_nearer_child_first(parent, others)
            master = self._relaxation.master
            scores[others] = strong_branching_scores(master, parent.node, splits, gap)
        others = others[np.argsort(-scores[others], kind="stable")][:FULL_EVALUATIONS]
        return [(candidate, scores[candidate]) for candidate in [*best_link, *others]]

    def _splits_nearer_child_first(
        self, parent: OpenNode, chosen: Ints
    ) -> Iterator[tuple[Region, Region]]:
        """Yield each split with the child nearer to the solution first, as it should rise less."""
        variable, value, threshold = parent.candidates
        for i in chosen:
            down, up = self._variables.split(parent.node.region, variable[i], threshold[i])
            yield (down, up) if value[i] < 0.5 else (up, down)

    def _evaluate_in_full(
        self, parent: OpenNode, candidate: int, gap: float
    ) -> tuple[list[OpenNode], float]:
        """Bound a candidate's children (step 3). Return the open ones, and the split's score."""
        node = parent.node
        variable, value, threshold = (column[candidate] for column in parent.candidates)
        regions = self._variables.split(node.region, variable, threshold)
        children = [self._open(node._replace(region=region)) for region in regions]
        bounds = np.array([np.inf if child is None else child.node.bound for child in children])
        increases = ((bounds - node.bound) / SCALE).clip(0, gap)
        self._pseudocosts.update(variable, value, increases)
        still_open = [child for child in children if child is not None]
        return still_open, float(product_score(increases, gap))
