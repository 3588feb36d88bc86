"""Planning a building: from a workbook or a stored run to the page of its plan."""

from __future__ import annotations

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, File, Form, HTTPException, Request, UploadFile
from starlette.responses import Response

from osa_runner.errors import OsaError
from osa_runner.services.planner.drafts import Slot
from osa_runner.services.uploads import PlanUploadError
from osa_runner.web.faults import messages_of
from osa_runner.web.rendering import download, redirect, render
from osa_runner.web.site import CurrentSite, Site
from osa_runner.web.uploading import contents_of

router = APIRouter(prefix="/plan")

_GONE = (
    "The server does not have this draft, perhaps because it was started again. The latest saved "
    "plans are listed under Plan a building."
)


def _slot(site: CurrentSite, key: str) -> Slot:
    if (slot := site.drafts.find(key)) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, _GONE)
    return slot


CurrentSlot = Annotated[Slot, Depends(_slot)]
"""A route gets the draft of the `key` in its address through a parameter of this type."""


@router.get("")
def first_page(request: Request, site: CurrentSite) -> Response:
    """The ways to begin, and the plans to go on with."""
    return _first_page(request, site)


@router.post("")
def upload(
    request: Request, site: CurrentSite, files: Annotated[list[UploadFile] | None, File()] = None
) -> Response:
    """Read a workbook, and either list its faults or begin to solve it."""
    try:
        sent = site.uploads.add(contents_of(files or []))
    except PlanUploadError as error:
        return _first_page(request, site, HTTPStatus.BAD_REQUEST, sent_plan=error.path)
    except OsaError as error:
        faults = messages_of(error)
        return render(request, "plan/begin.html", status=HTTPStatus.BAD_REQUEST, faults=faults)
    return _to(site.drafts.solve(sent.instance, sent.file, sent.warnings))


@router.post("/example")
def example(site: CurrentSite) -> Response:
    """Begin to solve the bundled department."""
    return _to(site.drafts.solve_example())


@router.post("/from-run")
def from_run(
    site: CurrentSite, run: Annotated[int, Form()], point: Annotated[int | None, Form()] = None
) -> Response:
    """Open a stored run, or a point of its front, for editing."""
    return _to(site.drafts.open_run(run, point))


@router.get("/template.xlsx")
def template_file(seats: bool = False) -> Response:
    """The workbook that `osa instances template` writes."""
    from osa_runner.services.template import DEFAULT_FILE, TemplateRequest, template

    return download(DEFAULT_FILE, lambda path: template(TemplateRequest(file=path, seats=seats)))


@router.get("/{key}")
def plan(request: Request, site: CurrentSite, key: str) -> Response:
    """The editor, or else the wait for the first plan."""
    from osa_runner.services.planner.solving import must_compile

    if (slot := site.drafts.find(key)) is None:
        return _first_page(request, site, HTTPStatus.NOT_FOUND, is_gone=True)
    if (draft := slot.draft) is None:
        return render(request, "plan/waiting.html", slot=slot, compiling=must_compile())
    state, compiling = draft.state, must_compile()
    return render(
        request, "plan/editor.html", slot=slot, draft=draft, state=state, compiling=compiling
    )


@router.get("/{key}/progress")
def progress(request: Request, slot: CurrentSlot) -> Response:
    """What the search for the first plan is doing. The answer is empty once it has ended."""
    from osa_runner.services.planner.solving import must_compile

    if slot.draft or slot.fault:
        return Response(status_code=HTTPStatus.NO_CONTENT)
    return render(request, "plan/progress.html", compiling=must_compile())


@router.get("/{key}/conflict")
def conflict(request: Request, site: CurrentSite, slot: CurrentSlot) -> Response:
    """Which musts conflict."""
    said, origin = site.drafts.conflict(slot), slot.ready().basis.plan.origin
    return render(request, "plan/conflict.html", said=said, is_edited=origin.is_edited)


def _first_page(
    request: Request,
    site: Site,
    status: int = HTTPStatus.OK,
    *,
    sent_plan: str | None = None,
    is_gone: bool = False,
) -> Response:
    """The list comes first for someone who has sent a plan's workbook, or whose draft is gone."""
    from osa_runner.services.planner.listing import plans_to_go_on_with

    slots = site.drafts.listed()
    return render(
        request,
        "plan/begin.html",
        status=status,
        faults=[],
        slots=slots,
        plans=[] if site.read_only else plans_to_go_on_with(site.db, slots),
        sent_plan=sent_plan,
        is_gone=is_gone,
    )


def _to(slot: Slot) -> Response:
    return redirect(f"/plan/{slot.key}")
