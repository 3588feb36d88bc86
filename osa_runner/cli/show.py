"""`osa show`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import RunFormat
from osa_runner.cli.run_record import print_run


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
