"""Putting the pages together as an application."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from starlette.types import ASGIApp

from osa_runner.paths import PathLike
from osa_runner.services.background import Background
from osa_runner.services.browsing.workers import Workers
from osa_runner.services.database import from_anywhere, printable_name
from osa_runner.services.planner.drafts import Drafts
from osa_runner.services.uploads import Uploads
from osa_runner.web import faults
from osa_runner.web.guard import STATIC, Guard
from osa_runner.web.pages import (
    algorithms,
    campaigns,
    compare,
    exports,
    figures,
    home,
    plan,
    plan_editing,
    run,
    runs,
    start,
)
from osa_runner.web.site import Site

_PAGES = (
    home,
    start,
    algorithms,
    campaigns,
    runs,
    run,
    compare,
    figures,
    exports,
    plan,
    plan_editing,
)


@contextmanager
def application(db: PathLike | None, token: str, *, read_only: bool) -> Iterator[ASGIApp]:
    """The pages of one database, behind the guard. What they have begun ends with the block."""
    with ExitStack() as stack:
        app = FastAPI(openapi_url=None)  # FastAPI's own pages would load from the network.
        app.state.site = Site(
            db=db,
            db_name=printable_name(db),
            db_in_commands=from_anywhere(db),
            read_only=read_only,
            uploads=Uploads(),
            background=stack.enter_context(closing(Background(db))),
            workers=stack.enter_context(closing(Workers())),
            drafts=stack.enter_context(closing(Drafts(db))),
        )
        for page in _PAGES:
            app.include_router(page.router)
        app.mount(STATIC, StaticFiles(packages=[("osa_runner.web", "static")]))
        faults.install(app)
        yield Guard(app, token, read_only=read_only)
