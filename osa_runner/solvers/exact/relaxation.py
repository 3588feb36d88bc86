"""A region's lower bound, by generating fillings and cuts.

For any prices on the entities and non-negative prices on the cuts, the rooms' cheapest fillings
give a bound (the Lagrangian). The linear program proposes prices; the bound is summed in integers.
"""

from __future__ import annotations

import itertools
import time
from typing import NamedTuple

import numba
import numpy as np

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.exact.cuts import separate
from osa_runner.solvers.exact.links import NOT_SAME_ROOM, Links
from osa_runner.solvers.exact.master import MAX_CUTS, Basis, Fillings, Master
from osa_runner.solvers.exact.pricing import SCALE, Pricer
from osa_runner.solvers.exact.region import BANNED, Region, Subproblem, subproblem
from osa_runner.solvers.exact.simplex import Floats
from osa_runner.solvers.exact.terms import Terms

MAX_PRICE = 2**44
"""Prices are clipped to this, so that a sum over all entities and cuts stays far below BANNED."""
MAX_ROUNDS = 2000
"""A node gets at most this many rounds of solving the program and pricing."""
RADIUS = 1.0
"""The entities' duals are kept within this distance of the best so far, which steadies them."""
RADIUS_GROWTH = 3
"""The radius is multiplied by this for an entity whose dual it holds back."""
IMPROVING_TERMS, IMPROVING_UNITS = 1e-3, 1e-5
"""A filling is added if its reduced cost is below 0 by this many terms plus this many units."""
MAX_GAP_UNITS = 10
"""For the next two shares, the gap to the upper bound counts as at most this many cost units."""
CUTTING_SHARE = 0.3
"""Cuts are sought once more fillings could raise the bound by at most this share of the gap."""
STOPPING_SHARE = 0.02
"""If there are no cuts, the node is done once they could raise it by at most this share."""


class Node(NamedTuple):
    """A region, with what is known of it."""

    bound: int
    """No allocation in the region has a lower sum of terms, in units of 1 / SCALE."""
    region: Region
    basis: Basis
    centre: Floats
    """The entities' prices that gave the best bound."""


class Solved(NamedTuple):
    """A node whose program has been solved."""

    node: Node
    share: Floats
    """Shape (entities, rooms): the solution as a fractional allocation."""
    breaking: Floats
    """The solution breaks each undecided link this far. A decided one has 0."""
    fillings: Fillings


