"""Hill climbing and annealing as in Saxena (2023), section 4.7.

Each iteration relocates or swaps a random entity, with equal chance. Hill climbing takes
improvements only. Annealing takes a worse move with probability exp(-delta / temperature), and
cools by a fixed step whatever the budget.
"""

from __future__ import annotations

from functools import partial

from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import (
    HARD_PENALTY,
    INIT,
    START_KERNELS,
    SUBSET,
    usual_start,
)
from osa_runner.solvers.parameters import Parameter

INTERCHANGE = Parameter(
    "interchange",
    float,
    0,
    "the share of moves that exchange two rooms' entities",
    0,
    1,
    tune=(0, 0.5),
)
_CLIMBING = (HARD_PENALTY, SUBSET, INIT, INTERCHANGE)
_ANNEALING = (
    *_CLIMBING,
    Parameter(
        "temperature",
        float,
        500,
        "the first iteration's temperature",
        low=0,
        high=10**9,
        tune=(1, 1000),
    ),
    Parameter(
        "decrement",
        float,
        0.125,
        "cooling per iteration, down to 0",
        low=0,
        high=10**9,
        tune=(1e-6, 1),
    ),
)


def _solve(greedy: bool, job: Job) -> Outcome:
    from osa_runner.solvers.dissertation.local_search_kernel import advance

    params = job.params
    search, initial = usual_start(job)
    rates = [float(params.get(name, 0)) for name in ("temperature", "decrement", "interchange")]
    job.pacer.run(lambda until: advance(search, until, greedy, params["subset"], *rates))
    return finish(search, initial)


ALGORITHMS = [
    Algorithm(
        name,
        summary,
        partial(_solve, name.endswith("bestrnd")),
        parameters,
        Budget(iterations=20_000),
        kernels=(*START_KERNELS, "osa_runner.solvers.dissertation.local_search_kernel"),
    )
    for name, parameters, summary in [
        ("iia-rnd-rnd", _CLIMBING, "Hill climbing on random moves (Figure 4.14)."),
        ("iia-rnd-bestrnd", _CLIMBING, "Hill climbing on best-of-subset moves (Figure 4.15)."),
        ("saa-rnd-rnd", _ANNEALING, "Annealing on random moves (Figure 4.16)."),
        ("saa-rnd-bestrnd", _ANNEALING, "Annealing on best-of-subset moves (Figure 4.17)."),
    ]
]
