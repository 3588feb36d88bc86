"""The function that serves the browser interface."""

from __future__ import annotations

from contextlib import suppress

from osa_runner.paths import PathLike


def ui(
    *,
    db: PathLike | None = None,
    port: int | None = None,
    browser: bool = True,
    read_only: bool = False,
) -> None:
    """Serve the browser interface to this machine alone, as `osa ui` does.

    It prints the address, which holds a secret token, and returns after Ctrl-C or a notebook's
    interrupt. It needs the extra `ui`.

    Args:
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        port: The port to listen on, or 0 for any free one. By default it is 8642, if that is free.
        browser: Whether to open the address in a browser.
        read_only: Let the pages show runs, but change nothing.
    """
    from osa_runner.web.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)

    with suppress(KeyboardInterrupt):
        serve(db, port=port, browser=browser, read_only=read_only, on_ready=announce)
