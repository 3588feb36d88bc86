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
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.master import MAX_CUTS, Basis, Master
from osa_runner.solvers.exact.pricing import SCALE, Pricer
from osa_runner.solvers.exact.region import BANNED, Region, Subproblem, subproblem
from osa_runner.solvers.exact.simplex import Floats
from osa_runner.solvers.exact.terms import Terms

MAX_PRICE = 2**44
"""So that a sum over all entities and cuts stays far below BANNED."""
ROUNDS = 2000
RADIUS = 1.0
"""The box around the best prices so far. It triples for an entity whose price it holds back."""
CLOSE_ENOUGH = 0.02
"""Stop when more fillings could raise the bound by at most this part of what is missing."""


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
    breaking: Floats
    """How far the solution breaks each link that is still in question; otherwise 0."""
    fillings: tuple[Floats, Ints, Flags]


class Relaxation:
    """Bounds one node after another."""

    def __init__(self, terms: Terms, links: Links, ceiling: int, deadline: float) -> None:
        self.terms, self.links, self.deadline = terms, links, deadline
        self.master, self.pricer = Master(terms, links, ceiling), Pricer(terms, links)

    def solve(self, node: Node, ceiling: int) -> Solved | None:
        """Raise the bound and shrink the region. None if nothing in it is below `ceiling`."""
        master, pricer = self.master, self.pricer
        if (sub := subproblem(self.terms, self.links, node.region)) is None:
            return None
        master.load(sub, node.basis)
        pricer.enter(sub)
        base = np.where(sub.allowed, sub.place * SCALE, BANNED).T.copy()
        allowed, held = sub.allowed.T.copy(), node.region.held.copy()
        limit, best = (ceiling - 1) * SCALE, -BANNED
        centre, radius = node.centre, np.full(master.n, RADIUS)
        for rounds in itertools.count(1):
            optimal = master.solve(centre, radius)
            dual = np.nan_to_num(master.lp.dual[: master.rows])
            bound, unpaid = self._lagrangian(sub, base, dual)
            if bound > limit:
                return None
            spare = min(limit - bound, BANNED)
            allowed &= pricer.forced <= (pricer.value + spare)[:, None]
            held |= sub.loose & ~sub.hard & (unpaid > spare)
            if improved := bound > best:
                best, centre = bound, dual[: master.n]
            if rounds >= ROUNDS or time.monotonic() > self.deadline:
                break
            if not optimal:
                continue
            reduced = pricer.value / SCALE - dual[master.n : master.n + master.m] * master.norm
            rooms = np.flatnonzero(reduced < -1e-3 - 1e-5 * master.norm)
            if (boxed := master.boxed).any():
                if improved or not len(rooms):
                    centre = dual[: master.n]
                    radius = np.where(boxed, np.minimum(3 * radius, master.prohibitive), radius)
            else:
                rise = master.value - max(best, node.bound) / SCALE if len(rooms) else 0.0
                missing = min(max(ceiling - 1 - master.value, 0.0), 10 * master.norm)
                if rise <= 0.3 * missing and not self._cut(sub) and rise <= CLOSE_ENOUGH * missing:
                    break
            master.add(rooms, pricer.members[rooms])
        region = node.region._replace(allowed=allowed.T.copy(), held=held)
        node = Node(max(best, node.bound), region, master.basis(), centre)
        return Solved(node, master.share(), self._breaking(sub), master.fillings())

    def _cut(self, sub: Subproblem) -> bool:
        """Add violated cuts, if there are any and there is space."""
        master = self.master
        cuts = separate(self.links, sub, master.share(), master.excused)
        if not len(cuts.link) or len(master.cuts.link) >= MAX_CUTS:
            return False
        master.load(sub, master.basis(), cuts)
        return True

    def _lagrangian(self, sub: Subproblem, base: Ints, dual: Floats) -> tuple[int, Ints]:
        """The bound at these duals, and how much breaking each loose link would add to it."""
        master, links, cuts = self.master, self.links, self.master.cuts
        whole = np.rint(dual * (master.norm * SCALE)).clip(-MAX_PRICE, MAX_PRICE).astype(np.int64)
        of_entity, of_cut = whole[: master.n], np.maximum(-whole[master.n + master.m :], 0)
        price, unpaid = np.empty_like(base), links.weight * SCALE
        _prices(base, of_entity, of_cut, master.ends, cuts.rooms, price)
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
        breaking = self.master.excused.copy()
        breaking[inner] = np.where(links.rule[inner] & 1, together, 1 - together)
        return np.where(sub.hard, 0, breaking)


_MATRIX, _VECTOR = numba.int64[:, ::1], numba.int64[::1]


@kernel(_MATRIX, _VECTOR, _VECTOR, _MATRIX, numba.boolean[:, :, ::1], _MATRIX)
def _prices(base: Ints, of_entity: Ints, of_cut: Ints, ends: Ints, rooms: Flags, out: Ints) -> None:
    for room in range(len(base)):
        for entity in range(len(of_entity)):
            cost = base[room, entity]
            out[room, entity] = cost if cost == BANNED else cost - of_entity[entity]
        for cut in range(len(of_cut)):
            for side in range(2):
                if rooms[cut, side, room] and out[room, ends[cut, side]] != BANNED:
                    out[room, ends[cut, side]] += of_cut[cut]
