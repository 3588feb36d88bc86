"""The requests of the plan's editor. Each answer has only the parts of the page that changed."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import APIRouter, Form, Request, UploadFile
from starlette.responses import Response

from osa_runner.services.uploads import rooms_from
from osa_runner.web.leaving import Abandoned
from osa_runner.web.pages.plan import CurrentSlot
from osa_runner.web.rendering import download, render
from osa_runner.web.site import CurrentSite

if TYPE_CHECKING:
    from osa_runner.services.planner.drafts import Slot
    from osa_runner.services.planner.state import State

router = APIRouter(prefix="/plan/{key}")

Number = Annotated[int, Form()]
Chosen = Annotated[int | None, Form()]
"""The person whom the page shows, if any."""


@router.get("/parts")
def parts(request: Request, slot: CurrentSlot, version: int, person: int | None = None) -> Response:
    """Whatever has changed since that version, and the chosen person."""
    return _parts(request, slot, slot.ready().state, version, person)


@router.get("/details")
def details(request: Request, slot: CurrentSlot) -> Response:
    """The summary and the long lists, which a move does not wait for."""
    return render(request, "plan/details.html", board=slot.ready().state.board)


@router.post("/move")
def move(
    request: Request, slot: CurrentSlot, version: Number, person: Number, room: Number
) -> Response:
    """Put someone in another room."""
    return _parts(request, slot, slot.ready().move(version, person, room), version, person)


@router.post("/pin")
def pin(
    request: Request,
    slot: CurrentSlot,
    version: Number,
    person: Number,
    pinned: Annotated[bool, Form()],
) -> Response:
    """Pin or unpin someone."""
    return _parts(request, slot, slot.ready().pin(version, person, pinned=pinned), version, person)


@router.post("/rooms")
def rooms(
    request: Request, slot: CurrentSlot, version: Number, file: UploadFile, person: Chosen = None
) -> Response:
    """Take everyone's room from a plan's workbook."""
    draft = slot.ready()
    sent = file.filename or "", file.file.read()
    name, allocation, notes = rooms_from(sent, draft.basis.instance)
    state = draft.take_rooms(version, allocation, name, notes)
    return _parts(request, slot, state, version, person)


@router.post("/undo")
def undo(request: Request, slot: CurrentSlot, version: Number, person: Chosen = None) -> Response:
    """Take back the latest step."""
    return _parts(request, slot, slot.ready().undo(version), version, person)


@router.post("/solve")
def solve(
    request: Request, site: CurrentSite, slot: CurrentSlot, version: Number, person: Chosen = None
) -> Response:
    """Begin to solve the rest again."""
    return _parts(request, slot, site.drafts.solve_rest(slot.ready(), version), version, person)


@router.post("/save")
def save(
    request: Request, site: CurrentSite, slot: CurrentSlot, version: Number, person: Chosen = None
) -> Response:
    """Store the plan as an edited one."""
    return _parts(request, slot, slot.ready().save(version, site.db), version, person)


@router.post("/download")
def plan_file(
    site: CurrentSite,
    slot: CurrentSlot,
    version: Number,
    suffix: Annotated[Literal["xlsx", "html"], Form()],
    abandoned: Abandoned,
) -> Response:
    """The workbook or the page to print. An edited plan is saved first."""
    from osa_runner.services.planner.keeping import file_name, file_of, write_file

    draft = slot.ready()
    state = draft.save(version, site.db)

    def write(path: Path) -> None:
        site.workers.call(write_file, file_of(draft.basis, state, path), abandoned)

    return download(file_name(state, suffix), write)


def _parts(request: Request, slot: Slot, state: State, since: int, person: int | None) -> Response:
    from osa_runner.services.planner.solving import must_compile

    return render(
        request,
        "plan/parts.html",
        draft=slot.ready(),
        state=state,
        rooms=state.rooms_since(since),
        person=person,
        compiling=state.is_solving and must_compile(),
    )
