"""`exact`: anneal for a while, then prove how good the result is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.anneal import algorithm as anneal
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.parameters import Parameter

_ANNEAL = anneal.ALGORITHMS[0]
_WARM_UP_ITERATIONS = 3000
"""The warm-up makes at most this many iterations, times the square of the number of entities."""

_PARAMETERS = (
    Parameter("warm_up", float, 0.15, "the largest share of the time for anneal", 0.001, 0.999),
    Parameter("threads", int, 1, "cores for CP-SAT; fewer jobs then run at once", 1, 1024),
)


def _solve(job: Job) -> Outcome:
    from osa_runner.solvers.exact.solve import prove

    seconds = job.pacer.budget.time_limit
    assert seconds is not None
    pacer = Pacer(
        Budget(_WARM_UP_ITERATIONS * job.instance.entities**2, seconds * job.params["warm_up"])
    )
    defaults = _ANNEAL.with_defaults(_ANNEAL.resolve({}, job.instance), job.instance)
    found = anneal.anneal(replace(job, params=defaults, pacer=pacer))
    proof = prove(
        job.instance,
        job.weights,
        hint=found.allocation,
        seconds=max(0.0, seconds - job.pacer.seconds),
        threads=job.params["threads"],
        seed=job.seed,
        start=job.start,
        certify=job.certify,
    )
    job.pacer.marks = pacer.marks
    found = replace(
        found,
        lower_bound=proof.lower_bound,
        infeasible=proof.infeasible,
        note=proof.note,
        certificate=proof.certificate,
    )
    if proof.allocation is None or proof.cost is None:
        return found
    if np.array_equal(proof.allocation, found.allocation):
        return replace(found, claim=(proof.cost, 0))
    # The proof found a better allocation. It counts as one more iteration, at the run's end.
    assert found.trace is not None
    last, first = pacer.iteration + 1, found.first_feasible_iteration
    job.pacer.marks.append((last, job.pacer.seconds))
    return replace(
        found,
        allocation=proof.allocation,
        claim=(proof.cost, 0),
        first_feasible_iteration=last if first is None else first,
        best_iteration=last,
        iterations=last,
        trace=np.vstack([found.trace, [last, proof.cost, 0]]),
    )


ALGORITHMS = [
    Algorithm(
        "exact",
        "anneal, then a proof of a lower bound, of optimality or of infeasibility.",
        _solve,
        _PARAMETERS,
        Budget(time_limit=60),
        kernels=(*_ANNEAL.kernels, "osa_runner.solvers.exact.solve"),
        unrepeatable="how far exact gets depends on the clock",
        needs=("ortools", "exact"),
        steady=False,
    )
]
