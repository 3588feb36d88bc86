"""`osa runs`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.compare import ColumnsOption
from osa_runner.cli.filters import takes_filters
from osa_runner.cli.options import Format
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.services.query import Filters
    from osa_runner.services.runs import RunsRequest

_ON_SHORTFALLS = (
    "Each goal's column is its shortfall: by how much the run is above the goal's target, so 0 "
    "means met. `osa show ID` has the values."
)
_SCREENFUL = 200
_LISTED_DELETIONS = 15
"""The most configurations that are listed before the question."""

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
@takes_filters
def runs(
    context: typer.Context,
    filters: "Filters",
    best: Annotated[bool, typer.Option("--best", help="Only each instance's best run.")] = False,
    goals: Annotated[
        bool, typer.Option("--goals", help="Add each goal's shortfall, for the algorithm `goal`.")
    ] = False,
    sort: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Sort by this column; -COLUMN puts the highest first."),
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help=f"At most N rows.  [default: {_SCREENFUL} in a table, else all]",
        ),
    ] = None,
    columns: ColumnsOption = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """List runs, one to a row; or import, label or delete some."""
    if context.invoked_subcommand:
        return
    from osa_runner.services.runs import RunsRequest

    request = RunsRequest(
        db=db, filters=filters, sort=sort, limit=limit, best=best, columns=columns, goals=goals
    )
    _print_runs(request, format)


def _print_runs(request: "RunsRequest", format: Format) -> None:
    from osa_runner.cli.output import note, print_notes, print_row_set, print_rows, spooled
    from osa_runner.cli.terminal import print_table
    from osa_runner.services.runs import list_runs

    if shortened := format == Format.TABLE and request.limit is None:
        request = replace(request, limit=_SCREENFUL)
    with spooled(), list_runs(request) as listing:
        if not format.is_for_reading:
            print_row_set(listing.rows, format)
            print_notes(listing.notes)
            return
        table = listing.table()
        is_cut = shortened and len(table.rows) == _SCREENFUL
        total = listing.count() if is_cut else len(table.rows)
    if table.rows and format == Format.TABLE:
        print_table(table)
        if request.goals:
            note(_ON_SHORTFALLS)
    elif table.rows:
        print_rows(table.rows, table.columns, format)
    elif request.limit != 0:
        note("No run matches.")
    if total > len(table.rows):
        note(f"{_SCREENFUL} of {total:,} runs; see more with --limit, or all with --format csv.")
    print_notes(listing.notes)


@app.command("import")
def import_(
    context: typer.Context,
    instance: o.InstanceArgument,
    files: Annotated[
        list[Path], typer.Argument(metavar="ALLOCATION", help="One file for each run.")
    ],
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="A name for what made them.")
    ] = "imported",
    param: o.ParamOption = None,
    seeds: Annotated[
        str | None,
        typer.Option(
            "--seeds", metavar="SEEDS", help="One for each file.  [default: the lowest free]"
        ),
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", parser=o.whole_number, help="The iteration limit that they had."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time limit that they had.")
    ] = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The campaign's name.")
    ] = "imported",
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Score and store allocations that were made elsewhere.

    The parameters and limits that you give are stored for the record, and nothing is run.
    """
    from osa_runner.cli.output import note
    from osa_runner.services.import_runs import ImportRequest, import_runs
    from osa_runner.services.runs import RunsRequest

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
    _print_runs(RunsRequest(db=db, filters=result.filters, limit=result.files), format)
    note(f"Imported {plural(result.new, 'run')}; stored already: {result.files - result.new:,}.")


@app.command()
@takes_filters
def label(
    context: typer.Context,
    label: Annotated[str, typer.Argument(metavar="LABEL", help="An empty one removes the label.")],
    filters: "Filters",
    db: o.DbOption = None,
) -> None:
    """Give the chosen runs' configurations a display label.

    Tables and figures show it in place of the algorithm's name. The runs keep their identity.
    """
    from osa_runner.cli.output import note
    from osa_runner.services.edit_runs import label_runs
    from osa_runner.services.query import Query

    count = label_runs(Query(db=o.own_or_group_db(context, db), filters=filters), label)
    note(f"{'Labelled' if label else 'Took the label from'} {plural(count, 'run')}.")


@app.command()
@takes_filters
def delete(
    context: typer.Context, filters: "Filters", yes: o.YesOption = False, db: o.DbOption = None
) -> None:
    """Delete the chosen runs, after asking.

    With --campaign, runs that another campaign shares only leave the named one.
    """
    from osa_runner.cli.output import note
    from osa_runner.services.edit_runs import RunDeletion, delete_runs
    from osa_runner.services.query import Query

    def confirm(deletion: RunDeletion) -> bool:
        for name, count in sorted(deletion.runs.items())[:_LISTED_DELETIONS]:
            note(f"{count:>9,} of {name}")
        if (more := len(deletion.runs) - _LISTED_DELETIONS) > 0:
            note(f"and those of {plural(more, 'more configuration')}")
        if deletion.shared_runs:
            note(f"{deletion.shared_runs:,} of them will stay in other campaigns.")
        question = f"Delete {plural(deletion.own_runs, 'run')}?"
        if not deletion.runs:
            question = "Only pending runs match. Take them out of the plan?"
        return yes or typer.confirm(question, err=True)

    deleted = delete_runs(Query(db=o.own_or_group_db(context, db), filters=filters), confirm)
    if deleted is None:
        note("Nothing was deleted.")
        raise typer.Exit(1)
    note(f"Deleted {plural(deleted, 'run')}.")
