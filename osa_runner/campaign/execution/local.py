"""Running batches on this machine's cores, in joblib's worker processes.

Each job has a pool of its own, of one worker. In a shared pool a dead worker fails every running
task and names none; here it fails its own batch alone.
"""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, TypeVar

from joblib.externals.loky import ProcessPoolExecutor

from osa_runner.campaign.execution.cores import usable_cores
from osa_runner.campaign.execution.executor import COMMIT_SECONDS, Answer, Lost
from osa_runner.campaign.execution.launch import worker_context
from osa_runner.campaign.execution.watchdog import start_worker
from osa_runner.campaign.execution.worker import Batch, run_batch
from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.solvers.core import cache
from osa_runner.solvers.external.process import kill_tree
from osa_runner.store.records import Result

T = TypeVar("T")

MAX_JOBS = 1024
_EARLY_WORKERS = 4


def job_count(jobs: int | None, threads: int = 1) -> int:
    """How many runs of so many threads go at once. None or -1 means as many as fit."""
    cores = usable_cores()
    fitting = cores // threads
    if not fitting:
        raise OsaError(f"threads is {threads}, but there are only {cores} cores to use")
    if jobs is None or jobs == -1:
        return fitting
    if not 1 <= jobs <= MAX_JOBS:
        raise OsaError(f"jobs must be from 1 to {MAX_JOBS}, or -1 for all cores, not {jobs}")
    return min(jobs, fitting) if threads > 1 else jobs


class _Worker:
    """One process. Uses two private fields of the pool, which offers no way to watch its worker."""

    def __init__(self) -> None:
        self.pool = ProcessPoolExecutor(
            1, context=worker_context(), initializer=start_worker, initargs=(os.getpid(),)
        )
        self._processes: dict[int, Any] = self.pool._processes
        self._results = self.pool._result_queue

    def call(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        with _interrupts_blocked():
            future: Future[T] = self.pool.submit(function, *arguments)
        return future

    def unblock_if_dead(self) -> None:
        """The pool would wait for ever for the rest of an answer that a dead worker began."""
        if any(process.exitcode for process in list(self._processes.values())):
            with contextlib.suppress(OSError):
                self._results._writer.close()

    def stop(self) -> None:
        for pid in list(self._processes):
            kill_tree(pid)
        with contextlib.suppress(OSError):
            self._results._writer.close()
        self.pool.shutdown(kill_workers=True)


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A worker started in here cannot be hit by the terminal's Ctrl-C before it ignores it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class LocalExecutor:
    """The default `Executor`."""

    batch_seconds = 0.1
    commit_seconds = COMMIT_SECONDS

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._idle: list[_Worker] = []
        self._running: dict[Future[list[Result]], tuple[_Worker, Batch]] = {}

    @property
    def room(self) -> int:
        return self._jobs - self.busy

    @property
    def busy(self) -> int:
        return len(self._running)

    def warm_up(self, kernels: Collection[str], runs: int) -> None:
        """Only a few workers, since every run may prove to be stored already."""
        while len(self._idle) + self.busy < min(self._jobs, runs, _EARLY_WORKERS):
            self._idle.append(worker := _Worker())
            worker.call(cache.load, sorted(kernels))

    def submit(self, instance: Instance, batch: Batch) -> None:
        while True:
            worker = self._idle.pop() if self._idle else _Worker()
            try:
                self._running[worker.call(run_batch, instance, batch)] = worker, batch
                return
            except BrokenExecutor:  # it died while idle
                worker.stop()

    def collect(self, timeout: float) -> list[Answer]:
        ready, waiting = wait(self._running, timeout, FIRST_COMPLETED)
        if not ready:
            for future in waiting:
                self._running[future][0].unblock_if_dead()
        answers: list[Answer] = []
        for future in ready:
            worker, batch = self._running.pop(future)
            error = future.exception()
            if isinstance(error, BrokenExecutor):
                worker.stop()
                answers.append((batch, Lost(_cause(error))))
                continue
            self._idle.append(worker)
            if isinstance(error, OSError):
                raise OsaError(f"a worker could not start its run: {error}")
            answers.append((batch, future.result()))
        return answers

    def close(self) -> None:
        for worker in [*self._idle, *(worker for worker, _ in self._running.values())]:
            worker.stop()
        self._idle.clear()
        self._running.clear()


def _cause(error: BaseException) -> str:
    _, found, codes = str(error).partition("The exit codes of the workers are ")
    return codes.partition("\n")[0].strip("{}") if found else "cause unknown"
