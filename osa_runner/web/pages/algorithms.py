"""The page of one built-in algorithm: its rule, its parameters and its source."""

from __future__ import annotations

import re
from http import HTTPStatus

from fastapi import APIRouter, HTTPException, Request
from markupsafe import Markup, escape
from starlette.responses import Response

from osa_runner.web.rendering import render

router = APIRouter()


@router.get("/algorithms/{name}")
def algorithm(request: Request, name: str, file: str | None = None) -> Response:
    """Both the name and the file are only looked up in lists."""
    from osa_runner.services.algorithm_source import algorithm_names, algorithm_source

    if name not in algorithm_names():
        raise HTTPException(HTTPStatus.NOT_FOUND, "no built-in algorithm has that name")
    source = algorithm_source(name)
    file = next(iter(source.files)) if file is None else file
    if file not in source.files:
        raise HTTPException(HTTPStatus.NOT_FOUND, f"the algorithm {name} has no such file")
    return render(
        request,
        "algorithm.html",
        algorithm=source,
        names=algorithm_names(),
        file=file,
        code=_highlighted(source.files[file].text),
        prose=_prose,
    )


def _highlighted(text: str) -> Markup:
    """Pygments escapes the text, and marks its tokens with classes that algorithm.css colours."""
    from pygments import highlight
    from pygments.formatters.html import HtmlFormatter
    from pygments.lexers.python import PythonLexer

    return Markup(highlight(text, PythonLexer(), HtmlFormatter(nowrap=True)))


def _prose(paragraph: str) -> Markup:
    """A docstring has names in backticks, and the terms that it defines between stars."""
    with_code = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(paragraph)))
    return Markup(re.sub(r"(?<![\w*])\*(\w[\w\s-]*?)\*(?![\w*])", r"<em>\1</em>", with_code))
