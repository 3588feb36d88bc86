"""Branch and price: split the node with the lowest bound until none can beat the incumbent.

The incumbent is the best feasible allocation known, and its sum of terms is the upper bound. The
tree reads no clock and draws no random numbers, so it grows in the same way on every machine.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.branch_and_price.certificate import Evidence, Recorder
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.pricing import EXTRA_COLUMNS, MARGIN, SCALE
from osa_runner.solvers.branch_and_price.region import everything, subproblem
from osa_runner.solvers.branch_and_price.relaxation import MAX_PRICE, MIN_ROUNDS, Node, Relaxation
from osa_runner.solvers.branch_and_price.splitter import Splitter
from osa_runner.solvers.branch_and_price.terms import Terms

MAX_ROWS = 1200
"""There may be this many entities and rooms together."""
MAX_CELLS = 50_000_000
"""Pricing once may fill this many table cells: entities times load steps, over all rooms."""
WIDEST_ROOM_FACTOR = 5
"""The widest room's table is held in memory, so its cells count this many times over."""
MAX_OPEN_BYTES = 300 * 2**20
"""When the open nodes take about this much memory, the search goes depth first."""
REPLANTING_ROUNDS = 30
"""A root that is planted again gets at least this many more rounds."""
MAJORITY = 0.5
"""A solution is rounded to an allocation if each entity has more than this share in one room."""


def table_cells(terms: Terms) -> int:
    """Return about how many table cells pricing fills at most."""
    entities, rooms = terms.place.shape
    steps = int(terms.capacity.sum()) // terms.step + rooms * (MARGIN + EXTRA_COLUMNS)
    widest = int(terms.capacity.max()) // terms.step
    return int(entities * max(steps, WIDEST_ROOM_FACTOR * widest))


def suits(terms: Terms) -> bool:
    """Return whether the tables are of modest size, no price can overflow, and any may move."""
    is_small = sum(terms.place.shape) <= MAX_ROWS and table_cells(terms) <= MAX_CELLS
    return is_small and terms.worst * SCALE <= MAX_PRICE and not terms.limited


class OpenNode(NamedTuple):
    """A node that has yet to be split. The order is the lowest bound first, then the newest."""

    bound: int
    """This is the node's bound, rounded up to whole terms."""
    order: int
    """This is lower for a newer node."""
    packed: Node
    """This node's `allowed` has a bit for each room, which saves most of its memory."""
    evidence: Evidence | None

    @property
    def nbytes(self) -> int:
        """The memory that its arrays take."""
        parts = *self.packed.region, *self.packed.start
        return sum(part.nbytes for part in parts if isinstance(part, np.ndarray))


