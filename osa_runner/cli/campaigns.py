"""`osa campaigns`."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from collections.abc import Sequence

    from osa_runner.services.campaigns import CampaignRow
    from osa_runner.services.presentation import Table

_COLUMNS = (
    *("name", "inst.", "config.", "planned", "runs", "pending", "feasible", "failed", "secs"),
    *("created", "active"),
)
_Name = Annotated[str, typer.Argument(metavar="NAME", help="The campaign's exact name.")]

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def campaigns(
    context: typer.Context, db: o.DbOption = None, format: o.FormatOption = Format.TABLE
) -> None:
    """List campaigns and their progress; or rename, annotate or delete one."""
    if context.invoked_subcommand:
        return
    from osa_runner.cli.output import paragraph, print_row_set, print_tables
    from osa_runner.services.campaigns import list_campaigns

    listed = list_campaigns(db)
    if format.is_for_reading:
        print_tables([_table(list(listed.rows), format)], format)
    else:
        print_row_set(listed, format)
    for row in listed.rows if format == Format.TABLE else ():
        if row["note"]:
            paragraph(f"{row['name']}: {row['note']}")


def _table(campaigns: "Sequence[CampaignRow]", format: Format) -> "Table":
    from osa_runner.services.presentation import Table, rounded, rounded_seconds

    rows = [
        {
            **row,
            "inst.": row["instances"],
            "config.": row["configurations"],
            "planned": rounded(row["planned"], 0),
            "pending": rounded(row["pending"], 0),
            "feasible": row["feasible_runs"],
            "secs": rounded_seconds(row["seconds"]),
            "created": row["created_at"].partition("T")[0],
            "active": _time_ago(row["last_activity"])
            if format == Format.TABLE
            else row["last_activity"],
        }
        for row in campaigns
    ]
    return Table("", _COLUMNS, rows, optional=("created", "config.", "secs", "inst."))


def _time_ago(time: str) -> str:
    """How long ago it was, or its date if that is over a day."""
    seconds = max(0, int((datetime.now(UTC) - datetime.fromisoformat(time)).total_seconds()))
    for unit, length, limit in (("s", 1, 60), ("min", 60, 60), ("h", 3600, 24)):
        if seconds < length * limit:
            return f"{seconds // length} {unit} ago"
    return time.partition("T")[0]


@app.command()
def rename(
    context: typer.Context,
    name: _Name,
    new_name: Annotated[
        str, typer.Argument(metavar="NEW_NAME", help="A name that no other campaign has.")
    ],
    db: o.DbOption = None,
) -> None:
    """Give a campaign another name."""
    from osa_runner.cli.output import note
    from osa_runner.services.campaigns import rename_campaign

    rename_campaign(o.own_or_group_db(context, db), name, new_name)
    note(f"Renamed {name} to {new_name}. To resume or extend it, give `osa run` the new name.")


@app.command("note")
def note_(
    context: typer.Context,
    name: _Name,
    text: Annotated[str, typer.Argument(metavar="TEXT", help="An empty one removes the note.")],
    db: o.DbOption = None,
) -> None:
    """Set a campaign's note, which lists and reports show."""
    from osa_runner.cli.output import note
    from osa_runner.services.campaigns import note_campaign

    earlier = note_campaign(o.own_or_group_db(context, db), name, text)
    note(f"Changed the note on {name}." + (f" It was: {earlier}" if earlier else ""))


@app.command()
def delete(
    context: typer.Context, name: _Name, yes: o.YesOption = False, db: o.DbOption = None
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
