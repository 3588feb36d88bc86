"""Choosing a node's split. The choice affects only how long a proof takes: every split is valid.

1. A hub's floor comes first.
2. Otherwise, pseudocosts rank the candidates by how much like ones have raised the bound before,
   and strong branching scores the first few of each kind.
3. Where no candidate is fractional, any undecided entity will do.
"""

from __future__ import annotations

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.branch_and_price.branching import (
    BranchingVariables,
    Candidates,
    VariableKind,
)
from osa_runner.solvers.branch_and_price.master import Master
from osa_runner.solvers.branch_and_price.program import Floats
from osa_runner.solvers.branch_and_price.pseudocosts import Pseudocosts
from osa_runner.solvers.branch_and_price.region import Region
from osa_runner.solvers.branch_and_price.splits import Split
from osa_runner.solvers.branch_and_price.strong_branching import Probes, product_score

STRONG_CANDIDATES = 24
"""Strong branching scores this many of a node's candidates."""
CANDIDATES_PER_KIND = 6
"""At most this many of those are of one kind."""


class Splitter:
    """Chooses a split for the node whose program the master holds, and learns from each."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._variables = BranchingVariables(master.terms, master.links)
        self._pseudocosts = Pseudocosts(self._variables.kind)
        self._chosen: tuple[int, float] | None = None
        """This is the variable of the last split, and its value."""

    def choose(self, region: Region, share: Floats, gap: float) -> Split | None:
        """Return a split, or None if the region leaves every entity one room."""
        self._chosen = None
        return (
            self._variables.hub_split(region, self._master.sub, share)
            or self._strongest(region, share, gap)
            or self._variables.last_resort(region, share)
        )

    def observe(self, increases: Floats) -> None:
        """Learn how far the two children of the last split have raised the bound."""
        if self._chosen:
            self._pseudocosts.update(*self._chosen, increases)

    def _strongest(self, region: Region, share: Floats, gap: float) -> Split | None:
        fillings = self._master.fillings()
        candidates = self._variables.candidates(self._master, fillings, share)
        probes, best, best_score = Probes(self._master, fillings, gap), None, -1.0
        shortlist = self._shortlist(candidates, gap)
        for variable, value, threshold in zip(
            *(c[shortlist].tolist() for c in candidates), strict=True
        ):
            if split := self._variables.split(region, variable, threshold):
                increases = probes.increases(split, value, best_score)
                self._pseudocosts.update(variable, value, increases)
                if (score := float(product_score(increases, gap))) > best_score:
                    best, best_score, self._chosen = split, score, (variable, value)
        return best

    def _shortlist(self, candidates: Candidates, gap: float) -> Ints:
        scores = product_score(self._pseudocosts.estimate(candidates), gap)
        ranked = np.lexsort([abs(candidates.value - 0.5), -scores])  # Ties go to the least whole.
        is_of_kind = self._variables.kind[candidates.variable[ranked], None] == np.arange(
            len(VariableKind)
        )
        place_in_kind = is_of_kind.cumsum(axis=0)[is_of_kind]
        shortlist: Ints = ranked[place_in_kind <= CANDIDATES_PER_KIND][:STRONG_CANDIDATES]
        return shortlist
