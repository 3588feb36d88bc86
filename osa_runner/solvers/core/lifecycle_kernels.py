"""The compiled steps of `lifecycle`, which Python can call."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.core.jit import kernel
from osa_runner.solvers.core.moves import load
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.state import INDICES, SEARCH, Search


@kernel(SEARCH, INDICES)
def start_from(search: Search, allocation: NDArray[np.uint32]) -> None:
    """Make this allocation, which may be partial, the current one."""
    load(search, allocation)


@kernel(SEARCH)
def keep_if_best(search: Search) -> None:
    """Record the current allocation, which must be complete."""
    record(search)
