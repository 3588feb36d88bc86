"""`memetic`: our implementation of evolutionary local search.

Two parents, each the better of two, make a child by one-point crossover and mutation. A local
search improves it, and it replaces the worst member unless it is worse still. The idea is from
Ülker and Landa-Silva (2012), as Saxena (2023), section 3.4, describes it.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.baselines.common import baseline, populate, population_size, steps
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.parameters import Parameter


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.baselines.memetic_kernel import advance

    search, initial = usual_start(job)
    child = np.empty(job.instance.entities, np.uint32)
    arguments = *populate(search, job), child, float(job.params["mutation"]), job.params["steps"]
    job.pacer.run(
        lambda until: advance(search, until, float(job.params["interchange"]), *arguments)
    )
    return finish(search, initial)


ALGORITHMS = [
    baseline(
        "memetic",
        "Evolutionary local search, after Ülker and Landa-Silva (2012).",
        _solve,
        1500,
        population_size(10),
        Parameter(
            "mutation",
            float,
            0.02,
            "the chance of a random room for each entity",
            0,
            1,
            tune=(0.001, 0.2),
        ),
        steps(10_000),
    )
]
