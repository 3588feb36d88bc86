"""The first page, which leads to the others."""

from __future__ import annotations

from fastapi import APIRouter, Request
from starlette.responses import Response

from osa_runner.services.database import holdings
from osa_runner.web.rendering import render
from osa_runner.web.site import CurrentSite

router = APIRouter()


@router.get("/")
def home(request: Request, site: CurrentSite) -> Response:
    """What the database holds, and what can be done here."""
    return render(request, "home.html", holdings=holdings(site.db))
