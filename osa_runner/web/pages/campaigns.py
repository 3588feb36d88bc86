"""The campaigns, with their progress, and the buttons that stop and resume them."""

from __future__ import annotations

import hashlib
from typing import Annotated

from fastapi import APIRouter, Form, Request
from starlette.responses import Response

from osa_runner.errors import encodable, plural
from osa_runner.services.campaign_board import campaign_board
from osa_runner.web.rendering import PART_HEADER, address, redirect, render
from osa_runner.web.site import CurrentSite, Site

router = APIRouter()

_UNITS = (("day", 86_400), ("hour", 3600), ("minute", 60))
"""In seconds, the largest first."""
_UNITS_AT_LEAST = 1.5
"""A time is told in the largest unit of which it has this many, so that rounding hides little."""
_FEW_SECONDS = 10
"""The time left is an estimate, and is told no more closely than this."""


@router.get("/campaigns")
def campaigns(request: Request, site: CurrentSite, page: int = 1) -> Response:
    """The whole page."""
    return _board(request, site, "campaigns.html", page)


@router.get("/campaigns/list")
def campaign_list(request: Request, site: CurrentSite, page: int = 1) -> Response:
    """The part that the page asks for again and again."""
    return _board(request, site, "campaign_list.html", page)


@router.post("/campaigns/stop")
def stop(
    request: Request, site: CurrentSite, name: Annotated[str, Form()], page: int = 1
) -> Response:
    """Ask a campaign to stop."""
    site.background.stop(name)
    return _back(request, page)


@router.post("/campaigns/resume")
def resume(
    request: Request, site: CurrentSite, name: Annotated[str, Form()], page: int = 1
) -> Response:
    """Begin to make a campaign's pending runs."""
    site.background.resume(name)
    return _back(request, page)


def _board(request: Request, site: Site, template: str, page: int) -> Response:
    board = campaign_board(site.background, page)
    return render(request, template, board=board, time_left=_time_left, ago=_ago, anchor=_anchor)


def _back(request: Request, page: int) -> Response:
    path = "/campaigns/list" if PART_HEADER in request.headers else "/campaigns"
    return redirect(address(path, page=page if page > 1 else None))


def _time_left(seconds: float) -> str:
    if seconds < -_FEW_SECONDS:
        return "Taking longer than expected"
    if seconds < _FEW_SECONDS:
        return "A few seconds left"
    rounded = f"{round(seconds / _FEW_SECONDS) * _FEW_SECONDS} seconds"
    return f"About {_long_time(seconds) or rounded} left"


def _ago(seconds: float) -> str:
    return f"{text} ago" if (text := _long_time(seconds)) else "just now"


def _long_time(seconds: float) -> str | None:
    """Such as "3 hours", or None for a time that is better told in seconds."""
    for unit, length in _UNITS:
        if seconds >= _UNITS_AT_LEAST * length:
            return plural(round(seconds / length), unit)
    return None


def _anchor(name: str) -> str:
    """The id of a campaign's card. A name may hold any character, and an id may not."""
    return f"campaign-{hashlib.sha256(encodable(name).encode()).hexdigest()[:12]}"
