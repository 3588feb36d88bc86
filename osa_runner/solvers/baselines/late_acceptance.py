"""`late-acceptance`: our implementation of late acceptance hill climbing.

A random move passes if the result is no worse than the current allocation, or than the one that
was current `history` iterations ago. Bolaji, Michael and Shola (2019) applied the idea to this
problem; we follow the account in Saxena (2023), section 3.4.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.baselines.common import baseline
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.parameters import Parameter


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.baselines.late_acceptance_kernel import advance

    search, initial = usual_start(job)
    arguments = (np.full(job.params["history"], search.totals["objective"][0]),)
    job.pacer.run(
        lambda until: advance(search, until, float(job.params["interchange"]), *arguments)
    )
    return finish(search, initial)


ALGORITHMS = [
    baseline(
        "late-acceptance",
        "Late acceptance hill climbing, after Bolaji and others (2019).",
        _solve,
        15_000_000,
        Parameter(
            "history",
            int,
            2000,
            "how many iterations back a move is compared",
            1,
            10**7,
            tune=(10, 100_000),
        ),
    )
]
