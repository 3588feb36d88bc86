"""Harmony search."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    POPULATION,
    descend,
    extreme,
    load_scored,
    replace_worst,
)
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import FLOAT, INDICES, INT, SEARCH, Search


@kernel(SEARCH, INT, FLOAT, POPULATION, COSTS, INDICES, FLOAT, FLOAT)
def search(
    s: Search,
    until: int,
    interchange: float,
    memory: NDArray[np.uint32],
    costs: NDArray[np.int64],
    harmony: NDArray[np.uint32],
    consideration: float,
    adjustment: float,
) -> None:
    """An iteration is one new harmony."""
    totals = s.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        adjustments, best = 0, extreme(costs, -1)
        for e in range(len(harmony)):
            if uniform(s) < consideration:
                harmony[e] = memory[best, e]
                adjustments += uniform(s) < adjustment
            else:
                harmony[e] = below(s, len(s.rooms))
        load_scored(s, harmony)
        descend(s, adjustments, interchange)
        replace_worst(s, memory, costs)
