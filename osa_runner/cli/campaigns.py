"""`osa campaigns`."""

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def campaigns(
    context: typer.Context, db: o.DbOption = None, format: o.FormatOption = Format.TABLE
) -> None:
    """List campaigns."""
    if context.invoked_subcommand:
        return
    from osa_runner.analysis.figures import seconds_figure
    from osa_runner.cli.output import print_rows
    from osa_runner.store import queries
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        rows = queries.campaign_rows(directory)
    if format in (Format.CSV, Format.JSON):
        print_rows(rows, queries.CAMPAIGN_COLUMNS, format)
        return
    for row in rows:
        row.update(secs=seconds_figure(row["seconds"]), created=row["created_at"][:10])
        row.update({"inst.": row["instances"], "config.": row["configurations"]})
    columns = ("name", "inst.", "config.", "runs", "feasible", "failed", "secs", "created")
    print_rows(rows, columns, format)
