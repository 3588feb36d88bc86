"""Choosing between this machine's cores and a cluster."""

from __future__ import annotations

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
