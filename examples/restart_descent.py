"""`restart-descent`: a model of a built-in algorithm in one file.

It moves a random entity to a random room whenever that is no worse. After `patience` iterations
without an improvement, it starts again from a random allocation.

To build it in, copy this file to `osa_runner/solvers/`, and add the line
`"osa_runner.solvers.restart_descent",` at the end of `MODULES` in `osa_runner/solvers/registry.py`.
Then try it:

    osa run -i medium -a restart-descent -a iia-rnd-rnd --iterations 1000000
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core import moves
from osa_runner.solvers.core.jit import helper, kernel
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.rng import below
from osa_runner.solvers.core.state import INT, SEARCH, Search, array_of
from osa_runner.solvers.dissertation.constructive import HARD_PENALTY, START_KERNELS, usual_start
from osa_runner.solvers.parameters import Parameter

PATIENCE = Parameter(
    "patience", int, 50_000, "iterations without an improvement before a restart", 1, 10**9
)


@helper
def _restart(search: Search) -> None:
    """Put every entity in a random room."""
    moves.clear(search)
    for entity in range(len(search.entities)):
        moves.place(search, np.uint32(entity), below(search, len(search.rooms)))
    record(search)


@kernel(SEARCH, INT, INT, array_of("i8"))
def _descend(search: Search, until: int, patience: int, stalled: NDArray[np.int64]) -> None:
    """Search until iteration `until` is done.

    The pacer calls this once for each slice of the budget. The result must not depend on where the
    slices end, so what has to last between calls is in an array: `stalled[0]` counts the iterations
    since the last improvement. A kernel cannot make arrays, so `solve` makes it.
    """
    totals = search.totals[0]
    while totals.iteration < until:
        totals.iteration += 1
        if stalled[0] >= patience:
            _restart(search)
            stalled[0] = 0
        stalled[0] += 1
        entity, room = below(search, len(search.entities)), below(search, len(search.rooms))
        if room == search.room[entity]:
            continue
        totals.evaluations += 1
        delta = moves.relocate_delta(search, entity, room)
        if delta <= 0:
            moves.relocate(search, entity, room, delta)
            record(search)
        if delta < 0:
            stalled[0] = 0


def solve(job: Job) -> Outcome:
    """Make one run, from the start that this seed gives to every algorithm."""
    search, initial = usual_start(job)
    stalled = np.zeros(1, np.int64)
    job.pacer.run(lambda until: _descend(search, until, job.params["patience"], stalled))
    return finish(search, initial)


ALGORITHMS = [
    Algorithm(
        name="restart-descent",
        summary="Descent by random relocations, which restarts when it stalls.",
        solve=solve,
        parameters=(PATIENCE, HARD_PENALTY),
        default_budget=Budget(iterations=1_000_000),
        kernels=(*START_KERNELS, __name__),
    )
]
