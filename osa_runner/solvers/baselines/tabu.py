"""`tabu`: our implementation of tabu search.

Each iteration draws `candidates` random moves and makes the best that changes the objective, even
for the worse. A moved entity is then tabu for `tenure` iterations, unless moving it beats the best
so far. Pereira and others (2010) and Castillo and others (2016) applied tabu search to this
problem; the details here are our own.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.baselines.common import baseline
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.parameters import Parameter


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.baselines.tabu_kernel import advance

    search, initial = usual_start(job)
    arguments = (
        job.params["candidates"],
        job.params["tenure"],
        np.zeros(job.instance.entities, np.int64),
    )
    job.pacer.run(
        lambda until: advance(search, until, float(job.params["interchange"]), *arguments)
    )
    return finish(search, initial)


ALGORITHMS = [
    baseline(
        "tabu",
        "Tabu search on samples of moves, after Pereira and others (2010).",
        _solve,
        15_000,
        Parameter(
            "candidates", int, 1000, "moves drawn in an iteration", 1, 10**7, tune=(50, 20_000)
        ),
        Parameter(
            "tenure", int, 10, "iterations for which a moved entity stays", 0, 10**7, tune=(1, 60)
        ),
    )
]
