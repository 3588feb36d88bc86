"""The parameters of `anneal`, and its loop over the stages."""

from __future__ import annotations

import random
from functools import partial

from osa_runner.problem.bounds import area_bound
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.anneal import cooling, population, weight_schedule
from osa_runner.solvers.anneal.cooling import STAGES
from osa_runner.solvers.anneal.proposals import proposal_cycle
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import START_KERNELS, usual_start
from osa_runner.solvers.parameters import Parameter

PARTS = ("interchange", "two-for-one", "repack", "aiming", "adaptation", "selection", "melting")
"""The parameter `without` can leave out one of these, to measure what it is worth."""

PARAMETERS = (
    Parameter(
        "hot",
        float,
        0.5,
        "first temperature, as a multiple of the instance's larger typical cost",
        low=0.001,
        high=1000,
        tune=(0.1, 3),
    ),
    Parameter(
        "cold",
        float,
        0.04,
        "last temperature, as a multiple of the instance's smaller typical cost",
        low=0.0001,
        high=1000,
        tune=(0.005, 0.2),
    ),
    Parameter(
        "firmness",
        float,
        0.8,
        "least charge for a broken hard constraint, as a multiple of the larger typical cost",
        low=0.001,
        high=1000,
        tune=(0.2, 5),
    ),
    Parameter(
        "replicas",
        int,
        0,
        "size of the population; 0 fits it to the budget",
        low=0,
        high=population.MAX_REPLICAS,
    ),
    Parameter("without", str, "nothing", "a part to leave out", choices=("nothing", *PARTS)),
)


def anneal(job: Job) -> Outcome:
    """Search until the budget is spent, or the area bound shows that nothing is better."""
    from osa_runner.solvers.anneal.replicas import store_replica
    from osa_runner.solvers.anneal.stages import Stages
    from osa_runner.solvers.anneal.sweep import sweep
    from osa_runner.solvers.anneal.workspace import new_workspace

    search, initial = usual_start(job)
    pacer, entities, without = job.pacer, job.instance.entities, job.params["without"]
    typical, iterations = cooling.TypicalCosts.of(job), cooling.expected_iterations(pacer.budget)
    short_run = cooling.short_run_factor(entities, iterations)
    temperatures = cooling.temperatures(job, typical, short_run)
    replicas = job.params["replicas"] or population.fitted_replicas(entities, iterations)
    rng = random.Random(job.seed)
    work = new_workspace(search, proposal_cycle(without), replicas, rng)
    control, totals = work.control[0], search.totals[0]
    weight_schedule.set_first_min_weight(control, job, typical, short_run)
    store_replica(search, work)  # The factors are still 0, so every weight falls to the minimum.

    stages = Stages(job, search, work, iterations / STAGES)
    lower_bound = area_bound(job.instance, job.weights)
    weight_schedule.freeze_weights(control)
    for stage, temperature in enumerate(temperatures):
        found_feasible = totals["best_hard"] == 0
        if found_feasible and totals["best_cost"] <= lower_bound:
            break
        if without != "adaptation":
            weight_schedule.adapt_weights(
                control, stage, stages.epochs, found_feasible=found_feasible
            )
        stages.run(temperature, partial(sweep, search, work), (stage + 1) / STAGES)
        if replicas > 1 and stage + 1 < STAGES and without != "selection":
            population.resample(work, 1 / temperatures[stage + 1] - 1 / temperature, rng)
    return finish(search, initial)


ALGORITHMS = [
    Algorithm(
        "anneal",
        "Population annealing, scaled to the instance and the budget.",
        anneal,
        PARAMETERS,
        Budget(iterations=30_000_000),
        kernels=(
            *START_KERNELS,
            "osa_runner.solvers.anneal.replicas",
            "osa_runner.solvers.anneal.sweep",
        ),
        steady=False,
    )
]
