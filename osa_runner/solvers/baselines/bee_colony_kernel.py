"""The artificial bee colony."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    POPULATION,
    descend,
    load_scored,
    save,
)
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.moves import load
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import FLOAT, INT, SEARCH, Search


@inline
def _roulette_wheel(search: Search, costs: NDArray[np.int64]) -> int:
    """Draw a source, with a chance in proportion to 1 / (1 + objective)."""
    total = 0.0
    for cost in costs:
        total += 1 / (COST_SCALE + cost)
    point = uniform(search) * total
    for source in range(len(costs)):
        point -= 1 / (COST_SCALE + costs[source])
        if point < 0:
            return source
    return len(costs) - 1


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, COSTS, INT, INT)
def advance(
    search: Search,
    until: int,
    interchange: float,
    sources: NDArray[np.uint32],
    costs: NDArray[np.int64],
    failures: NDArray[np.int64],
    steps: int,
    patience: int,
) -> None:
    """An iteration is one bee: each employed bee in turn, then as many onlookers."""
    totals = search.totals[0]
    while totals.iteration < until:
        bee = totals.iteration % (2 * len(costs))
        totals.iteration += 1
        source = bee if bee < len(costs) else _roulette_wheel(search, costs)
        if failures[source] >= patience:  # A scout replaces the source.
            for e in range(len(search.entities)):
                sources[source, e] = below(search, len(search.rooms))
            load_scored(search, sources[source])
        else:
            load(search, sources[source])
        before = totals.objective
        descend(search, steps, interchange)
        renewed = totals.objective < before or failures[source] >= patience
        failures[source] = 0 if renewed else failures[source] + 1
        save(search, sources, costs, source)
