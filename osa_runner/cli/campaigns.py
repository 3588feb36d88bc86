"""`osa campaigns`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def campaigns(
    context: typer.Context, db: o.DbOption = None, format: o.FormatOption = Format.TABLE
) -> None:
    """List campaigns, or delete one."""
    if context.invoked_subcommand:
        return
    from osa_runner.analysis.tables.rounding import seconds_figure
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
        row["feasible"] = row["feasible_runs"]
    columns = ("name", "inst.", "config.", "runs", "feasible", "failed", "secs", "created")
    print_rows(rows, columns, format)


@app.command()
def delete(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The campaign's exact name.")],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    db: o.DbOption = None,
) -> None:
    """Delete a campaign and its runs.

    Runs that another campaign shares will stay.
    """
    from osa_runner.cli.output import note
    from osa_runner.store import deletion

    db = o.own_or_group_db(context, db)
    own, shared = deletion.count_runs(db, name)
    question = f"Delete campaign {name} and {own:,} runs? {shared:,} shared runs will stay."
    if not yes and not typer.confirm(question, err=True):
        note("Nothing was deleted.")
        raise typer.Exit(1)
    note(f"Deleted campaign {name} and {deletion.delete_campaign(db, name):,} runs.")
