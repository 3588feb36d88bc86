"""The answers that routes give: pages, parts of pages, redirects and downloads."""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Callable, Mapping
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote, urlencode

import jinja2
from markupsafe import Markup, escape
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, RedirectResponse, Response
from starlette.types import Receive, Scope, Send

from osa_runner.errors import Caution, OsaError, encodable, plural
from osa_runner.services.presentation import plain_text, value_text
from osa_runner.services.uploads import MAX_UPLOAD_BYTES, TOO_LARGE
from osa_runner.version import __version__
from osa_runner.web.site import site_of

PART_HEADER = "X-Part"
"""Our scripts send this header, so that a fault is answered with a message and not a whole page."""

_LONGEST_NAME = 60
"""Of a download, in characters. Each may take four of the 255 bytes that a file's name has."""


def address(path: str, query: Mapping[str, object] | None = None, **more: object) -> str:
    """An address on this server. A list repeats its key, and None leaves it out."""
    given = {name: value for name, value in {**(query or {}), **more}.items() if value is not None}
    text = urlencode(given, doseq=True, quote_via=quote, errors="replace")
    return f"{path}?{text}" if text else path


def runs_address(
    path: str = "/runs",
    *,
    campaign: str | None = None,
    instance: str | None = None,
    algorithm: str | None = None,
    params: Mapping[str, object] | None = None,
) -> str:
    """The list or the comparison of just the runs with these stored names and values.

    They need no escaping, since a stored name is never read as a pattern or split at its commas.
    """
    param = [f"{name}={value_text(value)}" for name, value in (params or {}).items()]
    return address(path, campaign=campaign, instance=instance, algorithm=algorithm, param=param)


def _message(text: object) -> Markup:
    """A service's message. It is text throughout, but what stands in backticks is set as code."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(str(text)))))


templates = jinja2.Environment(
    loader=jinja2.PackageLoader("osa_runner.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    undefined=jinja2.StrictUndefined,
)
templates.filters.update(text=plain_text, message=_message, plural=plural, grouped="{:,}".format)
templates.tests.update(caution=lambda note: isinstance(note, Caution))
templates.globals.update(
    address=address,
    runs_address=runs_address,
    version=__version__,
    max_upload_bytes=MAX_UPLOAD_BYTES,
    too_large=TOO_LARGE,
)


def render(
    request: Request, template: str, /, *, status: int = HTTPStatus.OK, **context: object
) -> HTMLResponse:
    """A page or a part of one. Its template also gets `request`, `site` and `warnings`."""
    warnings = [Caution(text) for text in dict.fromkeys(request.state.warnings)]
    shared = {"request": request, "site": site_of(request), "warnings": warnings}
    return _html(template, status, {**shared, **context})


def refusal_page(request: Request, status: int, title: str, advice: str) -> HTMLResponse:
    """For a request that the guard turns away. It says nothing of the database."""
    context = {"title": title, "advice": advice, "faults": (), "warnings": (), "site": None}
    return _html(fault_template(request), status, context)


def fault_template(request: Request) -> str:
    """The template that tells of a fault, in the form that the request can show."""
    return "fault_part.html" if PART_HEADER in request.headers else "fault.html"


def _html(template: str, status: int, context: Mapping[str, object]) -> HTMLResponse:
    return HTMLResponse(encodable(templates.get_template(template).render(context)), status)


def redirect(to: str) -> Response:
    """The answer to a form that has done its work, so that reloading does not do it again."""
    return RedirectResponse(to, HTTPStatus.SEE_OTHER)


def download(name: str, write: Callable[[Path], object]) -> Response:
    """Send the file that `write` makes at the path that it is given, and keep no copy.

    `name` may come from a user. Only its letters, digits and a few signs are used.
    """
    name = re.sub(r"[^\w.+ -]", "_", name)[-_LONGEST_NAME:].lstrip(". ")
    path = Path(tempfile.mkdtemp(prefix="osa-download-")) / name
    try:
        write(path)
    except BaseException as error:
        shutil.rmtree(path.parent, ignore_errors=True)
        if isinstance(error, OsaError):
            raise OsaError(str(error).replace(str(path), name)) from None
        raise
    return _Download(path, filename=name)


class _Download(FileResponse):
    """Its folder is removed even if the browser gives up."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            shutil.rmtree(Path(self.path).parent, ignore_errors=True)
