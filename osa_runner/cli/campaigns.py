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
    from osa_runner.cli.output import print_row_set, print_rows
    from osa_runner.services.campaigns import list_campaigns
    from osa_runner.services.presentation import rounded_seconds

    listed = list_campaigns(db)
    if not format.is_for_reading:
        print_row_set(listed, format)
        return
    columns = ("name", "inst.", "config.", "runs", "feasible", "failed", "secs", "created")
    rows = [
        {
            **row,
            "inst.": row["instances"],
            "config.": row["configurations"],
            "feasible": row["feasible_runs"],
            "secs": rounded_seconds(row["seconds"]),
            "created": row["created_at"].partition("T")[0],
        }
        for row in listed.rows
    ]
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
    from osa_runner.services.campaigns import Deletion, delete_campaign

    def confirm(deletion: Deletion) -> bool:
        question = (
            f"Delete campaign {name} and {deletion.own_runs:,} runs? "
            f"{deletion.shared_runs:,} shared runs will stay."
        )
        return yes or typer.confirm(question, err=True)

    deleted = delete_campaign(o.own_or_group_db(context, db), name, confirm)
    if deleted is None:
        note("Nothing was deleted.")
        raise typer.Exit(1)
    note(f"Deleted campaign {name} and {deleted:,} runs.")
