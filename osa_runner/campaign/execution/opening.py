"""Choosing between this machine's cores, a cluster, and the caller's own process."""

from __future__ import annotations

import threading

from osa_runner.campaign.execution.executor import Executor
from osa_runner.campaign.execution.local import LocalExecutor, job_count
from osa_runner.errors import OsaError, require


def open_executor(jobs: int | None, threads: int = 1, scheduler: str | None = None) -> Executor:
    """Local workers for runs of so many threads, or the Dask cluster at this address."""
    if scheduler is None:
        return LocalExecutor(job_count(jobs, threads))
    if jobs is not None:
        raise OsaError("`jobs` is for this machine's cores; a cluster uses all its workers")
    require("distributed", "dask", "running on a cluster")
    from osa_runner.campaign.execution.cluster import DaskExecutor

    return DaskExecutor(scheduler)


def open_in_process(jobs: int | None, scheduler: str | None, stop: threading.Event) -> Executor:
    """The executor for debuggers and profilers, which sets `stop` when it is interrupted."""
    if scheduler is not None:
        raise OsaError("`in_process` makes the runs here, so it does not go with `scheduler`")
    if jobs not in (None, 1):
        raise OsaError("`in_process` makes one run at a time, so `jobs` can only be 1")
    from osa_runner.campaign.execution.in_process import InProcessExecutor

    return InProcessExecutor(stop)
