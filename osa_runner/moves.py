"""Fast move evaluation for users' algorithms, from plain Python or from their own Numba code.

Each function takes `run.state` first. Importing this module loads Numba.
"""

from __future__ import annotations

from osa_runner.solvers.core import cache

cache.load(["osa_runner.solvers.external.move_kernels"], announce=True)

from osa_runner.solvers.core.jit import users_kernel as jit  # noqa: E402
from osa_runner.solvers.external.move_kernels import (  # noqa: E402
    hard_violations,
    interchange,
    interchange_delta,
    next_iteration,
    objective,
    random_entity,
    random_room,
    relocate,
    relocate_delta,
    room_of,
    swap,
    swap_delta,
    uniform,
)

__all__ = [
    "hard_violations",
    "interchange",
    "interchange_delta",
    "jit",
    "next_iteration",
    "objective",
    "random_entity",
    "random_room",
    "relocate",
    "relocate_delta",
    "room_of",
    "swap",
    "swap_delta",
    "uniform",
]
