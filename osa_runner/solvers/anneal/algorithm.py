"""`anneal`: population annealing, with hard constraints whose weights adapt one by one.

Replicas of the allocation cool together. After each step in temperature the good ones are copied
over the bad ones, in proportion to their Boltzmann weights (after Hukushima and Iba's population
annealing). `docs/anneal.md` says what each part is worth.
"""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from osa_runner.problem.bounds import area_bound
from osa_runner.problem.limits import MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE, FACTOR_SCALE
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import START_KERNELS, usual_start
from osa_runner.solvers.parameters import Parameter

if TYPE_CHECKING:
    from osa_runner.solvers.anneal.workspace import Aids

MIX = {
    "relocate": {"anywhere": 1, "linked": 1},
    "swap": {"anywhere": 2, "same-size": 2, "linked": 3},
    "interchange": {"anywhere": 1, "same-size": 1, "linked": 2},
    "two-for-one": {"anywhere": 1, "linked": 1},
    "repack": {"anywhere": 1, "same-floor": 2, "linked": 2},
}
"""How often each shape of move is proposed with each aim."""

PARTS = ("interchange", "two-for-one", "repack", "aiming", "adaptation", "selection", "melting")

_STAGES = 100
_MELTING, _SETTLING = 4, 3
"""The first stages are hotter, so that large rooms change hands; the last force feasibility."""
_HEAVY = MAX_WEIGHT * COST_SCALE
_LEISURE = 12_000
"""Iterations for each entity, below which a search is short."""
_USUAL_RATE = 10_000_000
"""Iterations a second. A time limit is planned for at this rate, whatever the machine."""

PARAMETERS = (
    Parameter(
        "hot",
        float,
        0.5,
        "first temperature, in typical costs of one move",
        0.001,
        1000,
        tune=(0.1, 3),
    ),
    Parameter(
        "cold",
        float,
        0.04,
        "last temperature, in the smaller typical costs",
        0.0001,
        1000,
        tune=(0.005, 0.2),
    ),
    Parameter(
        "firmness",
        float,
        0.8,
        "least weight of a hard constraint, in the units of hot",
        0.001,
        1000,
        tune=(0.2, 5),
    ),
    Parameter("replicas", int, 0, "size of the population; 0 fits it to the budget", 0, 1000),
    Parameter("without", str, "nothing", "a part to leave out", choices=("nothing", *PARTS)),
)


@dataclass(frozen=True)
class _Scales:
    """What a broken soft constraint and an ill-fitting entity typically cost, in cost units."""

    larger: float
    smaller: float

    @classmethod
    def of(cls, job: Job) -> _Scales:
        instance, weights = job.instance, job.weights
        soft = weights.by_code[instance.kind[~instance.hard]]
        misfit = instance.area * (FACTOR_SCALE + weights.overuse_units) // 5
        moving = np.array([job.start.move_cost if job.start else 0])
        typical = [float(np.median(c[c > 0])) for c in (soft, misfit) if c.any()] or [COST_SCALE]
        return cls(max(typical), min([*typical, *(4.0 * moving[moving > 0])]))


def _mix(without: str) -> list[tuple[str, str]]:
    spread = [
        ((k + 0.5) / count, shape, "anywhere" if without == "aiming" else aim)
        for shape, aims in MIX.items()
        for aim, count in aims.items()
        for k in range(count)
        if shape != without
    ]
    return [(shape, aim) for _, shape, aim in sorted(spread)]


def _temperatures(job: Job, scales: _Scales, haste: float) -> list[float]:
    hot = job.params["hot"] * scales.larger * haste
    cold = min(job.params["cold"] * scales.smaller * haste**0.4, hot)
    melting = 0 if job.start or job.params["without"] == "melting" else _MELTING
    steps = _STAGES - melting
    factors = [6 ** (1 - k / melting) for k in range(melting)]
    factors += [(cold / hot) ** (k / (steps - 1)) for k in range(steps)]
    return [max(1, round(hot * factor)) for factor in factors]


