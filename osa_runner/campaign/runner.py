"""Running a plan: batches go out, results come back, and one writer commits them."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import TYPE_CHECKING

from osa_runner import interrupts
from osa_runner.campaign.execution.cores import usable_cores
from osa_runner.campaign.execution.executor import Executor
from osa_runner.campaign.execution.opening import open_executor
from osa_runner.campaign.execution.schedule import Schedule
from osa_runner.campaign.plan import Plan
from osa_runner.campaign.progress import CampaignInterrupted, OnProgress, Progress, unwatched
from osa_runner.errors import plural, warn
from osa_runner.solvers.core import cache
from osa_runner.store.filters import Filters
from osa_runner.store.records import Result

if TYPE_CHECKING:
    from osa_runner.campaign.pending import Pending
    from osa_runner.store.backends.location import Db

_COMMIT_SECONDS = 0.4
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.35
"""How long an interrupted campaign waits for batches that are about to end."""


def run_plan(
    plan: Plan,
    db: Db,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    on_progress: OnProgress = unwatched,
    executor: Executor | None = None,
) -> tuple[Progress, Filters]:
    """Make and store the pending runs. The filters choose the planned runs of every shard.

    An executor that is given stays open; without one, `jobs` or `scheduler` say where to run.
    """
    cores = usable_cores()
    if jobs and jobs > cores and any(cell.configuration.time_limit for cell in plan.cells):
        shared = plural(cores, "core")
        warn(f"{jobs} jobs share {shared}, so each run does less within its time limit")
    with ExitStack() as stack:
        executor = executor or stack.enter_context(
            closing(open_executor(jobs, plan.threads, scheduler))
        )
        kernels = {name for cell in plan.cells for name in cell.algorithm.kernels}
        if cache.compiled(kernels):
            executor.warm_up(kernels, plan.runs)
        # Only now, so that the workers load their libraries while this process loads its own.
        from osa_runner.campaign.launching import launch
        from osa_runner.store import database
        from osa_runner.store.writer import Writer

        writer = Writer(stack.enter_context(database.writing(db)))
        campaign, keys, pending = launch(plan, writer, db, retry_failed=retry_failed)
        progress = _opening_progress(plan, pending, is_local=scheduler is None)
        on_progress(progress)

        def commit(results: Sequence[tuple[int, Result]]) -> None:
            nonlocal progress
            writer.store(campaign, [(keys[cell], result) for cell, result in results])
            failed = progress.failed + sum(result.failed for _, result in results)
            progress = replace(progress, made=progress.made + len(results), failed=failed)
            on_progress(progress)

        with interrupts.deferred() as stop:
            drive(Schedule(pending, executor.batch_seconds), executor, commit, stop)
    if stop.is_set() and progress.stored < progress.planned:
        raise CampaignInterrupted(progress)
    return progress, Filters(cells=keys, seeds=plan.seeds)


def _opening_progress(plan: Plan, pending: Sequence[Pending], *, is_local: bool) -> Progress:
    kernels = {name for item in pending if len(item.seeds) for name in item.cell.algorithm.kernels}
    return Progress(
        planned=plan.runs,
        stored_before=plan.runs - sum(len(item.seeds) for item in pending),
        failed=sum(item.failed for item in pending),
        compiling=is_local and not cache.compiled(kernels),
    )


def drive(
    schedule: Schedule,
    executor: Executor,
    commit: Callable[[Sequence[tuple[int, Result]]], None],
    stop: threading.Event,
) -> None:
    """Keep the workers busy until all is done or `stop` is set; lose no result on the way out."""
    waiting: list[tuple[int, Result]] = []
    committed = time.monotonic()

    def collect(timeout: float) -> None:
        for answer in executor.collect(timeout):
            waiting.extend((answer[0].cell, result) for result in schedule.settle(answer))

    try:
        while (schedule or executor.busy) and not stop.is_set():
            for _ in range(executor.room):
                if schedule:
                    executor.submit(*schedule.take())
            if waiting and time.monotonic() - committed > _COMMIT_SECONDS:
                results, committed = waiting.copy(), time.monotonic()
                waiting.clear()
                commit(results)
            collect(_POLL_SECONDS)
        # A batch of short runs holds finished ones, and is about to end.
        deadline = time.monotonic() + _GRACE_SECONDS
        while executor.busy and (left := deadline - time.monotonic()) > 0:
            collect(left)
    finally:
        if waiting:
            commit(waiting)
