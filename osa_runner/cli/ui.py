"""`osa ui`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.services import interrupts


def ui(
    db: o.DbOption = None,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The port; 0 takes any free one.  [default: 8642, if it is free]"
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Let the pages show runs, but change nothing.")
    ] = False,
) -> None:
    """Start campaigns, look through runs and plan a building, in a browser.

    The pages are served to this machine alone, until Ctrl-C. The first line of output is their
    address, which holds a secret token.
    """
    from osa_runner.cli.output import note
    from osa_runner.web.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        note("Open that address in a browser. Press Ctrl-C here to stop.")

    try:
        serve(db, port=port, browser=not no_browser, read_only=read_only, on_ready=announce)
    except KeyboardInterrupt:
        interrupts.heard.clear()  # The usual advice, to repeat the command, does not apply.
        note("Stopped. Stored runs are kept.")
        raise typer.Exit(130) from None
