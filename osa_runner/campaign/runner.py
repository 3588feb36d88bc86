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
from osa_runner.campaign.execution.failures import failure_report, run_name
from osa_runner.campaign.execution.opening import open_executor, open_in_process
from osa_runner.campaign.execution.schedule import Schedule
from osa_runner.campaign.plan import Cell, Plan
from osa_runner.campaign.progress import CampaignInterrupted, OnProgress, Progress, unwatched
from osa_runner.campaign.time_left import TimeLeft
from osa_runner.errors import plural, warn
from osa_runner.solvers.core import cache
from osa_runner.store.filters import Filters
from osa_runner.store.records import Result

if TYPE_CHECKING:
    from osa_runner.campaign.announcing import Announcement
    from osa_runner.campaign.launching import Launched
    from osa_runner.campaign.pending import Pending
    from osa_runner.store.backends.location import Db
    from osa_runner.store.writer import Writer

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.35
"""How long an interrupted campaign waits for batches that are about to end."""


def run_plan(
    plan: Plan,
    db: Db,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    in_process: bool = False,
    retry_failed: bool = False,
    on_progress: OnProgress = unwatched,
    on_certified: Callable[[Result], None] | None = None,
    executor: Executor | None = None,
    announcement: Announcement | None = None,
    stop: threading.Event | None = None,
) -> tuple[Progress, Filters]:
    """Make and store the pending runs. The filters choose the planned runs of every shard.

    An executor that is given stays open; without one, `jobs`, `scheduler` and `in_process` say
    where to run. `on_certified` asks for certificates, and gets each result. Since none is stored,
    every run is then made, but the writer keeps a finished run that it has already.
    The launch announces itself, unless the caller has an `announcement` that outlasts it.
    Another thread may set `stop`, which does what Ctrl-C does.
    """
    stop = stop or threading.Event()
    with ExitStack() as stack:
        if executor is None:
            executor = (
                open_in_process(jobs, scheduler, stop)
                if in_process
                else open_executor(jobs, plan.threads, scheduler)
            )
            stack.enter_context(closing(executor))
        if jobs:
            _warn_of_shared_cores(plan, executor.room)
        kernels = {name for cell in plan.cells for name in cell.algorithm.kernels}
        if cache.compiled(kernels):
            executor.warm_up(kernels, plan.runs)
        # Only now, so that the workers load their libraries while this process loads its own.
        from osa_runner.campaign.announcing import announced
        from osa_runner.campaign.launching import launch
        from osa_runner.store import database
        from osa_runner.store.writer import Writer

        announcement = announcement or stack.enter_context(announced(db, plan.name))
        writer = Writer(stack.enter_context(database.writing(db)))
        launched = launch(plan, writer, db, retry_failed=retry_failed)
        if on_certified:
            every = zip(launched.pending, plan.seeds_by_cell(), strict=True)
            pending = [replace(item, seeds=seeds, failed=0) for item, seeds in every]
            launched = launched._replace(pending=pending)
        progress = make_runs(
            launched,
            writer,
            executor,
            announcement,
            stop,
            on_progress,
            on_certified=on_certified,
            is_local=scheduler is None,
        )
    check_not_stopped(progress, announcement, stop)
    return progress, Filters(cells=launched.keys, seeds=plan.seeds)


