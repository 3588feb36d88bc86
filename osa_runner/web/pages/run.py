"""The page of one run, or of one point of its front."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from fastapi import APIRouter, Request
from starlette.responses import Response

from osa_runner.errors import OsaError
from osa_runner.web.leaving import Abandoned
from osa_runner.web.rendering import download, render
from osa_runner.web.site import CurrentSite

router = APIRouter()


@router.get("/runs/{run_id}")
def run(request: Request, site: CurrentSite, run_id: int, point: int | None = None) -> Response:
    """Its score, trace, front and plan."""
    from osa_runner.services.run_overview import run_overview
    from osa_runner.web.front_chart import front_chart

    overview = run_overview(site.db, run_id, point)
    front = overview.run["front"]
    return render(request, "run.html", shown=overview, chart=front_chart(front) if front else None)


@router.get("/runs/{run_id}/plan.{suffix}")
def plan_file(
    site: CurrentSite,
    abandoned: Abandoned,
    run_id: int,
    suffix: Literal["xlsx", "html", "csv"],
    point: int | None = None,
) -> Response:
    """The file that `osa show -o` writes."""
    from osa_runner.services.show import ShowRequest, show

    def write(path: Path) -> None:
        request = ShowRequest(db=site.db, run_id=run_id, point=point, file=path, is_sent=True)
        if site.workers.call(show, request, abandoned).failed:
            raise OsaError(f"run {run_id} failed, so it has no allocation")

    part = "" if point is None else f"-point-{point}"
    return download(f"run-{run_id}{part}.{suffix}", write)
