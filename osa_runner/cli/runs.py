"""`osa runs`."""

from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

_SCREENFUL = 200

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def runs(
    context: typer.Context,
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    sort: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Ascending; -COLUMN is descending.")
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            max=2**53,
            help=f"At most N rows.  [default: {_SCREENFUL} in a table, else all]",
        ),
    ] = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """List runs, one to a row."""
    if context.invoked_subcommand:
        return
    from osa_runner.analysis.run_list import run_table
    from osa_runner.cli.output import note, print_rows, spooled
    from osa_runner.store import queries
    from osa_runner.store.directory import open_directory

    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    shortened = format == Format.TABLE and limit is None
    with spooled(), open_directory(db) as directory:
        rows = queries.run_rows(directory, filters, sort, _SCREENFUL if shortened else limit)
        if format in (Format.CSV, Format.JSON):
            print_rows(rows, queries.RUN_COLUMNS, format)
            return
        table = run_table(list(rows), sort)
        total = queries.count_runs(directory, filters)
    if total:
        print_rows(table.rows, table.columns, format)
    else:
        note("No run matches.")
    if shortened and total > _SCREENFUL:
        note(f"{_SCREENFUL} of {total:,} runs; see more with --limit, or all with --format csv.")
