"""The page on which a campaign is composed and started. The address holds the form's state."""

from __future__ import annotations

from collections.abc import Sequence
from http import HTTPStatus
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Depends, Request
from starlette.datastructures import FormData, UploadFile
from starlette.responses import Response

from osa_runner.errors import OsaError, collected_warnings
from osa_runner.services.uploads import are_tables
from osa_runner.web.faults import messages_of
from osa_runner.web.rendering import address, download, redirect, render
from osa_runner.web.site import CurrentSite, Site
from osa_runner.web.uploading import contents_of

if TYPE_CHECKING:
    from osa_runner.services.start.form import Form
    from osa_runner.services.start.texts import Texts

router = APIRouter(prefix="/start")

_FILES = "files"
_NOT_STATE = (_FILES, "add", "remove", "algorithm")
"""The field for uploads, the buttons that change the algorithms, and a first visit's choice."""
_MAX_FIELDS = 10_000
"""Each ticked instance is one."""


async def _posted(request: Request) -> FormData:
    return await request.form(max_fields=_MAX_FIELDS)


Posted = Annotated[FormData, Depends(_posted)]


@router.get("")
def page(
    request: Request, site: CurrentSite, add: str | None = None, remove: int | None = None
) -> Response:
    """After a change to the algorithms, the address is made to say what the form now holds."""
    form = _form_in_address(request, site)
    if add is not None:
        form = form.with_card(add)
        return redirect(f"{address('/start', form.query)}#a{len(form.cards)}")
    if remove is not None:
        return redirect(f"{address('/start', form.without_card(remove).query)}#algorithms")
    return _page(request, site, form)


@router.get("/preview")
def preview(request: Request, site: CurrentSite) -> Response:
    """The parts of the page that follow the form."""
    form = _form_in_address(request, site)
    return render(request, "start/live.html", **_outcome(site, form))


@router.post("")
def start(request: Request, site: CurrentSite, posted: Posted) -> Response:
    """Start the campaign in the background, and go to its progress."""
    from osa_runner.services.start.draft import draft_of

    form = _form_of(posted.multi_items())
    if posted.get(_FILES):
        return _page(request, site, form, upload_faults=["choose the file again, and press Upload"])
    if (campaign := draft_of(form, site.db, site.uploads).campaign) is None:
        return _page(request, site, form, refusal="nothing was started")
    try:
        with collected_warnings():  # The preview has them.
            site.background.start(campaign.spec, campaign.instances, jobs=campaign.jobs)
    except OsaError as error:
        return _page(request, site, form, refusal=str(error))
    return redirect("/campaigns")


@router.post("/upload")
def upload(request: Request, site: CurrentSite, posted: Posted) -> Response:
    """Each file is an instance, unless together they are one building's tables."""
    from osa_runner.services.start.instances import upload_key

    form = _form_of(posted.multi_items())
    files = contents_of([file for file in posted.getlist(_FILES) if isinstance(file, UploadFile)])
    is_one = not files or are_tables([name for name, _ in files])
    faults = []
    for instance in [files] if is_one else [[file] for file in files]:
        try:
            with collected_warnings():  # The preview has them.
                form = form.with_uploads([upload_key(site.uploads.add(instance))])
        except OsaError as error:
            faults += messages_of(error)
    if faults:
        return _page(request, site, form, upload_faults=faults)
    return redirect(f"{address('/start', form.query)}#files")


@router.get("/campaign.toml")
def campaign_file(request: Request, site: CurrentSite) -> Response:
    """The form as a campaign file."""
    from osa_runner.services.start.texts import CAMPAIGN_FILE

    return _text_file(CAMPAIGN_FILE, _texts(request, site).campaign_file)


@router.get("/campaign.py")
def script(request: Request, site: CurrentSite) -> Response:
    """The form as a Python script."""
    from osa_runner.services.start.texts import SCRIPT_FILE

    return _text_file(SCRIPT_FILE, _texts(request, site).script)


@router.get("/instances/{key}")
def stored_instance(site: CurrentSite, key: str) -> Response:
    """The file that the texts name for an instance of the database."""
    from osa_runner.services.start.instances import stored_file

    return _text_file(*stored_file(site.db, key))


def _form_in_address(request: Request, site: Site) -> Form:
    from osa_runner.services.start.form import first_form

    if all(name in _NOT_STATE for name in request.query_params):
        return first_form(site.db, request.query_params.get("algorithm"))
    return _form_of(request.query_params.multi_items())


def _form_of(fields: Sequence[tuple[str, object]]) -> Form:
    from osa_runner.services.start.form import read_form

    return read_form((name, str(text)) for name, text in fields if name not in _NOT_STATE)


def _page(
    request: Request,
    site: Site,
    form: Form,
    *,
    refusal: str | None = None,
    upload_faults: Sequence[str] = (),
) -> Response:
    from osa_runner.services.start.algorithms import offers
    from osa_runner.services.start.draft import usable_cores
    from osa_runner.services.start.form import DEFAULT_MOVE_PENALTY, DEFAULT_WEIGHTS
    from osa_runner.services.start.instances import PUBLIC_COUNT, listed_instances

    return render(
        request,
        "start/page.html",
        status=HTTPStatus.BAD_REQUEST if refusal or upload_faults else HTTPStatus.OK,
        listed=listed_instances(site.db, site.uploads, [*form.uploads, *form.instances]),
        public_count=PUBLIC_COUNT,
        offers=offers().values(),
        weights=DEFAULT_WEIGHTS,
        usual_move_penalty=DEFAULT_MOVE_PENALTY,
        cores=usable_cores(),
        refusal=refusal,
        upload_faults=upload_faults,
        **_outcome(site, form),
    )


def _outcome(site: Site, form: Form) -> dict[str, Any]:
    from osa_runner.services.start.draft import draft_of
    from osa_runner.services.start.preview import preview_of

    draft = draft_of(form, site.db, site.uploads)
    return {"form": form, "draft": draft, "preview": preview_of(draft, site.db)}


def _texts(request: Request, site: Site) -> Texts:
    from osa_runner.services.start.draft import draft_of
    from osa_runner.services.start.texts import texts_of

    draft = draft_of(_form_in_address(request, site), site.db, site.uploads)
    return texts_of(draft.checked(), site.db)


def _text_file(name: str, text: str) -> Response:
    return download(name, lambda path: path.write_bytes(text.encode(errors="replace")))
