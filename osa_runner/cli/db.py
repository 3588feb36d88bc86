"""`osa db`."""

from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.services.database import MergeResult

_MOST_CONFLICTS = 20

app = typer.Typer(
    help="Upgrade a database, or merge others into it.", no_args_is_help=True, rich_markup_mode=None
)


@app.command()
def upgrade(db: o.DbOption = None) -> None:
    """Bring a database to this release's schema, after backing it up."""
    from osa_runner.cli.output import note
    from osa_runner.services import database

    result = database.upgrade(db)
    if result.backup:
        note(f"Upgraded to schema {result.schema}. The old data is kept as {result.backup}.")
    else:
        note(f"The database is at schema {result.schema} already.")


@app.command()
def merge(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="SOURCE", help="Paths or URLs of databases, which are only read."),
    ],
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Copy other databases' runs and campaigns into this one."""
    from osa_runner.services import database

    so_far: list[MergeResult] = []
    try:
        result = database.merge(sources, db, so_far.append)
    finally:  # those that went in before an error stay in
        if so_far:
            _print_merged(so_far[-1], format)
    if result.conflicts:
        raise typer.Exit(1)


def _print_merged(result: "MergeResult", format: Format) -> None:
    from osa_runner.cli.output import note, print_rows

    rows, conflicts = list(result.rows.rows), result.conflicts
    columns = [name for name in result.rows.names if name != "conflicting" or format == Format.JSON]
    print_rows(rows, columns, format)
    if timed := sum(row["timed"] for row in rows):
        note(f"Time-limited runs that differ, as they may: {timed:,}. The target's were kept.")
    for c in conflicts[:_MOST_CONFLICTS]:
        theirs = f"run {c['source_id']} of {c['source']} (penalty {c['source_penalty']})"
        what = f"Run {c['id']} here (penalty {c['penalty']}) is kept; {theirs} differs."
        what = what if c["id"] else f"Other seeds differ, so {theirs} is not copied."
        note(f"Conflict: {c['algorithm']} on {c['instance']}, seed {c['seed']}. {what}")
    if len(conflicts) > _MOST_CONFLICTS:
        note(f"And {len(conflicts) - _MOST_CONFLICTS:,} more; --format json lists them all.")
    if any(c["origin"] == "imported" for c in conflicts):
        note("To keep both sets of imported runs, import the source's files into the target.")
