"""Turning whatever goes wrong in a route into a page that says what to do."""

from __future__ import annotations

from collections.abc import Sequence
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.responses import Response

from osa_runner.errors import InputError, NoDatabaseError, OsaError
from osa_runner.web.rendering import PART_HEADER, fault_template, render

_UNCHANGED = "Go back, put that right, and try again. Your stored runs are safe."


def messages_of(error: OsaError) -> list[str]:
    """One for each fault that the error reports."""
    return error.messages() if isinstance(error, InputError) else [str(error)]


def install(app: FastAPI) -> None:
    """Give the application its handlers."""
    app.exception_handler(NoDatabaseError)(_no_database)
    app.exception_handler(OsaError)(_bad_input)
    app.exception_handler(RequestValidationError)(_bad_request)
    app.exception_handler(HTTPException)(_not_served)
    app.exception_handler(Exception)(_unexpected)


def _no_database(request: Request, error: NoDatabaseError) -> Response:
    if request.method == "GET" and PART_HEADER not in request.headers:
        return render(request, "empty.html")
    return _bad_input(request, error)


def _bad_input(request: Request, error: OsaError) -> Response:
    title = "That did not work"
    return _page(request, HTTPStatus.BAD_REQUEST, title, _UNCHANGED, messages_of(error))


def _bad_request(request: Request, error: RequestValidationError) -> Response:
    faults = [f"`{fault['loc'][-1]}`: {fault['msg']}" for fault in error.errors()]
    return _page(request, HTTPStatus.BAD_REQUEST, "This request has a fault", _UNCHANGED, faults)


def _not_served(request: Request, error: HTTPException) -> Response:
    """A route that raises one with its own `detail` has that shown."""
    faults = [] if error.detail == HTTPStatus(error.status_code).phrase else [error.detail]
    if error.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED):
        advice = "Check the address, or choose a page from the menu."
        return _page(request, error.status_code, "There is no such page", advice, faults)
    return _page(request, error.status_code, "That did not work", _UNCHANGED, faults)


def _unexpected(request: Request, error: Exception) -> Response:
    """Starlette raises the error again afterwards, so the terminal gets its traceback."""
    advice = (
        "This is a fault in osa-runner, and your stored runs are safe. The terminal in which "
        "`osa ui` runs shows the details. Please report them."
    )
    return _page(request, HTTPStatus.INTERNAL_SERVER_ERROR, "Something went wrong", advice)


def _page(
    request: Request, status: int, title: str, advice: str, faults: Sequence[str] = ()
) -> Response:
    template = fault_template(request)
    return render(request, template, status=status, title=title, advice=advice, faults=faults)
