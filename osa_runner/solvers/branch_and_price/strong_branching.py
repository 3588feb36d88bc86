"""Strong branching: scoring splits by solving their children with the fillings at hand.

There is no pricing, so the figures prove nothing. They only guide the choice of a split.
"""

from __future__ import annotations

import numpy as np

from osa_runner.problem.instance import Flags
from osa_runner.solvers.branch_and_price.fillings import Fillings
from osa_runner.solvers.branch_and_price.master import UNBOUNDED, Master
from osa_runner.solvers.branch_and_price.program import Floats
from osa_runner.solvers.branch_and_price.splits import LinkSplit, LoadSplit, Split

SETTLING_SWEEPS = 40
"""The parent's program gets this many sweeps before the probes."""
PROBE_SWEEPS = 12
"""Each child gets this many."""
MIN_INCREASE = 0.003
"""This share of the gap is added to each increase, so that one of 0 does not hide the other."""
MAX_IMBALANCE = 8
"""A split is given up if it would lose even with this many times its first child's increase."""


def product_score(increases: Floats, gap: float) -> Floats:
    """Return the score of a split whose two children raise the bound by `increases`."""
    down, up = np.minimum(np.maximum(increases, 0), gap) + gap * MIN_INCREASE
    result: Floats = down * up
    return result


class Probes:
    """Tries splits on the program that the master holds, and restores it after each."""

    def __init__(self, master: Master, fillings: Fillings, gap: float) -> None:
        self._master, self._fillings, self._gap = master, fillings, gap
        master.solve(master.stiffness, SETTLING_SWEEPS)
        state, rows, columns = master.program, master.rows, master.columns
        self._arrays = (
            *(state.amount[:columns], master.banned[:columns], state.cost[: master.first_filling]),
            *(state.dual[:rows], state.slack[:rows], state.highest[:rows]),
        )
        self._saved = [array.copy() for array in self._arrays]
        self._unsplit = self._sweep_and_restore()

    def increases(self, split: Split, value: float, best_score: float) -> Floats:
        """Estimate how far the down and the up child raise the bound.

        The child nearer to the solution's `value` comes first, as it should rise less. If it rises
        too little to beat `best_score`, its figure stands for both.
        """
        excluded, nearer = split.excluded(self._fillings), int(value >= 0.5)
        increases = np.full(2, self._probe(split, nearer, excluded))
        first = increases[nearer] + self._gap * MIN_INCREASE
        if first * min(self._gap, MAX_IMBALANCE * first) >= best_score:
            increases[1 - nearer] = self._probe(split, 1 - nearer, excluded)
        return increases

    def _probe(self, split: Split, up: int, excluded: tuple[Flags, Flags]) -> float:
        master, charge = self._master, 0
        master.banned[master.first_filling : master.columns] = excluded[up]
        if isinstance(split, LinkSplit) and not master.links.inner[split.link]:
            master.banned[split.link], master.program.cost[split.link] = not up, 0
            charge = up * int(master.links.weight[split.link])
        if isinstance(split, LoadSplit) and up:
            master.program.highest[master.entities + split.room] = UNBOUNDED
        return min(max(charge + self._sweep_and_restore() - self._unsplit, 0), self._gap)

    def _sweep_and_restore(self) -> float:
        value = self._master.sweep(self._master.stiffness, PROBE_SWEEPS)
        for array, saved in zip(self._arrays, self._saved, strict=True):
            array[:] = saved
        return value
