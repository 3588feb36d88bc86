"""`osa show`."""

from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format, RunFormat

if TYPE_CHECKING:
    from osa_runner.services.show import ShownRun

_BULKY = ("allocation", "entities", "moves", "trace", "provenance")
"""The parts of a run that only CSV and JSON print as they are."""


def show(
    run_id: Annotated[int, typer.Argument(metavar="RUN_ID", help="From `osa runs`.")],
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Show a run in full."""
    from osa_runner.services import show as service

    wants_report = format == RunFormat.REPORT
    request = service.ShowRequest(run_id=run_id, file=output, with_report=wants_report, db=db)
    shown = service.show(request)
    print_run(shown, format)
    if shown.failed and (output or wants_report):
        raise typer.Exit(1)


def print_run(shown: "ShownRun", format: RunFormat) -> None:
    """Print a run, and what there is to say about it."""
    from osa_runner.cli.output import note, print_notes, print_record, print_rows

    run = shown.run
    if format == RunFormat.TABLE:
        print_record({**run, **run["provenance"]}, Format.TABLE, hide=(*_BULKY, "error"))
        if run["moves"]:
            print()
            print_rows(run["moves"], ("entity", "from", "to"), Format.TABLE)
    elif format == RunFormat.REPORT:
        print(shown.report or "", end="")
    else:
        print_record(run, Format(format), hide=_BULKY)
    if shown.written:
        note(f"Wrote {shown.written}.")
    print_notes(shown.notes)
    if run["error"] is not None:
        note(f"Run {run['id']} failed:\n{run['error'].rstrip()}")
