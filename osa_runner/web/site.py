"""What all requests to one server share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from osa_runner.paths import PathLike
from osa_runner.services.background import Background
from osa_runner.services.browsing.workers import Workers
from osa_runner.services.planner.drafts import Drafts
from osa_runner.services.uploads import Uploads


@dataclass(frozen=True, kw_only=True)
class Site:
    """One database, and what has been begun on it from the browser."""

    db: PathLike | None
    db_name: str
    """The database as a page may name it, which is without any password."""
    db_in_commands: str
    """The same for a command to copy, which may be run in any folder."""
    read_only: bool
    uploads: Uploads
    background: Background
    workers: Workers
    drafts: Drafts


def site_of(request: Request) -> Site:
    """The site that a request is made to."""
    site: Site = request.app.state.site
    return site


CurrentSite = Annotated[Site, Depends(site_of)]
"""A route gets the site through a parameter of this type."""
