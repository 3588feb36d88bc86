"""Starting, stopping and resuming campaigns for the browser interface.

Each runs in a process of its own, so the server never stalls it, and it outlasts the request and
the browser's tab. The solvers are imported late, to let the server start quickly.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from osa_runner.campaign.announcing import LiveLaunch, live_launches
from osa_runner.campaign.elsewhere import Elsewhere
from osa_runner.errors import NoDatabaseError, OsaError, warn
from osa_runner.paths import PathLike
from osa_runner.services.background_process import CampaignProcess, Standing, Task
from osa_runner.store.campaign_counts import campaign_counts, newest_first
from osa_runner.store.editing import campaign_id
from osa_runner.store.view import open_view

if TYPE_CHECKING:
    from osa_runner.campaign.plan import Plan
    from osa_runner.campaign.spec.model import Spec
    from osa_runner.problem.instance import Instance

_CLOSING_SECONDS = 10
"""How long a server that is stopping lets its campaigns store their finished runs."""


class Background:
    """The campaigns that one server has begun. Any thread may call it."""

    def __init__(self, db: PathLike | None) -> None:
        self.db = db
        self.elsewhere = Elsewhere()
        self._processes: dict[str, CampaignProcess] = {}
        self._lock = threading.Lock()
        self._is_closed = False

    def standings(self) -> dict[str, Standing]:
        """Of the last process of each campaign, by name, whether or not it is still running."""
        return {name: process.standing for name, process in self._processes.copy().items()}

    def start(self, spec: Spec, instances: Sequence[Instance], *, jobs: int | None) -> str:
        """Check the campaign, start it, and return its name.

        A form that is sent twice starts one process. Any other launch of a campaign that is running
        is refused, since both would make the runs that they have in common.
        """
        plan = _checked_plan(spec, instances, jobs)
        cells = [(cell.instance, cell.configuration) for cell in plan.cells]
        task = Task(plan.name, jobs, replace(plan, cells=()), cells)
        with self._lock:
            own = self._own(plan.name)
            if not own and not self._launches(plan.name):
                self._begin(task)
            elif not own or own.standing.is_asked_to_stop or own.plan_digest != task.plan_digest:
                raise OsaError(
                    f"the campaign {plan.name} is running; wait for it, stop it, or give this one "
                    "another name"
                )
        return plan.name

    def resume(self, name: str) -> None:
        """Make its pending runs, from the database alone. One that is running is left to it."""
        if self._own(name) or self._launches(name) or not self._awaits_resuming(name):
            return
        with self._lock:
            if not self._own(name):  # Another request may have come first.
                earlier = self._processes.get(name)
                self._begin(Task(name, earlier.jobs if earlier else None))

    def stop(self, name: str) -> None:
        """Ask each of its launches to stop, including those in this user's terminals."""
        launches = self._launches(name)
        if own := self._own(name):
            own.stop(is_announced=bool(launches))
        try:
            for launch in launches:
                launch.ask_to_stop()
        except OSError as error:
            raise OsaError(f"cannot ask the campaign {name} to stop: {error.strerror}") from None

    def close(self) -> None:
        """Stop the campaigns that were begun here, and say so. Those of terminals go on."""
        with self._lock:
            self._is_closed = True
        running = [process for process in self._processes.values() if process.standing.is_running]
        launches = {own.status.pid: own for own in live_launches(self.db)} if running else {}
        for process in running:
            launch = launches.get(process.standing.pid)
            process.stop(is_announced=launch is not None)
            if launch:
                with suppress(OSError):
                    launch.ask_to_stop()
        deadline = time.monotonic() + _CLOSING_SECONDS
        for process in running:
            if not process.end(max(deadline - time.monotonic(), 0)):
                warn(_stopped_with_server(process))

    def _begin(self, task: Task) -> None:
        if self._is_closed:
            raise OsaError("the server is stopping")
        self._processes[task.name] = CampaignProcess(task, self.db)
        self.elsewhere.forget(task.name)

    def _awaits_resuming(self, name: str) -> bool:
        from osa_runner.campaign.resumable import planned_algorithms

        with open_view(self.db) as view:
            row = campaign_id(view.connection, name)
            try:
                planned_algorithms(view, row)
            except OsaError as error:
                raise OsaError(f"the campaign {name} cannot be resumed here: {error}") from None
            (campaign,) = (own for own in newest_first(view) if own.row == row)
            counts = campaign_counts(view, [row])[row]
        is_elsewhere = self.elsewhere.host(campaign, counts, runs_here=False) is not None
        return bool(counts.pending) and not is_elsewhere

    def _own(self, name: str) -> CampaignProcess | None:
        process = self._processes.get(name)
        return process if process and process.standing.is_running else None

    def _launches(self, name: str) -> list[LiveLaunch]:
        campaign = None
        if launches := live_launches(self.db):
            with suppress(NoDatabaseError), open_view(self.db) as view:
                campaign = next((row for row, own in view.campaigns.items() if own == name), None)
        return [launch for launch in launches if launch.is_of(name, campaign)]


def _checked_plan(spec: Spec, instances: Sequence[Instance], jobs: int | None) -> Plan:
    """Nothing here reads a file or runs a user's code."""
    from osa_runner.campaign.execution.local import job_count
    from osa_runner.campaign.plan import make_plan
    from osa_runner.solvers.registry import BUILT_IN

    if not instances:
        raise OsaError("choose at least one instance")
    if spec.start is not None:
        raise OsaError("the browser cannot name a file of today's rooms")
    for entry in spec.entries:
        if BUILT_IN.get(entry.algorithm.name) is not entry.algorithm:
            raise OsaError(f"{entry.algorithm.name} is not built in, so run it in a terminal")
    plan = make_plan(spec, instances)
    job_count(jobs, plan.threads)
    return plan


def _stopped_with_server(process: CampaignProcess) -> str:
    if not process.standing.is_launched:
        return f"the campaign {process.name} was stopped before it had made a run"
    return (
        f"the campaign {process.name} was stopped, and its finished runs are stored; to resume it, "
        "start `osa ui` again and open Campaigns"
    )
