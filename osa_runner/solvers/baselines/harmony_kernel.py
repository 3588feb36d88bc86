"""Harmony search."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    POPULATION,
    descend,
    index_of_extreme,
    load_scored,
    replace_worst,
)
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import FLOAT, INDICES, INT, SEARCH, Search


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, INDICES, FLOAT, FLOAT)
def advance(
    search: Search,
    until: int,
    interchange: float,
    memory: NDArray[np.uint32],
    costs: NDArray[np.int64],
    harmony: NDArray[np.uint32],
    consideration: float,
    adjustment: float,
) -> None:
    """An iteration is one new harmony."""
    totals = search.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        adjustments, best = 0, index_of_extreme(costs, -1)
        for e in range(len(harmony)):
            if uniform(search) < consideration:
                harmony[e] = memory[best, e]
                adjustments += uniform(search) < adjustment
            else:
                harmony[e] = below(search, len(search.rooms))
        load_scored(search, harmony)
        descend(search, adjustments, interchange)
        replace_worst(search, memory, costs)
