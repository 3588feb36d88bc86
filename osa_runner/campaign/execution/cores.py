"""How many cores a campaign may use."""

from __future__ import annotations

import contextlib
import os

from joblib import cpu_count

_GRANTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE")
"""What SLURM has granted to this task, and to its job on this node. Not every site enforces it."""


def usable_cores() -> int:
    """The least of the scheduler's grant and joblib's count, which heeds affinity and quotas."""
    limits = [int(cpu_count())]
    for name in _GRANTS:
        with contextlib.suppress(KeyError, ValueError):
            limits.append(int(os.environ[name]))
    return min(limit for limit in limits if limit > 0)
