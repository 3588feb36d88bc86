"""Serving the pages on this machine alone."""

from __future__ import annotations

import asyncio
import errno
import html
import logging
import os
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from osa_runner.errors import OsaError, require
from osa_runner.paths import PathLike

USUAL_PORT = 8642

_HOST = "127.0.0.1"
_HIGHEST_PORT = 65_535
_TOKEN_BYTES = 24
_LIBRARIES = ("fastapi", "uvicorn", "python_multipart", "pygments")
_GRACE_SECONDS = 2
"""How long a server that is stopping waits for the requests that it has begun."""
_WAKE_SECONDS = 0.2
"""On Windows, Ctrl-C does not interrupt a wait that has no limit."""


def serve(
    db: PathLike | None,
    *,
    port: int | None,
    browser: bool,
    read_only: bool,
    on_ready: Callable[[str], None],
) -> None:
    """Serve until KeyboardInterrupt. `on_ready` gets the address, with its token."""
    with serving(db, port=port, read_only=read_only) as (address, has_ended):
        on_ready(address)
        with tempfile.TemporaryDirectory(prefix="osa-ui-") as private:
            if browser:
                _open_browser(address, Path(private))
            while not has_ended.wait(_WAKE_SECONDS):
                pass
    raise OsaError("the server has stopped by itself")


@contextmanager
def serving(
    db: PathLike | None, *, port: int | None, read_only: bool
) -> Iterator[tuple[str, threading.Event]]:
    """Give the address, and an event that is set if the server ends before the block does.

    The server has a thread of its own, so it leaves signals alone and works in a notebook.
    """
    for library in _LIBRARIES:
        require(library, "ui", "the browser interface")
    import uvicorn

    from osa_runner.web.app import application

    logging.getLogger("uvicorn.error").addFilter(_is_a_fault)
    token = secrets.token_hex(_TOKEN_BYTES)
    with _listening(port) as listener, application(db, token, read_only=read_only) as app:
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,  # It would hold the token.
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        server, has_ended = uvicorn.Server(config), threading.Event()

        def run() -> None:
            try:
                server.run([listener])
            finally:
                has_ended.set()

        address = f"http://{_HOST}:{listener.getsockname()[1]}/?token={token}"
        threading.Thread(target=run, name="osa-ui", daemon=True).start()
        try:
            yield address, has_ended
        finally:
            server.should_exit = True
            has_ended.wait()


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A long request that is cut short because the server stops needs no traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _listening(port: int | None) -> socket.socket:
    """Without a port, the usual one is taken if it is free, and else any."""
    if port is not None and not 0 <= port <= _HIGHEST_PORT:
        raise OsaError(f"`port` is from 0 to {_HIGHEST_PORT}, not {port}")
    # asyncio turns off Nagle's delay of 40 ms only on a socket that names its protocol.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # On Windows, this would let another program share the port.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((_HOST, USUAL_PORT if port is None else port))
        listener.listen()
    except OSError as error:
        listener.close()
        if port is None:
            return _listening(0)
        cause = "another program uses it" if error.errno == errno.EADDRINUSE else error.strerror
        raise OsaError(f"cannot listen on port {port}: {cause}; choose another `port`") from None
    return listener


def _open_browser(address: str, private: Path) -> None:
    """Other users can read a command line, so the browser is sent to a file that has the token."""
    has_screen = any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    if os.name == "posix" and os.uname().sysname != "Darwin" and not has_screen:
        return  # A text browser would take over the terminal.
    link, page = html.escape(address), private / "open.html"
    page.write_text(
        "<!doctype html><title>osa-runner</title>"
        f'<meta http-equiv="refresh" content="0;url={link}">'
        f'<a href="{link}">Open osa-runner</a>',
        encoding="utf-8",
    )
    threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()
