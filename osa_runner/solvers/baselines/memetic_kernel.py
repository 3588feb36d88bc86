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
def _tournament(search: Search, costs: NDArray[np.int64]) -> int:
    first, second = below(search, len(costs)), below(search, len(costs))
    return int(first if costs[first] <= costs[second] else second)


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, INDICES, FLOAT, INT)
def advance(
    search: Search,
    until: int,
    interchange: float,
    population: NDArray[np.uint32],
    costs: NDArray[np.int64],
    child: NDArray[np.uint32],
    mutation: float,
    steps: int,
) -> None:
    """An iteration is one child."""
    totals = search.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        mother, father = _tournament(search, costs), _tournament(search, costs)
        cut = below(search, len(child))
        for e in range(len(child)):
            inherited = population[mother if e < cut else father, e]
            child[e] = below(search, len(search.rooms)) if uniform(search) < mutation else inherited
        load_scored(search, child)
        descend(search, steps, interchange)
        replace_worst(search, population, costs)