class Tree:
    """One search. `upper_bound` is the sum of terms of the `incumbent`, if there is one."""

    def __init__(self, terms: Terms, allocation: Ints, *, certify: bool = False) -> None:
        """The allocation gives the first fillings, and is the incumbent if it is feasible."""
        self.terms, self._links, self._first = terms, Links(terms), allocation
        self.incumbent: Ints | None = None
        self.upper_bound = terms.worst + 1
        self.offer(allocation)
        self.relaxation = Relaxation(terms, self._links, self.upper_bound)
        self.nodes = 0
        """This many nodes have been bounded."""
        self._splitter = Splitter(self.relaxation.master)
        self._recorder = Recorder(terms, self._links) if certify else None
        self._root = Evidence() if certify else None
        self._order = itertools.count(0, -1)
        self._heap: list[OpenNode] = []
        self._stack: list[OpenNode] = []
        """What the heap has no space for is searched depth first."""
        self.is_planted = False
        """Whether the root has been bounded."""

    def offer(self, allocation: Ints) -> None:
        """Make this the incumbent, if it is feasible and better."""
        total = self.terms.total(allocation)
        if total is not None and total < self.upper_bound:
            self.incumbent, self.upper_bound = allocation, total

    @property
    def lower_bound(self) -> int:
        """No feasible allocation has a lower sum of terms. It is at most `upper_bound`."""
        if not self.is_planted:
            return 0
        return min([self.upper_bound, *(node.bound for node in self._heap[:1] + self._stack)])

    @property
    def is_finished(self) -> bool:
        """Whether it is proven that nothing is better than the incumbent."""
        return self.lower_bound == self.upper_bound

    def planting(self) -> Generator[None]:
        """Bound the root, and yield after each round. Closing this early keeps the bound so far."""
        relaxation = self.relaxation
        region = everything(self.terms, self._links)
        root = Node(0, region, relaxation.master.first_start(self._first))
        self.is_planted = not relaxation.enter(root)
        if self.is_planted:  # Nothing is feasible. Finding that out counts as a round.
            yield
            return
        try:
            for _ in relaxation.cold_rounds():
                yield
                if relaxation.closes(self.upper_bound):
                    break
        finally:
            self._heap += self._opened(root, self._root)
            self._root_start, self.is_planted = relaxation.master.warm_start(), True

    def replant(self) -> None:
        """Begin again from the root, and keep the incumbent and the pseudocosts.

        The first splits weigh most, and they were chosen when neither of those was any good.
        """
        relaxation = self.relaxation
        root = Node(0, everything(self.terms, self._links), self._root_start)
        self._root = Evidence() if self._recorder else None
        relaxation.enter(root)
        for _ in range(REPLANTING_ROUNDS // MIN_ROUNDS):
            relaxation.converge(self.upper_bound)
        self._heap, self._stack = self._opened(root, self._root), []

    def grow(self) -> None:
        """Split one node, and bound its children. The tree must be planted and not finished."""
        parent = self._stack.pop() if self._stack else heapq.heappop(self._heap)
        for child in sorted(self._children(parent), reverse=True):
            if len(self._heap) * child.nbytes < MAX_OPEN_BYTES:
                heapq.heappush(self._heap, child)
            else:
                self._stack.append(child)

    def open_nodes(self, count: int) -> list[Node]:
        """Return up to this many of the open nodes, those with the lowest bounds first."""
        lowest = heapq.nsmallest(count, self._heap + self._stack)
        return [self._unpacked(node) for node in lowest if node.bound < self.upper_bound]

    def certificate(self, fingerprint: str) -> bytes | None:
        """Return the file that proves `lower_bound`, if the tree was made to certify."""
        if not (self._recorder and self._root) or self.incumbent is None:
            return None
        return self._recorder.file(self._root, self.lower_bound, self.incumbent, fingerprint)

    def _unpacked(self, node: OpenNode) -> Node:
        region = node.packed.region
        allowed = np.unpackbits(region.allowed.view(np.uint8), axis=1, count=len(self.terms.floor))
        return node.packed._replace(region=region._replace(allowed=allowed.view(np.bool_)))

    def _opened(self, node: Node, evidence: Evidence | None) -> list[OpenNode]:
        """Return the node that the relaxation has just bounded, or nothing if it is closed."""
        relaxation, upper_bound = self.relaxation, self.upper_bound
        self.nodes += 1
        fixings = None if relaxation.closes(upper_bound) else relaxation.fixings(upper_bound)
        if self._recorder and evidence:
            self._recorder.note_bound(evidence, relaxation.best, fixings)
        if fixings is None:
            return []
        node = relaxation.leave(node, fixings)
        allowed = np.packbits(node.region.allowed, axis=1).view(np.bool_)
        packed = node._replace(region=node.region._replace(allowed=allowed))
        return [OpenNode(-(-node.bound // SCALE), next(self._order), packed, evidence)]

    def _children(self, parent: OpenNode) -> list[OpenNode]:
        """Split a node, and return those of its children that stay open."""
        node, relaxation = self._unpacked(parent), self.relaxation
        if parent.bound >= self.upper_bound:
            return []
        if (sub := subproblem(self.terms, self._links, node.region)) is None:
            return []
        relaxation.master.load(sub, node.start)
        share, region = relaxation.master.share(), node.region._replace(allowed=sub.allowed)
        if share.max(axis=1).min() > MAJORITY or sub.allowed.sum() == len(share):
            self.offer(np.where(sub.allowed, share, -1).argmax(axis=1))
        if parent.bound >= self.upper_bound:
            return []
        gap = self.upper_bound - node.bound / SCALE
        if not (split := self._splitter.choose(region, share, gap)):
            return []  # The region's one allocation has just been offered.
        evidence: tuple[Evidence | None, ...] = None, None
        if self._recorder and parent.evidence:
            evidence = self._recorder.note_split(parent.evidence, split)
        children, increases = [], np.full(2, gap)
        for side, part in enumerate(split.parts(region)):
            child = node._replace(region=part)
            if relaxation.enter(child):
                relaxation.converge(self.upper_bound)
                increases[side] = min(max(relaxation.best.bound - node.bound, 0) / SCALE, gap)
                children += self._opened(child, evidence[side])
        self._splitter.observe(increases)
        return children