class Relaxation:
    """Bounds one node after another."""

    def __init__(self, terms: Terms, links: Links, upper_bound: int, deadline: float) -> None:
        self.terms, self.links, self.deadline = terms, links, deadline
        self.master, self.pricer = Master(terms, links, upper_bound), Pricer(terms, links)

    def solve(self, node: Node, upper_bound: int) -> Solved | None:
        """Raise the node's bound and shrink its region, by column generation.

        Return None if no allocation in it is below `upper_bound`.
        """
        master, pricer = self.master, self.pricer
        if (sub := subproblem(self.terms, self.links, node.region)) is None:
            return None
        master.load(sub, node.basis)
        pricer.enter(sub)
        base = np.where(sub.allowed, sub.place * SCALE, BANNED).T.copy()
        allowed, held = sub.allowed.T.copy(), node.region.held.copy()
        limit, best = (upper_bound - 1) * SCALE, -BANNED
        centre, radius = node.centre, np.full(master.entities, RADIUS)
        for rounds in itertools.count(1):
            optimal = master.solve(centre, radius)
            dual = np.nan_to_num(master.duals)
            bound, unpaid = self._lagrangian(sub, base, dual)
            if bound > limit:
                return None
            # Reduced-cost fixing rules out whatever alone would take the bound past the limit.
            margin = min(limit - bound, BANNED)
            allowed &= pricer.forced <= (pricer.value + margin)[:, None]
            held |= sub.loose & ~sub.hard & (unpaid > margin)
            if improved := bound > best:
                best, centre = bound, dual[master.layout.entity_rows]
            if rounds >= MAX_ROUNDS or time.monotonic() > self.deadline:
                break
            if not optimal:
                continue
            rooms = self._improving_rooms(dual)
            if (boxed := master.boxed).any():
                if improved or not len(rooms):
                    centre = dual[master.layout.entity_rows]
                    wider = np.minimum(RADIUS_GROWTH * radius, master.prohibitive)
                    radius = np.where(boxed, wider, radius)
            else:
                # More fillings could raise the bound at most to the program's value.
                rise = master.value - max(best, node.bound) / SCALE if len(rooms) else 0.0
                gap = max(upper_bound - 1 - master.value, 0.0)
                gap = min(gap, MAX_GAP_UNITS * master.cost_unit)
                added_cuts = rise <= CUTTING_SHARE * gap and self._add_cuts(sub)
                if not added_cuts and rise <= STOPPING_SHARE * gap:
                    break
            master.add(rooms, pricer.members[rooms])
        region = node.region._replace(allowed=allowed.T.copy(), held=held)
        node = Node(max(best, node.bound), region, master.basis(), centre)
        return Solved(node, master.share(), self._breaking(sub), master.fillings())

    def _improving_rooms(self, dual: Floats) -> Ints:
        """Return the rooms whose cheapest filling has a negative reduced cost."""
        unit = self.master.cost_unit
        reduced = self.pricer.value / SCALE - dual[self.master.layout.room_rows] * unit
        return np.flatnonzero(reduced < -IMPROVING_TERMS - IMPROVING_UNITS * unit)

    def _add_cuts(self, sub: Subproblem) -> bool:
        """Add violated cuts, if there are any and there is space."""
        master = self.master
        cuts = separate(self.links, sub, master.share(), master.broken)
        if not len(cuts.link) or len(master.cuts.link) >= MAX_CUTS:
            return False
        master.load(sub, master.basis(), cuts)
        return True

    def _lagrangian(self, sub: Subproblem, base: Ints, dual: Floats) -> tuple[int, Ints]:
        """Return the bound at these duals, and what breaking each loose link would add to it."""
        master, links, cuts = self.master, self.links, self.master.cuts
        rounded = (
            np.rint(dual * (master.cost_unit * SCALE)).clip(-MAX_PRICE, MAX_PRICE).astype(np.int64)
        )
        of_entity = rounded[master.layout.entity_rows]
        of_cut = np.maximum(-rounded[master.layout.cut_rows], 0)
        price, unpaid = np.empty_like(base), links.weight * SCALE
        _prices(base, of_entity, of_cut, master.cut_ends, cuts.rooms, price)
        self.pricer.solve(price)
        np.subtract.at(unpaid, cuts.link, of_cut)
        overpaid = int(np.minimum(unpaid[~sub.hard], 0).sum())
        rooms = sum(self.pricer.value.tolist())
        return rooms + int(of_entity.sum()) - int(of_cut.sum()) + overpaid, unpaid

    def _breaking(self, sub: Subproblem) -> Floats:
        links, inner = self.links, self.links.inner
        amount, _, members = self.master.fillings()
        both = members[:, links.first[inner]] & members[:, links.second[inner]]
        together = (both * amount[:, None]).sum(axis=0)
        breaking = self.master.broken.copy()
        breaking[inner] = np.where(links.rule[inner] == NOT_SAME_ROOM, together, 1 - together)
        return np.where(sub.hard, 0, breaking)


_MATRIX, _VECTOR = numba.int64[:, ::1], numba.int64[::1]


@kernel(_MATRIX, _VECTOR, _VECTOR, _MATRIX, numba.boolean[:, :, ::1], _MATRIX)
def _prices(base: Ints, of_entity: Ints, of_cut: Ints, ends: Ints, rooms: Flags, out: Ints) -> None:
    """Write each entity's price in each room: its cost, less its dual, plus its cuts' duals."""
    for room in range(len(base)):
        for entity in range(len(of_entity)):
            cost = base[room, entity]
            out[room, entity] = cost if cost == BANNED else cost - of_entity[entity]
        for cut in range(len(of_cut)):
            for side in range(2):
                if rooms[cut, side, room] and out[room, ends[cut, side]] != BANNED:
                    out[room, ends[cut, side]] += of_cut[cut]
