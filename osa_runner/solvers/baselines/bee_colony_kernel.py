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
def _by_fitness(s: Search, costs: NDArray[np.int64]) -> int:
    """A source, with a chance in proportion to 1 / (1 + objective)."""
    total = 0.0
    for cost in costs:
        total += 1 / (COST_SCALE + cost)
    point = uniform(s) * total
    for source in range(len(costs)):
        point -= 1 / (COST_SCALE + costs[source])
        if point < 0:
            return source
    return len(costs) - 1


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, COSTS, INT, INT)
def search(
    s: Search,
    until: int,
    interchange: float,
    sources: NDArray[np.uint32],
    costs: NDArray[np.int64],
    failures: NDArray[np.int64],
    steps: int,
    patience: int,
) -> None:
    """An iteration is one bee: each employed bee in turn, then as many onlookers."""
    totals = s.totals[0]
    while totals.iteration < until:
        bee = totals.iteration % (2 * len(costs))
        totals.iteration += 1
        source = bee if bee < len(costs) else _by_fitness(s, costs)
        if failures[source] >= patience:  # a scout
            for e in range(len(s.entities)):
                sources[source, e] = below(s, len(s.rooms))
            load_scored(s, sources[source])
        else:
            load(s, sources[source])
        before = totals.objective
        descend(s, steps, interchange)
        renewed = totals.objective < before or failures[source] >= patience
        failures[source] = 0 if renewed else failures[source] + 1
        save(s, sources, costs, source)
