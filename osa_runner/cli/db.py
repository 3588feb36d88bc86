"""`osa db`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

app = typer.Typer(help="Look after databases.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def upgrade(db: o.DbOption = None) -> None:
    """Bring a database to this release's schema, after backing it up."""
    from osa_runner.cli.output import note
    from osa_runner.store import database
    from osa_runner.store.models import HEAD

    if backup := database.upgrade(db):
        note(f"Upgraded to schema {HEAD}. The old data is kept as {backup}.")
    else:
        note(f"The database is at schema {HEAD} already.")


@app.command()
def merge(
    sources: Annotated[
        list[str], typer.Argument(metavar="SOURCE", help="Paths or URLs; only read.")
    ],
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Copy other databases' runs and campaigns into this one."""
    from osa_runner.cli.output import note, print_rows
    from osa_runner.store import merging

    rows = [merged.row for merged in merging.merge(sources, db)]
    print_rows(rows, (*merging.COLUMNS, *["conflicting"] * (format == Format.JSON)), format)
    if timed := sum(row["timed"] for row in rows):
        note(f"{timed:,} time-limited runs differ from those here, as they may; these were kept.")
    conflicts = [conflict for row in rows for conflict in row["conflicting"]]
    for c in conflicts:
        note(
            f"Conflict: {c['algorithm']} on {c['instance']}, seed {c['seed']}. Run {c['id']} here "
            f"(penalty {c['penalty']}) is kept; run {c['source_id']} of {c['source']} "
            f"(penalty {c['source_penalty']}) differs."
        )
    if conflicts:
        raise typer.Exit(1)
