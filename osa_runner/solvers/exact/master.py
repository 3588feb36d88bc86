"""The restricted master program: a linear program over the room fillings found so far.

Each entity is placed once, each room takes at most one filling, and the cuts hold. The module
`columns` draws the rows and columns.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.exact import simplex
from osa_runner.solvers.exact.columns import FillingCosts, Layout, append_fillings
from osa_runner.solvers.exact.cuts import Cuts, applicable
from osa_runner.solvers.exact.links import Links
from osa_runner.solvers.exact.region import BANNED, LEAST, MOST, Region, Subproblem
from osa_runner.solvers.exact.simplex import Floats
from osa_runner.solvers.exact.terms import Terms

MAX_CUTS = 600
"""The program has space for this many cuts. From half as many, those with slack are dropped."""
MAX_FILLINGS_PER_ROW = 8
"""It has space for this many fillings for each entity and room, and one more for each cut."""
KEPT_FILLINGS_PER_ROW = 2
"""A node hands on this many fillings outside the basis, for each entity and room."""
STEPS_PER_INVERSION = 2000
"""After this many simplex steps, the basis is inverted afresh to shed rounding errors."""
WORK_PER_SOLVE = 300_000_000
"""A solve stops when its steps times the squared rows reach this, so that the clock is read."""
UNITS_PER_MEAN_AREA = 30
"""The program's unit of cost is such that overuse by a mean entity's area costs this many units."""
MAX_UNITS = 1e4
"""The unit is larger where the upper bound would otherwise be more than this many units."""
MIN_COST_UNIT = 0.1
"""The unit is at least this many terms."""
PROHIBITIVE_FACTOR = 10
"""Breaking what is hard costs this many times the upper bound."""
_BOX_TOLERANCE = 1e-5
"""An entity's shortfall and surplus count as 0 up to this."""
_AMOUNT_TOLERANCE = 1e-6
"""A filling's amount counts as 0 up to this."""


class Basis(NamedTuple):
    """The fillings, cuts and basic columns from which a related program starts."""

    room: Ints
    """This is each filling's room."""
    packed_members: NDArray[np.uint8]
    """Each filling has a row here, with one bit for each entity."""
    cuts: Cuts
    basic: Flags
    """This says of every column whether it is in the basis."""


class Fillings(NamedTuple):
    """The fillings in a solution."""

    amount: Floats
    room: Ints
    members: Flags
    """Shape (fillings, entities): whether the entity is in the filling."""


