"""`osa runs`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters
from osa_runner.cli.options import Format
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.services.query import Filters

_SCREENFUL = 200

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
@takes_filters
def runs(
    context: typer.Context,
    filters: "Filters",
    sort: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Ascending; -COLUMN is descending.")
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help=f"At most N rows.  [default: {_SCREENFUL} in a table, else all]",
        ),
    ] = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """List runs, one to a row; or import some."""
    if not context.invoked_subcommand:
        _print_runs(db, filters, format, sort, limit)


def _print_runs(
    db: str | None,
    filters: "Filters",
    format: Format,
    sort: str | None = None,
    limit: int | None = None,
) -> None:
    from osa_runner.cli.output import note, print_row_set, print_rows, spooled
    from osa_runner.services.runs import RunsRequest, list_runs

    shortened = format == Format.TABLE and limit is None
    request = RunsRequest(
        db=db, filters=filters, sort=sort, limit=_SCREENFUL if shortened else limit
    )
    with spooled(), list_runs(request) as listing:
        if not format.is_for_reading:
            print_row_set(listing.rows, format)
            return
        table, total = listing.table(), listing.total
    if table.rows:
        print_rows(table.rows, table.columns, format)
    elif not total:
        note("No run matches.")
    if shortened and total > _SCREENFUL:
        note(f"{_SCREENFUL} of {total:,} runs; see more with --limit, or all with --format csv.")


@app.command("import")
def import_(
    context: typer.Context,
    instance: o.InstanceArgument,
    files: Annotated[
        list[Path], typer.Argument(metavar="ALLOCATION", help="One file for each run.")
    ],
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="What made them.")
    ] = "imported",
    param: o.ParamOption = None,
    seeds: Annotated[
        str | None,
        typer.Option(
            "--seeds", metavar="SEEDS", help="One for each file.  [default: the lowest free]"
        ),
    ] = None,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The campaign's name.")
    ] = "imported",
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Score and store allocations that were made elsewhere."""
    from osa_runner.cli.output import note
    from osa_runner.services.import_runs import ImportRequest, import_runs

    db = o.own_or_group_db(context, db)
    result = import_runs(
        ImportRequest(
            instance=instance,
            files=files,
            algorithm=algorithm,
            params=o.assignments(param),
            seeds=seeds,
            iterations=iterations,
            time_limit=time_limit,
            weights=o.weights_of(weight),
            start=start,
            name=name,
            db=db,
        )
    )
    _print_runs(db, result.filters, format, limit=result.files)
    note(f"Imported {plural(result.new, 'run')}; stored already: {result.files - result.new:,}.")
