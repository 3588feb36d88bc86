"""The beginning and the end of every run on the kernels."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.problem.units import COST_SCALE, scaled
from osa_runner.solvers.algorithm import Job, Outcome

if TYPE_CHECKING:
    from osa_runner.solvers.core.state import Search


def begin(job: Job, hard_penalty: float) -> Search:
    """Make a search with nobody placed, or in a reorganisation with everyone as today."""
    from osa_runner.solvers.core.build import new_search

    search = new_search(
        job.instance, job.weights, scaled(hard_penalty, COST_SCALE), job.seed, job.start
    )
    restart(search, job)
    return search


def restart(search: Search, job: Job) -> None:
    """Go back to how `begin` left the rooms."""
    from osa_runner.solvers.core.lifecycle_kernels import start_from

    rooms = job.start.rooms if job.start else np.full(job.instance.entities, -1)
    start_from(search, rooms.clip(min=-1).astype(np.uint32))  # -1 wraps round to UNPLACED.


def keep_initial(search: Search) -> Ints:
    """Record the finished construction as iteration 0, and return it."""
    from osa_runner.solvers.core.lifecycle_kernels import keep_if_best

    keep_if_best(search)
    return search.best.astype(np.int64)


def finish(search: Search, initial: Ints) -> Outcome:
    """Return the best allocation that the search has seen, and how it got there."""
    totals = dict(zip(search.totals.dtype.names or (), search.totals[0].item(), strict=True))
    return Outcome(
        allocation=search.best.astype(np.int64),
        claim=(totals["best_cost"], totals["best_hard"]),
        initial=initial,
        first_feasible_iteration=totals["first_feasible"] if totals["best_hard"] == 0 else None,
        best_iteration=totals["best_iteration"],
        iterations=totals["iteration"],
        evaluations=totals["evaluations"],
        trace=search.trace[: totals["traced"]].copy(),
    )
