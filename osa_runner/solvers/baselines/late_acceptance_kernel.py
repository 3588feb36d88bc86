"""Late acceptance hill climbing."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.baselines.neighbourhood import (
    COSTS,
    make_move,
    random_move,
)
from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.state import FLOAT, INT, SEARCH, Search


@kernel(SEARCH, INT, FLOAT, COSTS)
def advance(search: Search, until: int, interchange: float, history: NDArray[np.int64]) -> None:
    """Go on until iteration `until` is done."""
    totals = search.totals[0]
    while totals.iteration < until:
        slot = totals.iteration % len(history)
        totals.iteration += 1
        delta, move = random_move(search, interchange)
        if delta != NO_MOVE and (delta <= 0 or totals.objective + delta <= history[slot]):
            make_move(search, move, delta)
        history[slot] = totals.objective
