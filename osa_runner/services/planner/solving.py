"""The first plan for a building. It is the run that `osa solve` would make and store."""

from __future__ import annotations

import threading

from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.progress import CampaignInterrupted
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.errors import OsaError
from osa_runner.paths import PathLike
from osa_runner.problem.instance import Instance
from osa_runner.services.planner.basis import Basis, basis_of
from osa_runner.services.solve import CAMPAIGN
from osa_runner.solvers import registry
from osa_runner.solvers.core import cache
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.view import open_view


def must_compile() -> bool:
    """Whether a search that starts now has to wait for the compiler."""
    return not cache.compiled(registry.BUILT_IN[registry.DEFAULT].kernels)


def first_plan(
    db: PathLike | None, instance: Instance, file: str | None, stop: threading.Event
) -> Basis:
    """Make the run unless it is stored."""
    spec = Spec([instance.name], [Entry(registry.BUILT_IN[registry.DEFAULT])], [0], CAMPAIGN)
    try:
        _, filters = run_plan(make_plan(spec, [instance]), db, jobs=1, retry_failed=True, stop=stop)
    except CampaignInterrupted:
        raise OsaError("the search was stopped") from None
    with open_view(db) as view:
        ids = [run.row["id"] for run in stored_runs(view, filters)]
    if not ids:
        raise OsaError("the search ended without a plan")
    return basis_of(db, ids[0], as_read=instance, file=file)
