"""`osa run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.compare import print_closing_summary
from osa_runner.cli.in_process import InProcessOption, attended
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.services.run import PlanResult

_PLAN_COLUMNS = ("instance", "configuration", "budget", "runs", "stored", "pending")
"""Those that a terminal shows."""


def run(
    campaign: Annotated[
        Path | None,
        typer.Argument(metavar="CAMPAIGN.toml", help="A campaign file. Options override it."),
    ] = None,
    instance: Annotated[
        o.Texts,
        typer.Option(
            "--instance",
            "-i",
            metavar="INSTANCE",
            help="A file, workbook, folder, glob or name. Repeatable.",
        ),
    ] = None,
    algorithm: Annotated[
        o.Texts,
        typer.Option(
            "--algorithm",
            "-a",
            metavar="NAME",
            help="One from `osa algorithms`, or your own as FILE.py:FUNCTION. Repeatable.",
        ),
    ] = None,
    param: Annotated[
        o.Texts,
        typer.Option(
            "--param",
            "-p",
            metavar="NAME=V1,V2",
            help="A parameter's values. If it is repeated, every combination is run.",
        ),
    ] = None,
    seeds: Annotated[
        str | None,
        typer.Option(
            "--seeds",
            metavar="SEEDS",
            help="A count, so that 20 means 0 to 19, or a list such as 5-9,42.  [default: 10]",
        ),
    ] = None,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    max_moves: o.MaxMovesOption = None,
    jobs: o.JobsOption = None,
    name: o.NameOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be run, and run nothing.")
    ] = False,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Make the failed runs again.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="tcp://HOST:PORT", help="Run on this Dask cluster.")
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="K/N", help="Run only the K-th of N equal shares.")
    ] = None,
    in_process: InProcessOption = False,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Run a campaign: an experiment of many runs.

    It makes and stores a run for every combination of instance, algorithm, parameter values and
    seed. Without --iterations or --time-limit, each algorithm has its default budget.

    Runs that are stored already are skipped: repeat a command to resume it, or give more seeds to
    extend it.
    """
    from osa_runner.cli.output import note, print_notes
    from osa_runner.cli.progress import progress_bar
    from osa_runner.services.campaign_request import CampaignRequest
    from osa_runner.services.run import RunRequest, plan_campaign, run_campaign

    request = RunRequest(
        campaign=CampaignRequest(
            campaign_file=campaign,
            instances=instance or (),
            algorithms=algorithm or (),
            params=o.assignments(param),
            seeds=seeds,
            iterations=iterations,
            time_limit=time_limit,
            weights=o.weights_of(weight),
            start=start,
            max_moves=max_moves,
            name=name,
        ),
        jobs=jobs,
        retry_failed=retry_failed,
        scheduler=scheduler,
        shard=shard,
        in_process=in_process,
        db=db,
    )
    if dry_run:
        _print_plan(plan_campaign(request), format)
        return
    with (
        attended(in_process, keep_output_clean=format != Format.TABLE),
        progress_bar(animated=not in_process) as on_progress,
    ):
        result = run_campaign(request, on_progress)
    print_notes(result.notes)
    note(result.summary)

    from osa_runner.services.compare import CompareRequest

    closing = CompareRequest(db=db, filters=result.filters, for_reading=format.is_for_reading)
    print_closing_summary(closing, format)
    if result.is_shard:
        note("The table has only the shards in this database; merge all before you compare.")
    if result.progress.failed:
        note(
            f"Failed runs: {result.progress.failed:,}. `osa runs --sort -status` lists them, "
            "`osa show ID` says why, and --retry-failed runs them again."
        )
        raise typer.Exit(1)


def _print_plan(plan: "PlanResult", format: Format) -> None:
    from osa_runner.cli.output import print_notes, print_row_set
    from osa_runner.cli.terminal import print_table
    from osa_runner.services.presentation import Table

    if format == Format.TABLE:
        rows = [dict(row) for row in plan.rows.rows]
        print_table(Table("plan", _PLAN_COLUMNS, rows), by_instance=True)
    else:
        print_row_set(plan.rows, format)
    print_notes(plan.notes)
