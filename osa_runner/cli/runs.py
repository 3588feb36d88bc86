"""`osa runs`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format
from osa_runner.errors import plural
from osa_runner.paths import expanded

if TYPE_CHECKING:
    from osa_runner.store.filters import Filters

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
            help=f"At most N rows.  [default: {_SCREENFUL} in a table, else all]",
        ),
    ] = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """List runs, one to a row; or import some."""
    if not context.invoked_subcommand:
        _print_runs(
            db, o.filters_of(instance, algorithm, campaign, param, feasible), format, sort, limit
        )


def _print_runs(
    db: str | None,
    filters: "Filters",
    format: Format,
    sort: str | None = None,
    limit: int | None = None,
) -> None:
    from osa_runner.analysis.tables.run_list import LISTED_COLUMNS, RunList, run_table
    from osa_runner.cli.output import note, print_rows, spooled
    from osa_runner.store.directory import open_directory

    shortened = format == Format.TABLE and limit is None
    with spooled(), open_directory(db) as directory:
        chosen = RunList(directory, filters)
        rows = chosen.rows(sort, _SCREENFUL if shortened else limit)
        if format in (Format.CSV, Format.JSON):
            print_rows(rows, LISTED_COLUMNS, format)
            return
        listed = list(rows)
    table, total = run_table(listed, sort), chosen.total
    if listed:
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
    from osa_runner.campaign.importing import Origin, import_runs
    from osa_runner.cli.output import note
    from osa_runner.problem.constraints import Weights
    from osa_runner.solvers.budget import Budget

    db, files = o.own_or_group_db(context, db), list(map(Path, expanded(files)))
    origin = Origin(algorithm, o.assignments(param), Budget(iterations, time_limit), seeds, start)
    filters, new = import_runs(db, instance, files, origin, Weights.of(o.weights_of(weight)), name)
    _print_runs(db, filters, format, limit=len(files))
    note(f"Imported {plural(new, 'run')}; stored already: {len(files) - new:,}.")
