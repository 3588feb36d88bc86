"""A region's lower bound, by generating fillings and cuts.

For any prices on the entities and non-negative prices on the cuts, the rooms' cheapest fillings
give a bound (the Lagrangian). The linear program proposes prices; the bound is summed in integers.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.columns import CUT_ENDS, CutEnds
from osa_runner.solvers.branch_and_price.cuts import Cuts, separate
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.master import Master, WarmStart
from osa_runner.solvers.branch_and_price.pricing import SCALE, Pricer
from osa_runner.solvers.branch_and_price.region import BANNED, Region, subproblem
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.state import array_of

MAX_PRICE = 2**44
"""Prices are clipped to this, so that a sum over all entities and cuts stays far below BANNED."""

COLD_ROUNDS = 80
"""The root, which starts from nothing, first gets this many rounds."""
COLD_STIFFNESS, COLD_SWEEPS = 5.0, 20
"""Such a *cold* round has this stiffness and this many sweeps."""
COLD_ROUNDS_WITHOUT_CUTS, COLD_ROUNDS_PER_CUTTING = 10, 4
"""After the first so many of them, cuts are sought in one round of so many."""
FIRST_RADIUS, MIN_RADIUS = 0.5, 0.1
"""In a cold round, the dual of an entity of mean area may move this far: at first, and at least."""
RADIUS_GROWTH, RADIUS_SHRINKAGE = 1.3, 0.6
"""A radius grows if it holds the dual back on the same side as before, and shrinks on the other."""

SWEEPS = 30
"""A round has this many sweeps, unless it is cold."""
ROUNDS_PER_CUTTING = 3
"""Cuts are sought in one round of this many."""
MIN_ROUNDS, MAX_ROUNDS = 3, 30
"""A node gets this many rounds. Its children go on from where it stops."""
STOPPING_SHARE = 0.05
"""It is done once more rounds could raise its bound by about this share of the gap."""
MAX_GAP_UNITS = 10
"""For that, the gap to the upper bound counts as at most this many of the program's cost units."""
HANDED_ON_REDUCED_COST = 0.5
"""A node hands on to its children the unused fillings whose reduced cost is below this."""


class Prices(NamedTuple):
    """Integer prices on the entities and the cuts, and the bound that they give."""

    bound: int
    of_entity: Ints
    cuts: Cuts
    of_cut: Ints
    unpaid: Ints
    """Breaking a loose soft link would add this to the bound."""
    of_place: Ints
    """Shape (entities, rooms): what a placement costs in the rooms' knapsacks."""


class Node(NamedTuple):
    """A region, with what is known of it."""

    bound: int
    """No allocation in the region has a lower sum of terms, in units of 1 / SCALE."""
    region: Region
    start: WarmStart


class Fixings(NamedTuple):
    """What would by itself take a bound up to the upper bound, and so is ruled out."""

    placements: Flags
    """Shape (entities, rooms)."""
    links: Flags
    """These links may not be broken."""


