"""One figure as a file, for a page to show or for the user to keep."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from starlette.responses import Response

from osa_runner.services.browsing.figures import FigureRequest, PlotOptions, write_figure
from osa_runner.web.choosing import CurrentChoice
from osa_runner.web.leaving import Abandoned
from osa_runner.web.rendering import download
from osa_runner.web.site import CurrentSite

NOTES_HEADER = "X-Notes"
"""A list in JSON of what the reader should know. `parts.js` shows it under the picture."""

router = APIRouter()


@router.get("/figures/{kind}.{format}")
def figure(
    site: CurrentSite,
    choice: CurrentChoice,
    abandoned: Abandoned,
    kind: str,
    format: Literal["png", "svg", "pdf"],
    metric: str = "penalty",
    reference: Annotated[tuple[str, ...], Query()] = (),
    by: str | None = None,
    x: str | None = None,
    run: int | None = None,
    point: int | None = None,
    floor: Annotated[tuple[str, ...], Query()] = (),
    configuration: Annotated[tuple[int, ...], Query()] = (),
) -> Response:
    """The options are those of `osa plot`, except that `run` narrows a figure of any kind."""
    options = PlotOptions(metric=metric, reference=reference, by=by, x=x, point=point, floors=floor)
    notes: list[str] = []

    def write(file: Path) -> None:
        request = FigureRequest(
            db=site.db,
            filters=choice.filters(),
            kind=kind,
            options=options,
            file=file,
            run=run,
            configurations=configuration,
        )
        notes.extend(site.workers.call(write_figure, request, abandoned))

    response = download(f"{kind}.{format}" if run is None else f"run-{run}-{kind}.{format}", write)
    response.headers[NOTES_HEADER] = json.dumps(notes)
    return response
