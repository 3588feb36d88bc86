"""The parameters of `exact`."""

from __future__ import annotations

from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.hybrid.algorithm import ALGORITHMS as HYBRID
from osa_runner.solvers.parameters import Parameter

_PARAMETERS = (
    Parameter("warm_up", float, 0.15, "the largest share of the time for annealing", 0.001, 0.999),
    Parameter("threads", int, 1, "cores for CP-SAT; fewer jobs then run at once", 1, 1024),
)


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.exact.run import run

    return run(job)


ALGORITHMS = [
    Algorithm(
        "exact",
        "A search with a proof of a lower bound, of optimality or of infeasibility.",
        _solve,
        _PARAMETERS,
        Budget(time_limit=60),
        kernels=(*HYBRID[0].kernels, "osa_runner.solvers.exact.run"),
        unrepeatable="how far exact gets depends on the clock",
        needs=("ortools", "exact"),
        steady=False,
    )
]