class Relaxation:
    """Bounds one node after another, in *rounds* of sweeping, pricing and adding to the program."""

    best: Prices
    """These prices have given the highest bound in the present node."""

    def __init__(self, terms: Terms, links: Links, upper_bound: int) -> None:
        self.terms, self.links = terms, links
        self.master, self.pricer = Master(terms, links, upper_bound), Pricer(terms, links)
        self.rounds_in_all = self._rounds = 0
        """These count the rounds since the beginning, and in the present node."""

    def enter(self, node: Node) -> bool:
        """Turn to this node. Return False if some entity has no room in it."""
        if (sub := subproblem(self.terms, self.links, node.region)) is None:
            return False
        self.master.load(sub, node.start)
        self.pricer.enter(self.master.costs)
        self._rounds = 0
        return True

    def cold_rounds(self) -> Iterator[None]:
        """Bring a first start near to the optimum, and yield after each round.

        While the program lacks good fillings, its duals would overshoot wildly. So each is kept
        within a radius of its last value, which adapts as step sizes do in the method Rprop.
        """
        master, area = self.master, self.terms.area
        radius = FIRST_RADIUS * area * (len(area) / max(int(area.sum()), 1))
        side_before = np.zeros(len(area))
        for number in range(1, COLD_ROUNDS + 1):
            radius = np.maximum(radius, MIN_RADIUS)
            master.solve(COLD_STIFFNESS, COLD_SWEEPS, radius)
            self._price()
            if number >= COLD_ROUNDS_WITHOUT_CUTS and number % COLD_ROUNDS_PER_CUTTING == 0:
                self._add_cuts()
            side = np.sign(master.program.slack[: len(area)])
            radius[side * side_before > 0] *= RADIUS_GROWTH
            radius[side * side_before < 0] *= RADIUS_SHRINKAGE
            side_before = side
            yield

    def converge(self, upper_bound: int) -> None:
        """Run rounds until the node is closed, or its bound has nearly stopped rising."""
        for number in range(MAX_ROUNDS):
            estimate = self.run_round()
            if self.closes(upper_bound):
                break
            if number % ROUNDS_PER_CUTTING == 0:
                self._add_cuts()
            gap = min(max(upper_bound - 1 - estimate, 0), MAX_GAP_UNITS * self.master.cost_unit)
            is_near = estimate - self.best.bound / SCALE <= STOPPING_SHARE * gap
            if is_near and number + 1 >= MIN_ROUNDS:
                break

    def run_round(self) -> float:
        """Run one round, and return the program's estimate of its cost."""
        estimate = self.master.solve_adapting(SWEEPS)
        self._price()
        return estimate

    def _price(self) -> None:
        """Sum the bound at the present duals, and add the fillings that they make attractive."""
        prices = self._lagrangian()
        if not self._rounds or prices.bound > self.best.bound:
            self.best = prices
        self.master.add(self.pricer.cheapest)
        self._rounds += 1
        self.rounds_in_all += 1

    def closes(self, upper_bound: int) -> bool:
        """Return whether the bound shows that the node has nothing below `upper_bound`."""
        return self.best.bound > (upper_bound - 1) * SCALE

    def surcharges(self) -> Ints:
        """Return how much each placement adds to the bound at least, or BANNED."""
        return self.pricer.surcharges(self.best.of_place)

    def fixings(self, upper_bound: int) -> Fixings:
        """Rule out what cannot be part of a better allocation. This is reduced-cost fixing."""
        sub, margin = self.master.sub, min((upper_bound - 1) * SCALE - self.best.bound, BANNED // 2)
        placements = sub.allowed & (self.surcharges() > margin)
        return Fixings(placements, sub.loose & ~sub.hard & (self.best.unpaid > margin))

    def leave(self, node: Node, fixings: Fixings) -> Node:
        """Return the node as it now stands."""
        allowed = self.master.sub.allowed & ~fixings.placements
        region = node.region._replace(allowed=allowed, held=node.region.held | fixings.links)
        start = self.master.warm_start(HANDED_ON_REDUCED_COST)
        return Node(max(self.best.bound, node.bound), region, start)

    def _add_cuts(self) -> None:
        master = self.master
        cuts = separate(self.links, master.sub, master.share(), master.broken, master.cuts)
        if len(cuts.link):
            master.load(master.sub, master.warm_start(), cuts)

    def _lagrangian(self) -> Prices:
        """Round the duals to prices, and sum the bound that they give."""
        master, sub, cuts = self.master, self.master.sub, self.master.cuts
        scaled = np.rint(master.duals * (master.cost_unit * SCALE))
        rounded = np.fmin(np.fmax(scaled, -MAX_PRICE), MAX_PRICE).astype(np.int64)
        of_entity, of_cut = rounded[: master.entities], np.maximum(-rounded[master.first_cut :], 0)
        of_place, unpaid = np.empty_like(sub.place), self.links.weight * SCALE
        _place_prices(sub.place, of_entity, of_cut, master.cut_ends, of_place)
        self.pricer.solve(of_place, rounded[master.room_rows])
        np.subtract.at(unpaid, cuts.link, of_cut)
        overpaid = int(np.minimum(unpaid[~sub.hard], 0).sum())
        rooms = sum(self.pricer.cheapest.value.tolist())
        bound = sub.constant * SCALE + rooms + int(of_entity.sum()) - int(of_cut.sum()) + overpaid
        return Prices(bound, of_entity, cuts, of_cut, unpaid, of_place)


_MATRIX, _VECTOR = array_of("i8", 2), array_of("i8")


@kernel(_MATRIX, _VECTOR, _VECTOR, CUT_ENDS, _MATRIX)
def _place_prices(place: Ints, of_entity: Ints, of_cut: Ints, ends: CutEnds, out: Ints) -> None:
    """Write each entity's price in each room: its cost, less its own price, plus its cuts'."""
    for entity in range(len(of_entity)):
        line, cost, own = out[entity], place[entity], of_entity[entity]
        for room in range(len(line)):
            line[room] = cost[room] * SCALE - own
        for end in range(ends.start[entity], ends.start[entity + 1]):
            price, rooms = of_cut[ends.cut[end]], ends.rooms[end]
            if price:
                for room in range(len(line)):
                    line[room] += price * rooms[room]
