"""Short runs of `anneal`, which are never stored."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.limits import MAX_TOTAL_AREA
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.conflicts.demands import Subproblem
from osa_runner.solvers.core import cache

ALGORITHM = "anneal"


class Clock:
    """The time that is left. Loading and compiling kernels does not count."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds until the deadline, or 0 after it."""
        return max(self._deadline - time.monotonic(), 0)

    def load(self, kernels: tuple[str, ...]) -> None:
        """Load these modules with the clock stopped."""
        before = time.monotonic()
        cache.load(kernels, announce=True)
        self._deadline += time.monotonic() - before


class _Pacer(Pacer):
    """Stages end by iterations alone, so that a run repeats. At the deadline, they all end."""

    def __init__(self, iterations: int, clock: Clock) -> None:
        super().__init__(Budget(iterations))
        self._clock = clock

    def _limits(self, share: float) -> tuple[int, float]:
        return super()._limits(share)[0], self.seconds + self._clock.left


def annealed(
    instance: Instance,
    weights: Weights,
    start: Start | None,
    *,
    iterations: int,
    seed: int,
    clock: Clock,
    **params: float,
) -> Ints:
    """The best allocation of one run."""
    algorithm = registry.find(ALGORITHM)
    clock.load(algorithm.kernels)
    values = algorithm.with_defaults(algorithm.resolve(params, instance), instance)
    job = Job(instance, weights, values, seed, _Pacer(iterations, clock), start)
    return algorithm.solve(job).allocation


def nearly_feasible(problem: Subproblem, iterations: int, seed: int, clock: Clock) -> Ints:
    """An allocation that breaks as few demands as annealing can manage.

    Rooms without a limit are made large enough for everyone. Space then costs something only
    where it breaks a demand, and a feasible allocation meets the area bound, which ends the run.
    """
    instance = problem.instance
    limited = np.zeros(instance.rooms, np.bool_)
    limited[instance.subject[instance.of_kind[Kind.CAPACITY]]] = True
    area = instance.area * limited.any()
    ample = min(int(area.sum()), MAX_TOTAL_AREA * AREA_SCALE // instance.rooms)
    roomy = replace(instance, area=area, capacity=np.where(limited, instance.capacity, ample))
    return annealed(roomy, Weights(), problem.limit, iterations=iterations, seed=seed, clock=clock)
