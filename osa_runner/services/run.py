"""`osa run`: making a campaign's runs, or only showing its plan.

The store is imported late here, so that the workers can load their libraries meanwhile.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from osa_runner.campaign.execution.failures import RunRaised, users_frames
from osa_runner.campaign.execution.local import job_count
from osa_runner.campaign.plan import Plan, make_plan
from osa_runner.campaign.progress import CampaignInterrupted, OnProgress, Progress, unwatched
from osa_runner.campaign.runner import run_plan
from osa_runner.errors import plural
from osa_runner.paths import PathLike
from osa_runner.services.campaign_request import CampaignRequest, spec_of
from osa_runner.solvers.core.cache import ANNOUNCEMENT as COMPILING
from osa_runner.store.columns import RowSet, columns_of
from osa_runner.store.filters import Filters
from osa_runner.store.labels import differences_between_instances, labels

if TYPE_CHECKING:
    from osa_runner.campaign.pending import PlanRow

__all__ = [
    "COMPILING",
    "CampaignInterrupted",
    "OnProgress",
    "PlanResult",
    "Progress",
    "RunRaised",
    "RunRequest",
    "RunResult",
    "plan_campaign",
    "run_campaign",
    "users_frames",
]


@dataclass(frozen=True, kw_only=True)
class RunRequest:
    """A campaign, and where to run and store it."""

    campaign: CampaignRequest
    jobs: int | None = None
    retry_failed: bool = False
    scheduler: str | None = None
    shard: str | None = None
    in_process: bool = False
    db: PathLike | None = None

    @property
    def retries(self) -> bool:
        """Whether failed runs are made again. They are what one comes to a debugger for."""
        return self.retry_failed or self.in_process


@dataclass(frozen=True)
class RunResult:
    """A campaign that has come to its end."""

    summary: str
    """How many runs were made, and in what time, as a sentence."""
    progress: Progress
    filters: Filters
    """These choose the campaign's runs in the database."""
    is_shard: bool
    notes: tuple[str, ...]


@dataclass(frozen=True)
class PlanResult:
    """What a campaign would run."""

    rows: RowSet[PlanRow]
    notes: tuple[str, ...]


def run_campaign(request: RunRequest, on_progress: OnProgress = unwatched) -> RunResult:
    """Make and store the pending runs.

    Raises `CampaignInterrupted` after Ctrl-C, and `RunRaised` if a run in this process raises.
    """
    plan = make_plan(spec_of(request.campaign), shard=request.shard)
    started = time.monotonic()
    progress, filters = run_plan(
        plan,
        request.db,
        jobs=request.jobs,
        scheduler=request.scheduler,
        in_process=request.in_process,
        retry_failed=request.retries,
        on_progress=on_progress,
    )
    summary = (
        f"{plan.title}: {progress.made:,} of {plural(progress.planned, 'run')} made in "
        f"{time.monotonic() - started:.1f} s, {progress.stored_before:,} stored already."
    )
    notes = (*plan.notes, *_notes_on_workers(request, plan, progress))
    return RunResult(summary, progress, filters, is_shard=plan.shard[1] > 1, notes=notes)


def _notes_on_workers(request: RunRequest, plan: Plan, progress: Progress) -> Iterator[str]:
    if request.jobs and (jobs := job_count(request.jobs, plan.threads)) < request.jobs:
        yield f"With {plan.threads} threads a run, the cores allow {plural(jobs, 'job')} at once."
    if request.in_process and progress.stored_before == progress.planned:
        yield "To debug or profile runs that are stored, name another database with `db`."


def plan_campaign(request: RunRequest) -> PlanResult:
    """The plan, and how much of it is stored. Nothing is run or written."""
    from osa_runner.campaign.pending import PlanRow, cells_of, find_pending, plan_rows

    plan = make_plan(spec_of(request.campaign), shard=request.shard)
    pending = find_pending(plan, request.db, retry_failed=request.retries)
    cells = cells_of(pending)
    rows = plan_rows(pending, cells, labels(cells))
    total = sum(row["pending"] for row in rows)
    summary = f"{plan.title}: {plural(plan.runs, 'run')}, {total:,} pending. Nothing was run."
    notes = (*plan.notes, *differences_between_instances(cells), summary)
    return PlanResult(RowSet(columns_of(PlanRow), rows), notes)
