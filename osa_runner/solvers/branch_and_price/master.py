"""The restricted master program: a linear program over the room fillings found so far.

Each entity is placed once, each room takes at most one filling, and the cuts hold. The module
`columns` draws the rows and columns.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Ints
from osa_runner.solvers.branch_and_price import columns
from osa_runner.solvers.branch_and_price.columns import FillingColumns, cut_ends
from osa_runner.solvers.branch_and_price.cuts import Cuts, applicable
from osa_runner.solvers.branch_and_price.fillings import (
    Fillings,
    Packed,
    Singles,
    filling_costs,
    pack,
)
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.pricing import SCALE, Cheapest
from osa_runner.solvers.branch_and_price.program import (
    Floats,
    compute_reduced_costs,
    new_program,
    solve,
)
from osa_runner.solvers.branch_and_price.region import LEAST, Subproblem
from osa_runner.solvers.branch_and_price.terms import Terms

CUTS_PER_LINK = 8
"""The program has space for this many cuts for each link."""
MAX_CUT_SLACK = 0.3
"""A cut with more slack than this is dropped."""
MAX_FILLINGS_PER_ROW = 12
"""The program has space for this many fillings for each entity and room."""
ENTRIES_PER_MEMBER = 32
"""It has space for this many entries for each entity of a mean filling."""
KEPT_REDUCED_COST = 1.0
"""A filling with no amount is dropped if its reduced cost is above this."""
UNITS_PER_MEAN_AREA = 30
"""The program's unit of cost is such that overuse by a mean entity's area costs this many units."""
MAX_UNITS = 1e4
"""The unit is larger where the upper bound would otherwise be more than this many units."""
MIN_COST_UNIT = 0.1
"""The unit is at least this many terms."""
MIN_STIFFNESS, MAX_STIFFNESS = 1.0, 100.0
"""The stiffness adapts within these limits."""
STIFFNESS_RATIO = 0.3
"""It tends to this multiple of how far the duals move for each unit that the amounts move."""
UNBOUNDED = 1e30
"""This is the limit of a dual that has none."""
_LEAST_MOVE = 1e-3
"""The amounts count as having moved at least this far."""


def _length(vector: Floats) -> float:
    """Return the Euclidean length. Unlike `sum`, `cumsum` adds in a fixed order."""
    return math.sqrt(np.cumsum(vector * vector)[-1]) if len(vector) else 0.0


class WarmStart(NamedTuple):
    """The fillings, cuts and solution from which a related program starts."""

    fillings: Packed
    amount: Singles
    broken: Singles
    cut_link: Ints
    cut_rooms: NDArray[np.uint8]
    """This is `Cuts.rooms`, with a bit for each room."""
    dual: Floats
    slack: Singles
    stiffness: float


class Master:
    """One program at a time, in space that is reused. Its costs are terms / `cost_unit`."""

    def __init__(self, terms: Terms, links: Links, upper_bound: int) -> None:
        self.terms, self.links = terms, links
        self.entities, self.rooms = entities, rooms = terms.place.shape
        by_area = int(terms.area.sum()) / entities * terms.overuse / UNITS_PER_MEAN_AREA
        self.cost_unit = max(by_area, upper_bound / MAX_UNITS, MIN_COST_UNIT)
        self.first_filling, self.first_cut = len(links.rule), entities + rooms
        self.room_rows = slice(entities, self.first_cut)
        self._max_cuts = cuts = CUTS_PER_LINK * int((~links.inner).sum())
        self._max_fillings = most = MAX_FILLINGS_PER_ROW * (entities + rooms)
        width, longest = self.first_filling + most, entities + 1 + 2 * cuts
        entries = cuts + 3 * longest + most * ENTRIES_PER_MEMBER * (1 + entities // rooms)
        self.program = new_program(self.first_cut + cuts, width, entries)
        self.banned = np.zeros(width, np.bool_)
        """These columns must be 0."""
        self.entries_swept = 0
        """This is a measure of the work done so far."""
        self._packed = np.zeros((rooms + 2) * (entities + 1), np.uint16)
        self._about = FillingColumns(*np.zeros((3, width), np.int64))

    def first_start(self, allocation: Ints) -> WarmStart:
        """Return a start that has the fillings of one allocation, and no cuts.

        Area is worth nothing in a building with much to spare, and the cost of overuse in an
        overfull one. The first duals value it halfway between.
        """
        terms, room = self.terms, np.arange(self.rooms)
        area_price = terms.overuse / 2 / self.cost_unit
        return WarmStart(
            fillings=pack(room, room[:, None] == allocation, self.rooms),
            amount=np.zeros(self.rooms, np.float32),
            broken=np.zeros(self.first_filling, np.float32),
            cut_link=np.zeros(0, np.int64),
            cut_rooms=np.packbits(np.zeros((0, 2, self.rooms), np.bool_), axis=2),
            dual=np.concatenate([terms.area, -terms.capacity]) * area_price,
            slack=np.zeros(self.first_cut, np.float32),
            stiffness=MIN_STIFFNESS,
        )

    def load(self, sub: Subproblem, start: WarmStart, new_cuts: Cuts | None = None) -> None:
        """Set up the program with those of the start's cuts that still apply, and the new ones."""
        program, bits = self.program, np.unpackbits(start.cut_rooms, axis=2, count=self.rooms)
        cuts = Cuts(start.cut_link, bits.view(np.bool_))
        keep = applicable(self.links, sub, cuts) & (start.slack[self.first_cut :] < MAX_CUT_SLACK)
        cuts = Cuts(cuts.link[keep], cuts.rooms[keep])
        if new_cuts is not None:
            link = np.concatenate([cuts.link, new_cuts.link])
            rooms = np.concatenate([cuts.rooms, new_cuts.rooms])
            cuts = Cuts(link[: self._max_cuts], rooms[: self._max_cuts])
        self.sub, self.cuts, self.rows = sub, cuts, self.first_cut + len(cuts.link)
        self.stiffness = start.stiffness
        self.cut_ends = cut_ends(self.links, cuts, self.entities)
        self.costs = filling_costs(self.terms, self.links, sub)
        kept = np.concatenate([np.arange(self.first_cut), self.first_cut + np.flatnonzero(keep)])
        for array, saved in (program.dual, start.dual), (program.slack, start.slack):
            array[: len(kept)], array[len(kept) : self.rows] = saved[kept], 0
        rows = slice(self.rows)
        program.rhs[rows], program.lowest[rows], program.highest[rows] = 1, -UNBOUNDED, 0
        program.highest[: self.entities] = UNBOUNDED
        program.highest[self.room_rows] = UNBOUNDED * (sub.load_limits[:, LEAST] > 0)
        self._write_link_columns(start.broken)
        self._append(start.fillings, start.amount)

    def _write_link_columns(self, broken: Singles) -> None:
        program, cuts, span = self.program, self.cuts, slice(self.first_filling)
        lengths = np.bincount(cuts.link, minlength=self.first_filling)
        program.start[1 : self.first_filling + 1] = np.cumsum(lengths)
        program.row[: len(cuts.link)] = self.first_cut + np.argsort(cuts.link, kind="stable")
        program.sign[span], program.stride[span] = -1, 1 / np.maximum(lengths, 1)
        program.cost[span] = self.links.weight / self.cost_unit
        self.banned[span] = self.sub.hard | (lengths == 0)
        program.amount[span] = broken * ~self.banned[span]
        self.columns = self.first_filling

    def _append(self, fillings: Packed, amounts: Singles) -> None:
        where = self.program, self._about, self.columns
        self.columns = columns.append_fillings(
            *where, fillings, amounts, self.costs, self.cut_ends, self.cost_unit
        )

    def add(self, cheapest: Cheapest) -> None:
        """Add those of the fillings that improve on the program's own."""
        count, length = columns.pack_improving(
            *(self.program, self._about, self.first_filling, self.columns),
            *(cheapest, self.cost_unit * SCALE, np.zeros(self.first_cut), self._packed),
        )
        if self.columns - self.first_filling + count > self._max_fillings:
            self.load(self.sub, self.warm_start())  # This drops the least promising fillings.
        self._append(self._packed[:length], np.zeros(count, np.float32))

    def solve(self, stiffness: float, sweeps: int, radius: Floats | float = UNBOUNDED) -> float:
        """Sweep, while no entity's dual moves by more than `radius`. Return the cost in terms."""
        program, span = self.program, slice(self.entities)
        program.lowest[span] = program.dual[span] - radius
        program.highest[span] = program.dual[span] + radius
        value = self.sweep(stiffness, sweeps)
        compute_reduced_costs(program, self.columns)
        return value

    def solve_adapting(self, sweeps: int) -> float:
        """Do as `solve` does at the program's own stiffness, and adapt that.

        Where the duals drift steadily while the amounts stand still, a small residual is pushing
        them towards a distant optimum. A stiffer program gets there sooner. The solver PDLP adapts
        its primal weight in the same way (Applegate and others, 2021).
        """
        dual, amount = self.program.dual[: self.rows], self.program.amount[: self.columns]
        dual_before, amount_before = dual.copy(), amount.copy()
        value = self.solve(self.stiffness, sweeps)
        ratio = _length(dual - dual_before) / max(_length(amount - amount_before), _LEAST_MOVE)
        between = math.sqrt(self.stiffness * STIFFNESS_RATIO * ratio)
        self.stiffness = min(max(between, MIN_STIFFNESS), MAX_STIFFNESS)
        return value

    def sweep(self, stiffness: float, sweeps: int) -> float:
        """Do as `solve` does, with the duals' limits as they are, and no new reduced costs."""
        self.entries_swept += sweeps * int(self.program.start[self.columns])
        value = solve(self.program, self.rows, self.columns, self.banned, stiffness, sweeps)
        return value * self.cost_unit + self.sub.constant

    @property
    def duals(self) -> Floats:
        """Each row's dual value."""
        return self.program.mean_dual[: self.rows]

    @property
    def broken(self) -> Floats:
        """How far the solution pays for breaking each link."""
        return self.program.amount[: self.first_filling]

    def fillings(self) -> Fillings:
        """Return all the program's fillings."""
        span, about = slice(self.first_filling, self.columns), self._about
        members = np.zeros((self.entities, self.columns - self.first_filling), np.bool_)
        columns.mark_members(self.program, about, self.first_filling, members)
        return Fillings(
            self.program.amount[span].copy(),
            about.room[span].copy(),
            about.load[span].copy(),
            members,
        )

    def share(self) -> Floats:
        """Return the solution as a fractional allocation, of shape (entities, rooms)."""
        share = np.zeros((self.entities, self.rooms))
        columns.add_shares(self.program, self._about, self.first_filling, self.columns, share)
        return share

    def warm_start(self, max_reduced_cost: float = KEPT_REDUCED_COST) -> WarmStart:
        """Return the present solution, with the other fillings of low reduced cost."""
        program, span = self.program, slice(self.first_filling, self.columns)
        amount, reduced = program.amount[span], program.reduced[span]
        kept = np.flatnonzero((amount > 0) | (reduced < max_reduced_cost))
        if len(kept) > (most := self._max_fillings // 2):
            kept = np.lexsort([reduced, -amount])[:most]
        kept += self.first_filling
        # With like columns together, the processor can predict the lengths of a sweep's loops.
        lengths = (program.start[kept + 1] - program.start[kept]).astype(np.uint16)
        kept = kept[np.argsort(lengths, kind="stable")]
        packed = np.empty(int(self._about.heads[kept].sum()) + len(kept), np.uint16)
        columns.pack_columns(program, self._about, kept, packed)
        return WarmStart(
            fillings=packed,
            amount=program.amount[kept].astype(np.float32),
            broken=self.broken.astype(np.float32),
            cut_link=self.cuts.link,
            cut_rooms=np.packbits(self.cuts.rooms, axis=2),
            dual=program.dual[: self.rows].copy(),
            slack=program.slack[: self.rows].astype(np.float32),
            stiffness=self.stiffness,
        )