def _expected_iterations(budget: Budget) -> float:
    by_time = math.inf if budget.time_limit is None else budget.time_limit * _USUAL_RATE
    return min(by_time, math.inf if budget.iterations is None else budget.iterations)


def _replicas(job: Job, iterations: float) -> int:
    """Selection pays only once each replica has had enough iterations for the instance's size."""
    size = max(job.instance.entities, 100)
    fitted = min(1000, round((iterations / (1.2 * size**2.5)) ** 0.65))
    return int(job.params["replicas"] or max(1, fitted))


def _select(aids: Aids, cooling: float, chance: random.Random) -> None:
    """Systematic resampling. `cooling` is the rise in 1 / temperature."""
    excess = aids.objectives - aids.objectives.min()
    weights = np.cumsum(np.round(np.exp(-0.6 * cooling * excess), 9))
    points = (np.arange(len(weights)) + chance.random()) / len(weights) * weights[-1]
    aids.population[:] = aids.population[np.searchsorted(weights[:-1], points, side="right")]


def anneal(job: Job) -> Outcome:
    """Search until the budget is spent, or the area bound shows that nothing is better."""
    from osa_runner.solvers.anneal.sweep import put_away, resume, sweep
    from osa_runner.solvers.anneal.workspace import new_aids

    search, initial = usual_start(job)
    scales, pacer, without = _Scales.of(job), job.pacer, job.params["without"]
    expected = _expected_iterations(pacer.budget)
    # A short search has no time to tunnel: it starts hotter, and is firmer on hard constraints.
    haste = min(12, max(1, math.sqrt(_LEISURE * job.instance.entities / max(expected, 1))))
    temperatures = _temperatures(job, scales, haste)
    replicas, chance = _replicas(job, expected), random.Random(job.seed)
    aids = new_aids(search, _mix(without), replicas, chance)
    control, totals = aids.control[0], search.totals[0]
    lightest = job.params["firmness"] * scales.larger * (10 if without == "adaptation" else haste)
    control["lightest"] = max(1, round(min(lightest, _HEAVY)))
    put_away(search, aids)  # with factors of 0, this sets every weight to the least

    turns, stage_length = max(4, replicas), expected / _STAGES / 4
    bound = area_bound(job.instance, job.weights)
    for stage, temperature in enumerate(temperatures):
        if totals["best_hard"] == 0 and totals["best_cost"] <= bound:
            break
        control["temperature"] = temperature
        control["turn"] = max(stage_length // turns, 2 * job.instance.entities)
        if without == "adaptation":
            control["rise"] = control["fall"] = 1
        else:
            late = stage >= _STAGES - _SETTLING or (stage >= 80 and totals["best_hard"] != 0)
            if late and totals["best_hard"] != 0:
                control["lightest"] = min(control["lightest"] * 1.3, _HEAVY)
            control["rise"] = round((2 if late else 1.1) ** (4 / turns), 9)
            control["fall"] = round(0.98 ** (4 / turns * max(0, 1 - (stage / 80) ** 2)), 9)
        resume(search, aids)
        before = pacer.iteration
        pacer.run(partial(sweep, search, aids), (stage + 1) / _STAGES)
        stage_length = pacer.iteration - before or stage_length
        control["rise"] = control["fall"] = 1
        put_away(search, aids)
        if replicas > 1 and stage + 1 < _STAGES and without != "selection":
            _select(aids, 1 / temperatures[stage + 1] - 1 / temperature, chance)
    return finish(search, initial)


ALGORITHMS = [
    Algorithm(
        "anneal",
        "Our best search: population annealing, scaled to the instance and the budget.",
        anneal,
        PARAMETERS,
        Budget(iterations=30_000_000),
        kernels=(START_KERNELS, "osa_runner.solvers.anneal.sweep"),
        steady=False,
    )
]
