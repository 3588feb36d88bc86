"""`osa db`."""

from typing import Annotated, Any

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format
from osa_runner.paths import expanded

_MOST_CONFLICTS = 20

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
    from osa_runner.store import merging

    rows = []
    try:
        for merged in merging.merge(expanded(sources), db):
            rows.append(merged.row)
    finally:  # those that went in before an error stay in
        if rows:
            _print_merged(rows, format)
    if any(row["conflicts"] for row in rows):
        raise typer.Exit(1)


def _print_merged(rows: list[dict[str, Any]], format: Format) -> None:
    from osa_runner.cli.output import note, print_rows
    from osa_runner.store import merging

    print_rows(rows, (*merging.COLUMNS, *["conflicting"] * (format == Format.JSON)), format)
    if timed := sum(row["timed"] for row in rows):
        note(f"Time-limited runs that differ, as they may: {timed:,}. The target's were kept.")
    conflicts = [conflict for row in rows for conflict in row["conflicting"]]
    for c in conflicts[:_MOST_CONFLICTS]:
        theirs = f"run {c['source_id']} of {c['source']} (penalty {c['source_penalty']})"
        what = f"Run {c['id']} here (penalty {c['penalty']}) is kept; {theirs} differs."
        what = what if c["id"] else f"Other seeds differ, so {theirs} is not copied."
        note(f"Conflict: {c['algorithm']} on {c['instance']}, seed {c['seed']}. {what}")
    if len(conflicts) > _MOST_CONFLICTS:
        note(f"And {len(conflicts) - _MOST_CONFLICTS:,} more; --format json lists them all.")
    if any(c["origin"] == "imported" for c in conflicts):
        note("To keep both sets of imported runs, import the source's files into the target.")
