"""`osa db`."""

import typer

from osa_runner.cli import options as o

app = typer.Typer(help="Look after databases.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def upgrade(db: o.DbOption = None) -> None:
    """Bring a database to this release's schema, after backing it up."""
    from osa_runner.cli.output import note
    from osa_runner.store import database
    from osa_runner.store.models import HEAD

    if backup := database.upgrade(db):
        note(f"Upgraded to schema {HEAD}. The old file is kept as {backup}.")
    else:
        note(f"The database is at schema {HEAD} already.")
