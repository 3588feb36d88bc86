"""`osa verify`."""

from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.services.query import Filters


@takes_filters
def verify(
    filters: "Filters",
    replay: Annotated[
        bool, typer.Option("--replay", help="Also make each run again, and demand the same result.")
    ] = False,
    allow_code: Annotated[
        bool,
        typer.Option(
            "--allow-code",
            help="Let --replay run Python code and programs that the database names.",
        ),
    ] = False,
    jobs: o.JobsOption = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Score the stored runs again, and list any that are wrong."""
    from osa_runner.cli.output import note, print_notes, print_row_set
    from osa_runner.services import verify as service

    result = service.verify(
        service.VerifyRequest(
            db=db,
            filters=filters,
            replay=replay,
            allow_code=allow_code,
            jobs=jobs,
        )
    )
    if result.fault_count or format != Format.TABLE:
        print_row_set(result.faults, format)
    print_notes(result.notes)
    replayed = f", replayed: {result.replayed:,}" if replay else ""
    note(f"Runs checked: {result.checked:,}{replayed}. Faults: {result.fault_count:,}.")
    if result.fault_count:
        raise typer.Exit(1)
