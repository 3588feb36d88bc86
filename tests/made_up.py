"""Databases of runs with chosen figures, for testing what is computed from them."""

import dataclasses

import numpy as np

from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.worker import failure
from osa_runner.catalog.resolve import resolve_one
from osa_runner.store import database
from osa_runner.store.records import Configuration, Result
from osa_runner.store.writer import Writer


def store(
    algorithm,
    penalties,
    instance="site",
    first_seed=0,
    db=None,
    campaign="made-up",
    planned=None,
    **settings,
):
    """A negative penalty is that of an infeasible run; None is a failed run.

    With a count of `planned` seeds, they are the runs of a launch.
    """
    small = resolve_one("small")
    content = dataclasses.replace(small, name=instance, group=small.group + sum(instance.encode()))
    settings = {"revision": 1, "params": {}, "iteration_limit": 100} | settings
    results = [_result(seed, penalty) for seed, penalty in enumerate(penalties, first_seed)]
    with database.writing(db) as connection:
        writer = Writer(connection)
        (cell,) = writer.register([(content, Configuration(algorithm, **settings))])
        launched = writer.launch(campaign, None, [cell], planned and np.arange(planned))
        if results:
            writer.store(launched, [(cell, result) for result in results])


def _result(seed, penalty):
    if penalty is None:
        return failure(seed, "it broke")
    feasible = penalty >= 0
    return Result.of(
        seed,
        environment(),
        status="done",
        feasible=feasible,
        penalty=abs(penalty),
        hard_violations=0 if feasible else 2,
        first_feasible_iteration=10 * seed if feasible else None,
        seconds=0.5,
    )
