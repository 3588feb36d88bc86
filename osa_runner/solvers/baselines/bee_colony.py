"""`bee-colony`: our implementation of the artificial bee colony.

An employed bee makes a local search from each food source. As many onlookers then do so from
sources chosen by fitness. After `patience` searches with no gain, a scout replaces the source with
a random one. The idea is from Bolaji, Michael and Shola (2017), as Saxena (2023), section 3.4,
describes it.
"""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.baselines.common import baseline, populate, population_size, steps
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.parameters import Parameter


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.baselines.bee_colony_kernel import advance

    search, initial = usual_start(job)
    failures = np.zeros(job.params["population"], np.int64)
    arguments = *populate(search, job), failures, job.params["steps"], job.params["patience"]
    job.pacer.run(
        lambda until: advance(search, until, float(job.params["interchange"]), *arguments)
    )
    return finish(search, initial)


ALGORITHMS = [
    baseline(
        "bee-colony",
        "Artificial bee colony, after Bolaji and others (2017).",
        _solve,
        12_000,
        population_size(10),
        steps(1000),
        Parameter(
            "patience",
            int,
            200,
            "searches without a gain before an allocation is replaced",
            1,
            10**9,
            tune=(5, 2000),
        ),
    )
]
