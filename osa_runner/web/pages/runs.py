"""The list of runs. Its filters, its order and its page are all in the address."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, Request
from starlette.responses import Response

from osa_runner.errors import OsaError
from osa_runner.services.browsing.downloads import formats_of
from osa_runner.services.browsing.offers import offers
from osa_runner.services.browsing.run_page import RunPageRequest, is_sortable, run_page
from osa_runner.web.choosing import CurrentChoice
from osa_runner.web.rendering import render
from osa_runner.web.site import CurrentSite

router = APIRouter()


@router.get("/runs")
def runs(
    request: Request,
    site: CurrentSite,
    choice: CurrentChoice,
    sort: str = "",
    best: bool = False,
    page: int = 1,
    upto: int | None = None,
) -> Response:
    """The links between pages carry `upto`, the last run's id, so that new runs shift no row."""
    kept_sort = sort if is_sortable(sort) else None  # The form has no field in which to mend it.
    form: dict[str, Any] = {
        "choice": choice,
        "offers": offers(site.db),
        "sort": kept_sort,
        "best": best,
    }
    try:
        found = run_page(
            RunPageRequest(
                db=site.db,
                filters=choice.filters(),
                sort=sort or None,
                best=best,
                number=page,
                last_id=upto,
            )
        )
    except OsaError as error:
        return render(request, "runs.html", status=HTTPStatus.BAD_REQUEST, fault=str(error), **form)
    listed = choice.up_to(found.last_id) if found.has_newer_runs else choice
    command = listed.command("runs", best=best, sort=sort, db=site.db_in_commands)
    form |= {"page": found, "listed": listed, "command": command, "formats_of": formats_of}
    return render(request, "runs.html", **form)