class Master:
    """One program at a time, in space that is reused. Its costs are terms / `cost_unit`."""

    def __init__(self, terms: Terms, links: Links, upper_bound: int) -> None:
        self.terms, self.links = terms, links
        self.entities, self.rooms = entities, rooms = terms.place.shape
        by_area = float(terms.area.mean()) * terms.overuse / UNITS_PER_MEAN_AREA
        self.cost_unit = max(by_area, upper_bound / MAX_UNITS, MIN_COST_UNIT)
        self.prohibitive = PROHIBITIVE_FACTOR * (upper_bound + 1) / self.cost_unit
        """The cost of breaking what is hard. It is finite, so every program is feasible."""
        self._steps_since_inversion = 0
        self._max_fillings = most = MAX_FILLINGS_PER_ROW * (entities + rooms) + MAX_CUTS
        largest = self._layout_with(MAX_CUTS)
        columns = largest.first_filling + most
        entries = columns + (most + 1) * (largest.rows + 1)
        self.program = simplex.new_program(largest.rows, columns, entries)
        self._room = np.zeros(most, np.int64)
        self._members = np.zeros((most, entities), np.bool_)
        self._inner_ends = np.stack([links.first[links.inner], links.second[links.inner]], axis=1)

    def _layout_with(self, cuts: int) -> Layout:
        return Layout(self.entities, self.rooms, cuts, len(self.links.rule))

    def first_basis(self, allocation: Ints) -> Basis:
        """Return a start that has the fillings of one allocation, and no cuts."""
        room = np.arange(self.rooms)
        cuts = Cuts(np.zeros(0, np.int64), np.zeros((0, 2, self.rooms), np.bool_))
        basic = np.zeros(self._layout_with(0).first_filling + self.rooms, np.bool_)
        return Basis(room, np.packbits(room[:, None] == allocation, axis=1), cuts, basic)

    def load(self, sub: Subproblem, basis: Basis, new_cuts: Cuts | None = None) -> None:
        """Set up the program with those of the basis's cuts that still apply, and the new ones."""
        old_cut_rows = self._layout_with(len(basis.cuts.link)).cut_rows
        before, has_slack, after = np.split(basis.basic, [old_cut_rows.start, old_cut_rows.stop])
        cuts, has_slack = self._merged_cuts(sub, basis.cuts, has_slack, new_cuts)
        self.sub, self.cuts, self.layout = sub, cuts, self._layout_with(len(cuts.link))
        self.cut_ends = np.stack([self.links.first[cuts.link], self.links.second[cuts.link]], 1)
        self._costs = self._filling_costs(sub)
        self._write_fixed_columns()
        members = np.unpackbits(basis.packed_members, axis=1, count=self.entities)
        self.add(basis.room, members.view(np.bool_))
        self.program.basic[: self.columns] = np.concatenate([before, has_slack, after])
        self._invert()

    def _merged_cuts(
        self, sub: Subproblem, old: Cuts, has_slack: Flags, new: Cuts | None
    ) -> tuple[Cuts, Flags]:
        """Return the cuts to use, and for each whether its slack column starts in the basis."""
        keep = applicable(self.links, sub, old) & (~has_slack | (len(has_slack) < MAX_CUTS // 2))
        cuts, has_slack = Cuts(old.link[keep], old.rooms[keep]), has_slack[keep]
        if new is not None:
            cuts = Cuts(*(np.concatenate(both)[:MAX_CUTS] for both in zip(cuts, new, strict=True)))
            added = len(cuts.link) - len(has_slack)
            has_slack = np.concatenate([has_slack, np.ones(added, np.bool_)])
        return cuts, has_slack

    def _filling_costs(self, sub: Subproblem) -> FillingCosts:
        terms = self.terms
        # No load reaches `beyond`, so larger limits mean the same. UNLIMITED steps could overflow.
        beyond = int(terms.area.sum()) // terms.step + 1
        return FillingCosts(
            place=np.where(sub.allowed, sub.place, BANNED).T.copy(),
            area=terms.area,
            sharing=terms.sharing,
            capacity=terms.capacity,
            overfull=terms.overfull,
            overuse=terms.overuse,
            least_load=np.minimum(sub.load_limits[:, LEAST], beyond) * terms.step,
            most_load=np.minimum(sub.load_limits[:, MOST], beyond) * terms.step,
            inner_ends=self._inner_ends,
            inner_cost=sub.inner_cost,
        )

    def _write_fixed_columns(self) -> None:
        """Start the program afresh, with every column that is not a filling."""
        program, layout, links = self.program, self.layout, self.links
        rows, fixed = layout.rows, layout.first_filling
        cuts_of_link = np.bincount(self.cuts.link, minlength=len(links.rule))
        lengths = np.concatenate([np.ones(rows + self.entities, np.int64), cuts_of_link])
        program.start[0], program.start[1 : fixed + 1] = 0, np.cumsum(lengths)
        cut_rows_by_link = layout.cut_rows.start + np.argsort(self.cuts.link)
        entries = np.concatenate([np.arange(rows), np.arange(self.entities), cut_rows_by_link])
        program.row[: len(entries)] = entries
        program.value[:rows], program.value[rows : len(entries)] = 1, -1
        program.rhs[:rows], program.cost[:fixed], program.banned[:fixed] = 1, 0, False
        self._charge_for_unused_rooms(self.sub.load_limits)
        soft_cost = links.weight / self.cost_unit
        program.cost[layout.link_columns] = np.where(self.sub.hard, self.prohibitive, soft_cost)
        self.columns = fixed

    def _charge_for_unused_rooms(self, load_limits: Ints) -> None:
        must_be_used = load_limits[:, LEAST] > 0
        self.program.cost[self.layout.room_rows] = np.where(must_be_used, self.prohibitive, 0)

    @property
    def _filling_count(self) -> int:
        return self.columns - self.layout.first_filling

    def add(self, room: Ints, members: Flags) -> None:
        """Add at most one filling for each room, or a basis's fillings to a program with none."""
        if self._filling_count + len(room) > self._max_fillings:
            self.load(self.sub, self.basis())  # This drops the least promising fillings.
        new = slice(self._filling_count, self._filling_count + len(room))
        self._room[new], self._members[new] = room, members
        append_fillings(
            self.program,
            self.columns,
            self._room[new],
            self._members[new],
            self._costs,
            self.cut_ends,
            self.cuts.rooms,
            self.cost_unit,
        )
        self.columns += len(room)

    def solve(self, centre: Floats, radius: Floats) -> bool:
        """Optimise with the entities' duals in a box. Return False if it stopped short."""
        program, layout, rows = self.program, self.layout, self.layout.rows
        program.cost[layout.entity_rows] = centre + radius
        program.cost[layout.surplus_columns] = radius - centre
        if self._steps_since_inversion >= STEPS_PER_INVERSION:
            self._invert()
        max_steps = min(STEPS_PER_INVERSION, WORK_PER_SOLVE // rows**2)
        steps = simplex.optimise(program, rows, self.columns, max_steps)
        self._steps_since_inversion += steps
        self._solution = np.zeros(self.columns)
        self._solution[program.basis[:rows]] = program.basic_values[:rows]
        return steps < max_steps

    def confine(self, region: Region) -> None:
        """Ban the fillings that the region's rooms and load limits exclude."""
        room, members = self._room[: self._filling_count], self._members[: self._filling_count]
        banned = self.program.banned[self.layout.first_filling : self.columns]
        banned |= (members & ~region.allowed.T[room]).any(axis=1)
        limited = np.flatnonzero((region.load_limits != self.sub.load_limits).any(axis=1)[room])
        load = members[limited] @ self.terms.area // self.terms.step
        least, most = region.load_limits[room[limited]].T
        banned[limited] |= (load < least) | (load > most)
        self._charge_for_unused_rooms(region.load_limits)

    def checkpoint(self) -> Callable[[], None]:
        """Return a function that undoes `confine` and `solve`."""
        program, steps = self.program, self._steps_since_inversion
        arrays = (
            program.basis,
            program.basic,
            program.inverse[: self.layout.rows**2],
            program.basic_values,
            program.edge,
            program.banned,
            program.cost,
        )
        copies = [array.copy() for array in arrays]

        def restore() -> None:
            self._steps_since_inversion = steps
            for array, copy in zip(arrays, copies, strict=True):
                array[:] = copy

        return restore

    @property
    def duals(self) -> Floats:
        """Each row's dual value."""
        return self.program.dual[: self.layout.rows]

    @property
    def value(self) -> float:
        """The solution's cost, in terms. Every right-hand side is 1, so the duals add up to it."""
        return float(self.duals.sum()) * self.cost_unit

    @property
    def boxed(self) -> Flags:
        """The entities whose duals the box holds back."""
        shortfall = self._solution[self.layout.entity_rows]
        return shortfall + self._solution[self.layout.surplus_columns] > _BOX_TOLERANCE

    @property
    def broken(self) -> Floats:
        """How far the solution pays for breaking each link."""
        return self._solution[self.layout.link_columns]

    def fillings(self) -> Fillings:
        """Return the fillings that the solution uses."""
        amount = self._solution[self.layout.first_filling :]
        used = np.flatnonzero(amount > _AMOUNT_TOLERANCE)
        return Fillings(amount[used], self._room[used], self._members[used])

    def share(self) -> Floats:
        """Return the solution as a fractional allocation, of shape (entities, rooms)."""
        amount, room, members = self.fillings()
        filling, entity = np.nonzero(members)
        cell = entity * self.rooms + room[filling]
        shares = np.bincount(cell, amount[filling], self.entities * self.rooms)
        return shares.astype(np.float64, copy=False).reshape(self.entities, self.rooms)

    def basis(self) -> Basis:
        """Return the present basis, with the other fillings of lowest reduced cost."""
        program, first = self.program, self.layout.first_filling
        span = slice(first, self.columns)
        rank = np.where(program.banned[span], np.inf, program.reduced[span])
        rank = np.where(program.basic[span], -np.inf, rank)
        wanted = self.layout.rows + KEPT_FILLINGS_PER_ROW * (self.entities + self.rooms)
        kept = np.argsort(rank)[: min(wanted, int((rank < np.inf).sum()))]
        members = self._members[kept]
        order = np.argsort(members.sum(axis=1), kind="stable")  # Sparse first is quicker to invert.
        kept, members = kept[order], members[order]
        basic = np.concatenate([program.basic[:first], program.basic[span][kept]])
        return Basis(self._room[kept], np.packbits(members, axis=1), self.cuts, basic)

    def _invert(self) -> None:
        simplex.invert(self.program, self.layout.rows, self.columns)
        self._steps_since_inversion = 0
