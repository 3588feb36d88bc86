"""Pseudocosts: how much branching on each variable has raised the bound so far.

Branching down moves a variable from its value to 0, and branching up moves it to 1. A pseudocost is
the mean increase of the bound for a unit of such movement. Row 0 of each array is for down, and
row 1 for up.
"""

from __future__ import annotations

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.branch_and_price.branching import Candidates, VariableKind
from osa_runner.solvers.branch_and_price.program import Floats

PRIOR_WEIGHT = 0.25
"""The mean of a variable's kind counts as this many observations of the variable itself."""
RELIABLE_COUNT = 2
"""A kind is tried before all others until this many of its variables have been observed."""
MIN_MOVEMENT = 0.1
"""A smaller movement counts as this, so that dividing by it does not inflate a pseudocost."""


class Pseudocosts:
    """The observations so far. A variable that has none is judged by the others of its kind."""

    def __init__(self, kind: Ints) -> None:
        self._kind = kind
        self._sum, self._kind_sum = np.zeros((2, len(kind))), np.zeros((2, len(VariableKind)))
        self._count, self._kind_count = np.zeros(len(kind)), np.zeros(len(VariableKind))

    def estimate(self, candidates: Candidates) -> Floats:
        """Return the expected increases, of shape (2, candidates); infinite for a new kind."""
        variable, kind = candidates.variable, self._kind[candidates.variable]
        prior = self._kind_sum[:, kind] / np.maximum(self._kind_count[kind], 1)
        observed = self._sum[:, variable] + prior * PRIOR_WEIGHT
        pseudocost = observed / (self._count[variable] + PRIOR_WEIGHT)
        increases = pseudocost * np.stack([candidates.value, 1 - candidates.value])
        return np.where(self._kind_count[kind] < RELIABLE_COUNT, np.inf, increases)

    def update(self, variable: int, value: float, increases: Floats) -> None:
        """Record how much the two children raised the bound."""
        per_unit = increases / np.maximum(np.array([value, 1 - value]), MIN_MOVEMENT)
        if not self._count[variable]:  # Each variable counts once towards its kind.
            self._kind_sum[:, self._kind[variable]] += per_unit
            self._kind_count[self._kind[variable]] += 1
        self._sum[:, variable] += per_unit
        self._count[variable] += 1
