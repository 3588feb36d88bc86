"""What the baselines' descriptions share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core.lifecycle import keep_initial, restart
from osa_runner.solvers.dissertation.constructive import (
    HARD_PENALTY,
    INIT,
    START_KERNELS,
    SUBSET,
    construct,
)
from osa_runner.solvers.dissertation.local_search import INTERCHANGE
from osa_runner.solvers.parameters import Parameter

if TYPE_CHECKING:
    from osa_runner.solvers.core.state import Search


def baseline(
    name: str,
    summary: str,
    solve: Callable[[Job], Outcome],
    iterations: int,
    *parameters: Parameter,
) -> Algorithm:
    """Describe an algorithm whose kernel is in the module of its name, with `_kernel` added."""
    shared = (replace(INTERCHANGE, default=0.2), HARD_PENALTY, SUBSET, INIT)
    kernels = (*START_KERNELS, f"osa_runner.solvers.baselines.{name.replace('-', '_')}_kernel")
    return Algorithm(name, summary, solve, (*parameters, *shared), Budget(iterations), kernels)


def population_size(default: int) -> Parameter:
    """Return the parameter for the size of a population."""
    return Parameter("population", int, default, "allocations kept at once", 1, 1000, tune=(2, 40))


def steps(default: int) -> Parameter:
    """Return the parameter for the length of a local search."""
    text = "moves tried in each local search"
    return Parameter("steps", int, default, text, 0, 10**7, tune=(100, 100_000))


def populate(search: Search, job: Job) -> tuple[Any, Any]:
    """Return allocations and their objectives: the current one, then more by its heuristic."""
    count, n = job.params["population"], job.instance.entities
    population, costs = np.empty((count, n), np.uint32), np.empty(count, np.int64)
    for row in range(count):
        if row:
            restart(search, job)
            construct(job.params["init"], search, job, job.params["subset"])
            keep_initial(search)
        population[row], costs[row] = search.room[:n], search.totals["objective"][0]
    return population, costs
