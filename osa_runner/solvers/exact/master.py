"""The linear program over room fillings.

Rows: each entity is placed once, each room takes at most one filling, and the cuts. Columns, in
order: a unit column for each row, a negated one for each entity, one for each link's being broken,
and the fillings. An entity's two unit columns keep its dual within a box.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.exact import simplex
from osa_runner.solvers.exact.cuts import Cuts, applicable
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.region import BANNED, Region, Subproblem
from osa_runner.solvers.exact.simplex import PROGRAM, Floats, Program
from osa_runner.solvers.exact.terms import Terms

MAX_CUTS = 600
_STEPS = 2000
"""Simplex steps between inversions."""
_WORK = 300_000_000
"""Steps times squared rows between looks at the clock."""
KEEP = 2
"""How many fillings outside the basis a node hands on, for each entity and room."""


class Basis(NamedTuple):
    """What a related program starts from."""

    room: Ints
    packed_members: NDArray[np.uint8]
    cuts: Cuts
    basic: Flags
    """For every column."""


class Master:
    """One program at a time, in space that is reused. Costs are in terms divided by `norm`."""

    def __init__(self, terms: Terms, links: Links, ceiling: int) -> None:
        self.terms, self.links = terms, links
        self.n, self.m = n, m = terms.place.shape
        self.norm = max(float(terms.area.mean()) * terms.overuse / 30, ceiling / 1e4, 0.1)
        self.prohibitive = 10 * (ceiling + 1) / self.norm
        """The cost of breaking what is hard, which keeps every program feasible."""
        self._steps = 0
        self._most = 8 * (n + m) + MAX_CUTS
        rows = n + m + MAX_CUTS
        columns = rows + n + len(links.rule) + self._most
        self.lp = simplex.program(rows, columns, columns + (self._most + 1) * (rows + 1))
        self._room = np.zeros(self._most, np.int64)
        self._members = np.zeros((self._most, n), np.bool_)
        self._inner = np.stack([links.first[links.inner], links.second[links.inner]], axis=1)
        self._entity = np.stack([terms.area, terms.sharing], axis=1)
        self._costs = np.stack([terms.capacity, terms.overfull, np.full(m, terms.overuse)], axis=1)

    def first_basis(self, allocation: Ints) -> Basis:
        """A start from the fillings of one allocation."""
        room = np.arange(self.m)
        cuts = Cuts(np.zeros(0, np.int64), np.zeros((0, 2, self.m), np.bool_))
        basic = np.zeros(2 * (self.n + self.m) + len(self.links.rule), np.bool_)
        return Basis(room, np.packbits(room[:, None] == allocation, axis=1), cuts, basic)

    def load(self, sub: Subproblem, basis: Basis, more: Cuts | None = None) -> None:
        """Set up the program with those of the basis's cuts that still apply, and `more`."""
        n, lp, links, fixed = self.n, self.lp, self.links, self.n + self.m
        slack, rest = np.split(basis.basic[fixed:], [len(basis.cuts.link)])
        keep = applicable(links, sub, basis.cuts) & (~slack | (len(slack) < MAX_CUTS // 2))
        cuts, slack = Cuts(basis.cuts.link[keep], basis.cuts.rooms[keep]), slack[keep]
        if more is not None:
            cuts = Cuts(*(np.concatenate(p)[:MAX_CUTS] for p in zip(cuts, more, strict=True)))
            slack = np.concatenate([slack, np.ones(len(cuts.link) - len(slack), np.bool_)])
        self.sub, self.cuts = sub, cuts
        self._place = np.where(sub.allowed, sub.place, BANNED).T.copy()
        # No load reaches `beyond`, so larger limits mean the same. UNLIMITED steps could overflow.
        beyond = int(self.terms.area.sum()) // self.terms.step + 1
        limits = np.minimum(sub.loads, beyond) * self.terms.step
        self._space = np.column_stack([self._costs, limits])
        self.ends = np.stack([links.first[cuts.link], links.second[cuts.link]], axis=1)
        self.rows = rows = fixed + len(cuts.link)
        self._first = first = rows + n + len(links.rule)
        counts = np.concatenate(
            [[0], np.ones(rows + n, np.int64), np.bincount(cuts.link, minlength=len(links.rule))]
        )
        lp.start[: first + 1] = np.cumsum(counts)
        entries = np.concatenate([np.arange(rows), np.arange(n), fixed + np.argsort(cuts.link)])
        lp.row[: len(entries)] = entries
        lp.value[:rows], lp.value[rows : len(entries)] = 1, -1
        lp.rhs[:rows], lp.cost[:first], lp.banned[:first] = 1, 0, False
        lp.cost[n:fixed] = np.where(sub.loads[:, 0] > 0, self.prohibitive, 0)
        lp.cost[rows + n : first] = np.where(sub.hard, self.prohibitive, links.weight / self.norm)
        self.columns = first
        self.add(basis.room, np.unpackbits(basis.packed_members, axis=1, count=n).view(np.bool_))
        lp.basic[: self.columns] = np.concatenate([basis.basic[:fixed], slack, rest])
        self._invert()

    def add(self, room: Ints, members: Flags) -> None:
        """Add at most one filling for each room, or a basis's fillings to a program with none."""
        if self.columns - self._first + len(room) > self._most:
            self.load(self.sub, self.basis())
        new = slice(self.columns - self._first, self.columns - self._first + len(room))
        self._room[new], self._members[new] = room, members
        _append(
            *(self.lp, self.columns, self._room[new], self._members[new], self._place),
            *(self._entity, self._space, self._inner, self.sub.charge),
            *(self.ends, self.cuts.rooms, self.norm),
        )
        self.columns += len(room)

    def solve(self, centre: Floats, radius: Floats) -> bool:
        """Optimise with the entities' duals in a box. False if it stopped short."""
        lp, n = self.lp, self.n
        lp.cost[:n], lp.cost[self.rows : self.rows + n] = centre + radius, radius - centre
        if self._steps >= _STEPS:
            self._invert()
        most = min(_STEPS, _WORK // self.rows**2)
        steps = simplex.optimise(lp, self.rows, self.columns, most)
        self._steps += steps
        self.x = np.zeros(self.columns)
        self.x[lp.basis[: self.rows]] = lp.x[: self.rows]
        return steps < most

    def confine(self, region: Region) -> None:
        """Ban the fillings that the region's rooms and loads exclude."""
        count = self.columns - self._first
        room, members = self._room[:count], self._members[:count]
        banned = self.lp.banned[self._first : self.columns]
        banned |= (members & ~region.allowed.T[room]).any(axis=1)
        limited = np.flatnonzero((region.loads != self.sub.loads).any(axis=1)[room])
        load = members[limited] @ self.terms.area // self.terms.step
        least, most = region.loads[room[limited]].T
        banned[limited] |= (load < least) | (load > most)
        self.lp.cost[self.n : self.n + self.m] = (region.loads[:, 0] > 0) * self.prohibitive

    def checkpoint(self) -> Callable[[], None]:
        """A function that undoes `confine` and `solve`."""
        lp, steps = self.lp, self._steps
        arrays = lp.basis, lp.basic, lp.inverse[: self.rows**2], lp.x, lp.edge, lp.banned, lp.cost
        copies = [array.copy() for array in arrays]

        def restore() -> None:
            self._steps = steps
            for array, copy in zip(arrays, copies, strict=True):
                array[:] = copy

        return restore

    @property
    def value(self) -> float:
        """The solution's cost, in terms."""
        return float(self.lp.dual[: self.rows].sum()) * self.norm

    @property
    def boxed(self) -> Flags:
        """The entities whose duals the box holds back."""
        return self.x[: self.n] + self.x[self.rows : self.rows + self.n] > 1e-5

    @property
    def excused(self) -> Floats:
        """How far the solution pays for breaking each link."""
        return self.x[self.rows + self.n : self._first]

    def fillings(self) -> tuple[Floats, Ints, Flags]:
        """The fillings in the solution: their amounts, rooms and members."""
        used = np.flatnonzero(self.x[self._first :] > 1e-6)
        return self.x[self._first + used], self._room[used], self._members[used]

    def share(self) -> Floats:
        """Shape (entities, rooms): the solution as a fractional allocation."""
        amount, room, members = self.fillings()
        filling, entity = np.nonzero(members)
        cells = np.bincount(entity * self.m + room[filling], amount[filling], self.n * self.m)
        return cells.astype(np.float64, copy=False).reshape(self.n, self.m)

    def basis(self) -> Basis:
        """The present basis, with the most promising of the other fillings."""
        lp, span = self.lp, slice(self._first, self.columns)
        rank = np.where(
            lp.basic[span], -np.inf, np.where(lp.banned[span], np.inf, lp.reduced[span])
        )
        count = min(self.rows + KEEP * (self.n + self.m), int((rank < np.inf).sum()))
        kept = np.argsort(rank)[:count]
        members = self._members[kept]
        order = np.argsort(members.sum(axis=1), kind="stable")  # Sparse first: a quicker inversion.
        kept, members = kept[order], members[order]
        basic = np.concatenate([lp.basic[: self._first], lp.basic[span][kept]])
        return Basis(self._room[kept], np.packbits(members, axis=1), self.cuts, basic)

    def _invert(self) -> None:
        simplex.invert(self.lp, self.rows, self.columns)
        self._steps = 0


_MATRIX = numba.int64[:, ::1]


@kernel(
    *(PROGRAM, numba.int64, numba.int64[::1], numba.boolean[:, ::1], _MATRIX),
    *(_MATRIX, _MATRIX, _MATRIX, _MATRIX),
    *(_MATRIX, numba.boolean[:, :, ::1], numba.float64),
)
def _append(
    lp: Program,
    column: int,
    rooms: Ints,
    members: Flags,
    place: Ints,
    entities: Ints,
    space: Ints,
    inner: Ints,
    charge: Ints,
    ends: Ints,
    cut_rooms: Flags,
    norm: float,
) -> None:
    m, n = place.shape
    for filling in range(len(rooms)):
        room, inside, j = rooms[filling], members[filling], column + filling
        end, cost, load, sharing = np.int64(lp.start[j]), 0.0, 0, 0
        for entity in range(n):
            if inside[entity]:
                lp.row[end], lp.value[end] = entity, 1.0
                end += 1
                cost += place[room, entity]
                load += entities[entity, 0]
                sharing += entities[entity, 1]
        if end - lp.start[j] > 1:
            cost += sharing
        if not space[room, 3] <= load <= space[room, 4]:
            cost += BANNED
        if load > space[room, 0]:
            cost += space[room, 1] + (load - space[room, 0]) * space[room, 2]
        for link in range(len(inner)):
            cost += charge[link, inside[inner[link, 0]] + 2 * inside[inner[link, 1]]]
        lp.row[end], lp.value[end] = n + room, 1.0
        end += 1
        for cut in range(len(ends)):
            count = np.int64(inside[ends[cut, 0]] and cut_rooms[cut, 0, room])
            count += np.int64(inside[ends[cut, 1]] and cut_rooms[cut, 1, room])
            if count:
                lp.row[end], lp.value[end] = n + m + cut, count
                end += 1
        lp.start[j + 1], lp.banned[j] = end, cost >= BANNED
        lp.cost[j] = cost / norm if cost < BANNED else 0.0
        lp.basic[j], lp.edge[j], lp.reduced[j] = False, 0.0, 0.0
