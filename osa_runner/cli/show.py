"""`osa show`."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters
from osa_runner.cli.options import Format, RunFormat
from osa_runner.cli.run_record import print_run
from osa_runner.errors import OsaError

if TYPE_CHECKING:
    from osa_runner.services.query import Filters


@takes_filters
def show(
    run_id: Annotated[
        int | None, typer.Argument(metavar="RUN_ID", help="An id that `osa runs` lists.")
    ] = None,
    best: Annotated[
        bool, typer.Option("--best", help="The best of the chosen runs, in place of an id.")
    ] = False,
    *,
    filters: "Filters",
    source: Annotated[
        bool,
        typer.Option("--source", help="Print your algorithm's stored code; -o FOLDER writes it."),
    ] = False,
    point: o.PointOption = None,
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Show a run in full, or write its allocation or its plan."""
    from osa_runner.cli.output import note, print_notes
    from osa_runner.services import show as service

    wants_report = format == RunFormat.REPORT
    if source and format not in (RunFormat.TABLE, RunFormat.JSON):
        raise OsaError("--source prints the code alone, as text or with --format json")
    shown = service.show(
        service.ShowRequest(
            db=db,
            filters=filters,
            run_id=run_id,
            best=best,
            point=point,
            file=output,
            with_report=wants_report,
            with_plan=format == RunFormat.TABLE,
            with_code=source,
        )
    )
    if shown.code is not None:
        if shown.written:
            note(f"Wrote the code to {shown.written}.")
        else:
            _print_code(shown.code, format)
        print_notes(shown.notes)
        return
    print_run(shown, format, db)
    if shown.failed and (output or wants_report):
        raise typer.Exit(1)


def _print_code(files: Mapping[str, str], format: RunFormat) -> None:
    """One file is printed bare, so that it can be saved. Several each get a line with its path."""
    from osa_runner.cli.output import print_record

    if format == RunFormat.JSON:
        print_record({"code": files}, Format.JSON)
        return
    for path, text in files.items():
        headed = f"# ==> {path} <==\n{text.rstrip()}\n\n" if len(files) > 1 else text
        print(_without_controls(headed), end="")


def _without_controls(text: str) -> str:
    """The code may be a stranger's, and an escape sequence could hide a part of it."""
    controls = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"
    return re.sub(controls, lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))
