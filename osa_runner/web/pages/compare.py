"""The comparison of the runs that an address chooses."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, Request
from starlette.responses import Response

from osa_runner.errors import OsaError
from osa_runner.services.browsing.downloads import formats_of
from osa_runner.services.browsing.offers import offers
from osa_runner.web.choosing import CurrentChoice, CurrentOptions
from osa_runner.web.rendering import render
from osa_runner.web.site import CurrentSite

router = APIRouter()


@router.get("/compare")
def compare(
    request: Request,
    site: CurrentSite,
    choice: CurrentChoice,
    options: CurrentOptions,
    figure: str = "",
    panel: str = "",
) -> Response:
    """`figure` is the one that is open, and `panel` the one instance that it is to show."""
    from osa_runner.services.browsing import comparison_page as service  # It loads pandas.

    form: dict[str, Any] = {"choice": choice, "offers": offers(site.db), "options": options}
    try:
        page = service.comparison_page(
            service.ComparisonPageRequest(db=site.db, choice=choice, options=options, panel=panel)
        )
    except OsaError as error:
        status, metrics = HTTPStatus.BAD_REQUEST, service.EVERY_METRIC
        return render(
            request, "compare.html", status=status, fault=str(error), metrics=metrics, **form
        )
    return render(
        request,
        "compare.html",
        page=page,
        metrics=page.metrics if page else service.EVERY_METRIC,
        opened=figure,
        formats_of=formats_of,
        **form,
    )
