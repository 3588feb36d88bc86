"""The cooling schedule: the temperature of each stage, fitted to the instance and the budget.

Temperatures fall geometrically from `hot` times the larger typical cost to `cold` times the smaller
one. A few melting stages, hotter still, come before that.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from osa_runner.problem.units import COST_SCALE, FACTOR_SCALE
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.budget import Budget

STAGES = 100
"""The budget is divided equally among this many temperatures."""

MELTING_STAGES = 4
"""This many of the first stages are above `hot`, so that large rooms change hands."""

MELTING_FACTOR = 6
"""Melting begins at this multiple of `hot`, and falls geometrically towards `hot`."""

MISFIT_DIVISOR = 5
"""An entity that fits badly is taken to overuse its room by its own area divided by this."""

MOVE_PENALTY_FACTOR = 4.0
"""In a reorganisation, the smaller typical cost is at most this many move penalties."""

ITERATIONS_PER_SECOND = 10_000_000
"""A time limit is planned for at this rate, so that the plan does not depend on the machine."""

SHORT_RUN_ITERATIONS = 12_000
"""A run is short if it has fewer iterations than this for each entity."""

MAX_SHORT_RUN_FACTOR = 12
"""However short a run is, its first temperature and hard weights rise by at most this factor."""

SHORT_RUN_COLD_EXPONENT = 0.4
"""The last temperature of a short run rises only by its factor to this power."""


@dataclass(frozen=True)
class TypicalCosts:
    """The median costs of a broken soft constraint and of an ill-fitting entity, in cost units.

    Temperatures and hard weights are multiples of these, so they suit an instance in any units.
    """

    larger: float
    smaller: float

    @classmethod
    def of(cls, job: Job) -> TypicalCosts:
        """Measure them on the job's instance."""
        instance, weights = job.instance, job.weights
        soft = instance.soft_costs(weights)
        misfit = instance.area * (FACTOR_SCALE + weights.overuse_units) // MISFIT_DIVISOR
        medians = [float(np.median(costs[costs > 0])) for costs in (soft, misfit) if costs.any()]
        medians = medians or [COST_SCALE]
        smaller = min(medians)
        if job.start and job.start.move_cost > 0:
            smaller = min(smaller, MOVE_PENALTY_FACTOR * job.start.move_cost)
        return cls(max(medians), smaller)


def expected_iterations(budget: Budget) -> float:
    """Return the number of iterations to plan for."""
    by_time = math.inf if budget.time_limit is None else budget.time_limit * ITERATIONS_PER_SECOND
    return min(by_time, math.inf if budget.iterations is None else budget.iterations)


def short_run_factor(entities: int, iterations: float) -> float:
    """Return how much hotter a run starts, and how much heavier its hard weights are.

    It is 1 for a long run. A short one has no time to wait for rare uphill moves, nor to repair
    many broken hard constraints.
    """
    shortfall = SHORT_RUN_ITERATIONS * entities / max(iterations, 1)
    return min(MAX_SHORT_RUN_FACTOR, max(1, math.sqrt(shortfall)))


def temperatures(job: Job, typical: TypicalCosts, short_run: float) -> list[float]:
    """Return each stage's temperature, in whole cost units. A reorganisation is not melted."""
    hot = job.params["hot"] * typical.larger * short_run
    cold = min(job.params["cold"] * typical.smaller * short_run**SHORT_RUN_COLD_EXPONENT, hot)
    melting = 0 if job.start or job.params["without"] == "melting" else MELTING_STAGES
    cooling = STAGES - melting
    factors = [MELTING_FACTOR ** (1 - stage / melting) for stage in range(melting)]
    factors += [(cold / hot) ** (stage / (cooling - 1)) for stage in range(cooling)]
    return [max(1, round(hot * factor)) for factor in factors]
