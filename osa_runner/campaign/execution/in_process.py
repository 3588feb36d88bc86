"""Making runs in the caller's own thread, where a debugger or a profiler can follow them."""

from __future__ import annotations

import multiprocessing
import os
import threading
from bdb import BdbQuit
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from osa_runner import interrupts
from osa_runner.campaign.execution.debugging import DebuggerWatch
from osa_runner.campaign.execution.executor import Answer, Lost
from osa_runner.campaign.execution.failures import RunRaised, run_name
from osa_runner.campaign.execution.worker import (
    Batch,
    Finished,
    checked,
    environment_of,
    failure,
    job_maker,
    search,
)
from osa_runner.errors import OsaError, warn
from osa_runner.problem.instance import Instance
from osa_runner.solvers.core import cache
from osa_runner.solvers.external.children import stop_handing_down
from osa_runner.solvers.external.process import kill_tree
from osa_runner.solvers.external.sources import stop_serving
from osa_runner.store.records import Result

_DISTURBED = "it was made under a debugger or a profiler, so its times mean little"
_NOT_STORED = (
    "a debugger or a profiler changes how far a run gets within a time limit, so such runs are "
    "not stored; limit the iterations to keep them"
)


class InProcessExecutor:
    """An `Executor` that makes one run at a time, when it is asked for an answer.

    Any run may stay at a breakpoint for hours, so none is batched and each is committed at once.
    Ctrl-C, or quitting the debugger, sets `stop`. An exception in a run becomes `RunRaised`.
    """

    batch_seconds = 0.0
    commit_seconds = 0.0

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self._waiting: list[tuple[Instance, Batch]] = []
        self._users_children = set(multiprocessing.active_children())

    @property
    def room(self) -> int:
        return 1 - self.busy

    @property
    def busy(self) -> int:
        return len(self._waiting)

    def warm_up(self, kernels: Collection[str], runs: int) -> None:
        """There is no other process to start."""

    def submit(self, instance: Instance, batch: Batch) -> None:
        self._waiting.append((instance, batch))

    def collect(self, timeout: float) -> list[Answer]:
        instance, batch = self._waiting.pop()
        (seed,), where = batch.seeds, environment_of(batch.algorithm)
        watch = DebuggerWatch(self._stop)
        try:
            job, outcome, seconds = self._search(instance, batch, watch)
        except BaseException as error:
            if self._stop.is_set() or isinstance(error, BdbQuit | KeyboardInterrupt):
                self._stop.set()
                return []
            if not isinstance(error, OsaError):
                raise RunRaised(run_name(instance, batch.configuration, seed), error) from error
            return [(batch, _sealed(failure(seed, str(error), where), instance, batch))]
        if self._stop.is_set():  # The code has caught the interruption, and cut its search short.
            return []
        if watch.disturbed and batch.configuration.time_limit is not None:
            warn(_NOT_STORED)
            return [(batch, Lost(_NOT_STORED, retry=False))]
        if watch.disturbed:
            warn("the stored times of runs under a debugger or a profiler mean little")
            outcome = replace(outcome, note="; ".join(filter(None, (outcome.note, _DISTURBED))))
        return [(batch, _sealed(checked([(job, outcome, seconds)], where)[seed], instance, batch))]

    def _search(self, instance: Instance, batch: Batch, watch: DebuggerWatch) -> Finished:
        def between_slices() -> bool:
            watch.look()
            return self._stop.is_set()

        with _surroundings_restored(), interrupts.at_once(self._stop, lambda: watch.paused):
            cache.load(batch.algorithm.kernels)
            job = job_maker(instance, batch, between_slices)(batch.seeds[0])
            with watch.watching(job.pacer):
                return search(batch.algorithm, replace(job, in_process=True))

    def close(self) -> None:
        self._waiting.clear()
        stop_serving()
        stop_handing_down()
        for child in set(multiprocessing.active_children()) - self._users_children:
            if child.pid is not None:
                kill_tree(child.pid)
                child.join()


def _sealed(result: Result, instance: Instance, batch: Batch) -> list[Result]:
    return [result.sealed(instance.digest, batch.configuration.digest)]


@contextmanager
def _surroundings_restored() -> Iterator[None]:
    """Undo what a run does to the working folder and the environment, as a worker's exit would."""
    folder, variables = Path.cwd(), dict(os.environ)
    try:
        yield
    finally:
        os.chdir(folder)
        for name in os.environ.keys() - variables.keys():
            del os.environ[name]
        os.environ.update(variables.items() - os.environ.items())