def make_runs(
    launched: Launched,
    writer: Writer,
    executor: Executor,
    announcement: Announcement,
    stop: threading.Event,
    on_progress: OnProgress,
    *,
    on_certified: Callable[[Result], None] | None = None,
    is_local: bool = True,
) -> Progress:
    """Make and store a launch's pending runs. Ctrl-C or a request from the browser sets `stop`."""
    campaign, keys, pending = launched
    kernels = {name for item in pending if len(item.seeds) for name in item.cell.algorithm.kernels}
    progress = _opening_progress(pending, compiling=is_local and not cache.compiled(kernels))
    announcement.change(campaign=campaign, compiling=progress.compiling)
    on_progress(progress)
    time_left, failed_before = TimeLeft(pending), progress.failed

    def commit(results: Sequence[tuple[int, Result]]) -> None:
        nonlocal progress
        writer.store(campaign, [(keys[cell], result) for cell, result in results])
        if on_certified:
            for _, result in results:
                on_certified(result)
        failures = [(pending[cell].cell, result) for cell, result in results if result.failed]
        first = _report(*failures[0]) if failures and progress.failed == failed_before else None
        left = time_left.seconds(workers=executor.busy + executor.room)
        progress = replace(
            progress,
            compiling=False,
            made=progress.made + len(results),
            failed=progress.failed + len(failures),
            seconds_left=left,
        )
        announcement.change(compiling=False, ends=None if left is None else time.time() + left)
        on_progress(replace(progress, first_failure=first))

    def keep_in_touch() -> None:
        if announcement.is_due:
            if announcement.status.compiling and cache.compiled(kernels):
                announcement.change(compiling=False)
            announcement.exchange()
        if announcement.is_asked_to_stop:
            stop.set()

    schedule = Schedule(pending, executor.batch_seconds, certify=on_certified is not None)
    with interrupts.deferred(stop):
        announcement.exchange()
        keep_in_touch()
        drive(schedule, executor, time_left, commit, stop, keep_in_touch)
    return progress


def check_not_stopped(
    progress: Progress, announcement: Announcement, stop: threading.Event
) -> None:
    """Raise `CampaignInterrupted` if a stop has left runs pending."""
    if stop.is_set() and progress.stored < progress.planned:
        raise CampaignInterrupted(progress, announcement.is_asked_to_stop)


def _warn_of_shared_cores(plan: Plan, jobs: int) -> None:
    cores = usable_cores()
    if jobs > cores and any(cell.configuration.time_limit for cell in plan.cells):
        shared = plural(cores, "core")
        warn(f"{jobs} jobs share {shared}, so each run does less within its time limit")


def _report(cell: Cell, failed: Result) -> str:
    run = run_name(cell.instance, cell.configuration, failed.seed)
    return failure_report(run, failed.values["error"])


def _opening_progress(pending: Sequence[Pending], *, compiling: bool) -> Progress:
    return Progress(
        planned=sum(item.planned for item in pending),
        stored_before=sum(item.planned - len(item.seeds) for item in pending),
        failed=sum(item.failed for item in pending),
        compiling=compiling,
    )


def drive(
    schedule: Schedule,
    executor: Executor,
    time_left: TimeLeft,
    commit: Callable[[Sequence[tuple[int, Result]]], None],
    stop: threading.Event,
    each_turn: Callable[[], None] = lambda: None,
) -> None:
    """Keep the workers busy until all is done or `stop` is set; lose no result on the way out."""
    waiting: list[tuple[int, Result]] = []
    committed = time.monotonic()

    def collect(timeout: float) -> None:
        for answer in executor.collect(timeout):
            batch, results = answer[0], schedule.settle(answer)
            time_left.answered(batch, results)
            waiting.extend((batch.cell, result) for result in results)

    try:
        while (schedule or executor.busy) and not stop.is_set():
            for _ in range(executor.room):
                if schedule:
                    instance, batch = schedule.take()
                    time_left.sent(batch)
                    executor.submit(instance, batch)
            if waiting and time.monotonic() - committed >= executor.commit_seconds:
                results, committed = waiting.copy(), time.monotonic()
                waiting.clear()
                commit(results)
            each_turn()
            collect(_POLL_SECONDS)
        # A batch of short runs holds finished ones, and is about to end.
        deadline = time.monotonic() + _GRACE_SECONDS
        while executor.busy and (left := deadline - time.monotonic()) > 0:
            collect(left)
    finally:
        if waiting:
            commit(waiting)
