"""Evolutionary local search."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    POPULATION,
    descend,
    load_scored,
    replace_worst,
)
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import FLOAT, INDICES, INT, SEARCH, Search


@inline
def _tournament(s: Search, costs: NDArray[np.int64]) -> int:
    first, second = below(s, len(costs)), below(s, len(costs))
    return int(first if costs[first] <= costs[second] else second)


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, INDICES, FLOAT, INT)
def search(
    s: Search,
    until: int,
    interchange: float,
    population: NDArray[np.uint32],
    costs: NDArray[np.int64],
    child: NDArray[np.uint32],
    mutation: float,
    steps: int,
) -> None:
    """An iteration is one child."""
    totals = s.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        mother, father = _tournament(s, costs), _tournament(s, costs)
        cut = below(s, len(child))
        for e in range(len(child)):
            inherited = population[mother if e < cut else father, e]
            child[e] = below(s, len(s.rooms)) if uniform(s) < mutation else inherited
        load_scored(s, child)
        descend(s, steps, interchange)
        replace_worst(s, population, costs)
