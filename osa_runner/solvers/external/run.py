"""What a user's Python algorithm is handed."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.units import AREA_SCALE
from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.external.breakpoints import no_breakpoints
from osa_runner.solvers.external.clock import ended_if_hung, off_the_clock_while_compiling

_STAGES = 100


class Run:
    """One run. Entities and rooms are numbered from 0, in order of their ids.

    It begins at the allocation that `init` made. The best allocation that `state` ever holds is
    the result; moves and `report` record it by themselves.
    """

    def __init__(self, job: Job) -> None:
        self.instance: Instance = job.instance
        self.params: Mapping[str, Any] = dict(job.params)
        self.budget: Budget = job.pacer.budget
        self.seed: int = job.seed
        self.rng: np.random.Generator = np.random.default_rng(job.seed)
        self.state, self._initial = usual_start(job)
        self._job, self._progress = job, 0.0
        self._slices = self._sliced()

    @property
    def areas(self) -> Any:
        """Each entity's area."""
        return self.instance.area / AREA_SCALE

    @property
    def capacities(self) -> Any:
        """Each room's capacity."""
        return self.instance.capacity / AREA_SCALE

    @property
    def allocation(self) -> Ints:
        """A copy of the current allocation: each entity's room."""
        result: Ints = self.state.room[: self.instance.entities].astype(np.int64)
        return result

    def iterations(self) -> Iterator[float]:
        """Yield once for each iteration: the share of the budget that is spent, in steps of 1%."""
        counter, totals = self.state.totals["iteration"], self.state.totals[0]
        for progress in self.slices():
            while counter[0] < totals["until"]:
                counter[0] += 1
                yield progress

    def slices(self) -> Iterator[float]:
        """Yield about every 10 ms, for compiled code to loop `while moves.next_iteration(...)`."""
        if self.state.totals["iteration"][0] < self.state.totals["until"][0]:
            yield self._progress  # A loop before this one left its slice unfinished.
        for progress in self._slices:  # noqa: UP028, as `yield from` would close it on a break
            yield progress

    def report(self, allocation: ArrayLike) -> float:
        """Make this the current allocation, and return its objective. It is one evaluation."""
        from osa_runner.solvers.core.lifecycle_kernels import keep_if_best, start_from
        from osa_runner.solvers.external import move_kernels as public

        self._job.pacer.check_wanted()
        rooms, n = np.asarray(allocation), self.instance.entities
        if (
            rooms.shape != (n,)
            or rooms.dtype.kind not in "iu"
            or not 0 <= rooms.min() <= rooms.max() < self.instance.rooms
        ):
            raise ValueError(
                f"an allocation is {n} whole numbers from 0 to {self.instance.rooms - 1}"
            )
        start_from(self.state, np.array(rooms, np.uint32))
        keep_if_best(self.state)
        self.state.totals["evaluations"] += 1
        return public.objective(self.state)

    def _sliced(self) -> Generator[float]:
        for stage in range(_STAGES):
            self._progress = stage / _STAGES
            for until in self._job.pacer.slices((stage + 1) / _STAGES):
                self.state.totals["until"] = until
                yield self._progress


def perform(solve: Callable[[Run], ArrayLike | None], job: Job) -> Outcome:
    """Run the user's function. An allocation that it returns is reported for it."""
    # Its arrays are read-only, so that it cannot change what its result is scored against.
    for value in vars(job.instance).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
    run, pacer = Run(job), job.pacer
    with off_the_clock_while_compiling(pacer), ExitStack() as unattended:
        if not job.in_process:
            unattended.enter_context(ended_if_hung(pacer.budget.time_limit))
            unattended.enter_context(no_breakpoints())
        returned = solve(run)
    run._slices.close()
    if returned is not None:
        run.report(returned)
    outcome, limit = finish(run.state, run._initial), pacer.budget.time_limit
    pacer.marks.append(
        (max(outcome.iterations or 0, pacer.marks[-1][0] if pacer.marks else 0), pacer.seconds)
    )
    if limit is not None and pacer.seconds > 1.1 * limit + 0.1:
        return replace(outcome, note=f"it took {pacer.seconds:.2f} s, well over its time limit")
    return outcome
