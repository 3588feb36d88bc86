"""All the runs that match, or their comparison, as a file."""

from __future__ import annotations

from http import HTTPStatus
from pathlib import Path

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from osa_runner.services.browsing.downloads import DownloadRequest, formats_of, write_download
from osa_runner.web.choosing import CurrentChoice, CurrentOptions
from osa_runner.web.leaving import Abandoned
from osa_runner.web.rendering import download
from osa_runner.web.site import CurrentSite

router = APIRouter()


@router.get("/exports/{content}.{suffix}")
def export(
    site: CurrentSite,
    choice: CurrentChoice,
    options: CurrentOptions,
    abandoned: Abandoned,
    content: str,
    suffix: str,
    sort: str = "",
    best: bool = False,
) -> Response:
    """The address is otherwise that of the page which offers the file."""
    if suffix not in formats_of(content):
        raise HTTPException(HTTPStatus.NOT_FOUND)

    def write(file: Path) -> None:
        request = DownloadRequest(
            db=site.db,
            filters=choice.filters(),
            content=content,
            file=file,
            sort=sort or None,
            best=best,
            options=options,
        )
        site.workers.call(write_download, request, abandoned)

    return download(f"{content}.{suffix}", write)
