"""Who may ask what. Every request passes here first, so no route can forget a check.

Other users of the machine can reach the port, and the token keeps them out. Other sites can make
the user's own browser send requests. The check of `Host` stops one that points its own name at this
machine, and the check of `Origin` stops one that posts a form here.
"""

from __future__ import annotations

import re
import secrets
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from osa_runner.errors import collected_warnings
from osa_runner.services.uploads import MAX_UPLOAD_BYTES, TOO_LARGE
from osa_runner.web.rendering import refusal_page

STATIC = "/static"
"""Styles and scripts hold no data, and the page that asks for the token needs them too."""

_LOOPBACK = re.compile(r"(?:127\.0\.0\.1|localhost|\[::1\])(?::([0-9]{1,5}))?", re.IGNORECASE)
"""Any port is allowed, since the near end of an SSH tunnel may have another."""

_READING = ("GET", "HEAD")
_FORM_BYTES = 2**16
"""A request may be this much longer than its files."""

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # With no-referrer, a form's Origin would be "null".
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, no-cache",
}


class Refusal(NamedTuple):
    """Why a request is not served, and what to do about it."""

    status: HTTPStatus
    title: str
    advice: str


_FOREIGN_HOST = Refusal(
    HTTPStatus.FORBIDDEN,
    "This is not the server's own address",
    "It answers only at 127.0.0.1 and localhost. From another machine, use an SSH tunnel.",
)
_FOREIGN_ORIGIN = Refusal(
    HTTPStatus.FORBIDDEN,
    "This request came from another site",
    "Nothing was changed. Use the buttons on the server's own pages.",
)
_NO_TOKEN = Refusal(
    HTTPStatus.UNAUTHORIZED,
    "This page needs its token",
    "Open the whole address that `osa ui` printed in the terminal, with its token at the end. "
    "There is a new token each time that the command starts.",
)
_READ_ONLY = Refusal(
    HTTPStatus.FORBIDDEN,
    "This server is read-only",
    "Nothing was changed. To make changes, start `osa ui` again without `--read-only`.",
)
_NO_LENGTH = Refusal(
    HTTPStatus.LENGTH_REQUIRED, "This request has no length", "Send it with a Content-Length."
)
_TOO_LARGE = Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "This upload is too large", TOO_LARGE)


class Guard:
    """Middleware that refuses what is not the user's own, and sets the headers of every answer."""

    def __init__(self, app: ASGIApp, token: str, *, read_only: bool) -> None:
        self._app, self._token, self._read_only = app, token, read_only

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        request = Request(scope)
        refusal = self._refusal(request)
        signs_in = refusal is None and self._is_token(request.query_params.get("token"))

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if signs_in:
                    cookie = f"{_cookie_name(request)}={self._token}"
                    headers.append("Set-Cookie", f"{cookie}; Path=/; HttpOnly; SameSite=Lax")
            await send(message)

        if refusal:
            await refusal_page(request, *refusal)(scope, receive, send_with_headers)
            return
        with collected_warnings() as warnings:
            scope = {**_without_token(request), "state": {"warnings": warnings}}
            await self._app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Refusal | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not _LOOPBACK.fullmatch(host):
            return _FOREIGN_HOST
        if origin is not None and origin.lower() != f"http://{host.lower()}":
            return _FOREIGN_ORIGIN
        is_reading = request.method in _READING
        if is_reading and request.scope["path"].startswith(f"{STATIC}/"):
            return None
        is_stated = self._is_token(request.query_params.get("token"))
        if not is_stated and not self._is_token(request.cookies.get(_cookie_name(request))):
            return _NO_TOKEN
        if is_reading:
            return None
        # A browser adds the cookie unasked, so a change that relies on it must show its origin.
        if origin is None and not is_stated:
            return _FOREIGN_ORIGIN
        return _READ_ONLY if self._read_only else _refusal_of_body(request)

    def _is_token(self, given: str | None) -> bool:
        given_bytes = (given or "").encode(errors="replace")
        return secrets.compare_digest(given_bytes, self._token.encode())


def _refusal_of_body(request: Request) -> Refusal | None:
    """The server reads no more than the stated length, so that is all there is to check."""
    length = request.headers.get("content-length", "0")
    if "transfer-encoding" in request.headers or not length.isdecimal():
        return _NO_LENGTH
    return _TOO_LARGE if int(length) > MAX_UPLOAD_BYTES + _FORM_BYTES else None


def _cookie_name(request: Request) -> str:
    """All ports of a host share its cookies, so each server needs a name of its own."""
    host = _LOOPBACK.fullmatch(request.headers["host"])
    return f"osa-{host[1] if host and host[1] else 80}"


def _without_token(request: Request) -> Scope:
    """Pages build links from the address, and those must be safe to pass on."""
    if "token" not in request.query_params:
        return request.scope
    others = [item for item in request.query_params.multi_items() if item[0] != "token"]
    return {**request.scope, "query_string": urlencode(others).encode()}
