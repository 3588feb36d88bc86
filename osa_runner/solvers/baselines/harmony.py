"""`harmony`: our implementation of harmony search.

Each entity takes its room from the best member of the memory, or else a random room. Each
remembered choice may add one pitch adjustment: a random move, made if it is no worse. The new
harmony replaces the worst unless it is worse still. The idea is from Awadallah and others (2012),
as Saxena (2023), section 3.4, describes it.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.baselines.common import baseline, populate, population_size
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.parameters import Parameter


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.baselines.harmony_kernel import advance

    search, initial = usual_start(job)
    rates = float(job.params["consideration"]), float(job.params["adjustment"])
    arguments = *populate(search, job), np.empty(job.instance.entities, np.uint32), *rates
    job.pacer.run(
        lambda until: advance(search, until, float(job.params["interchange"]), *arguments)
    )
    return finish(search, initial)


ALGORITHMS = [
    baseline(
        "harmony",
        "Harmony search, after Awadallah and others (2012).",
        _solve,
        40_000,
        population_size(10),
        Parameter(
            "consideration",
            float,
            0.997,
            "the chance that an entity's room is copied from the population",
            0,
            1,
            tune=(0.97, 1),
        ),
        Parameter(
            "adjustment",
            float,
            0.7,
            "the chance that a random move follows a copied room",
            0,
            1,
            tune=(0, 1),
        ),
    )
]
