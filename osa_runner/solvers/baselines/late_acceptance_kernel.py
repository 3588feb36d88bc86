"""Late acceptance hill climbing."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    make,
    random_move,
)
from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.state import FLOAT, INT, SEARCH, Search


@kernel(SEARCH, INT, FLOAT, COSTS)
def search(s: Search, until: int, interchange: float, history: NDArray[np.int64]) -> None:
    """Go on until iteration `until` is done."""
    totals = s.totals[0]
    while totals.iteration < until:
        slot = totals.iteration % len(history)
        totals.iteration += 1
        delta, move = random_move(s, interchange)
        if delta != NO_MOVE and (delta <= 0 or totals.objective + delta <= history[slot]):
            make(s, move, delta)
        history[slot] = totals.objective
