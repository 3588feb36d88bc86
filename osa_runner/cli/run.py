"""`osa run`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from osa_runner.cli import options as o
from osa_runner.cli.compare import print_comparison
from osa_runner.cli.options import Format
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.campaign.plan import Plan
    from osa_runner.campaign.runner import Tally


def run(
    campaign: Annotated[
        Path | None,
        typer.Argument(metavar="CAMPAIGN.toml", help="A campaign file; flags win over it."),
    ] = None,
    instance: Annotated[
        o.Texts,
        typer.Option(
            "--instance", "-i", metavar="INSTANCE", help="A file, folder, glob or name. Repeatable."
        ),
    ] = None,
    algorithm: Annotated[
        o.Texts,
        typer.Option("--algorithm", "-a", metavar="NAME", help="See `osa algorithms`. Repeatable."),
    ] = None,
    param: Annotated[
        o.Texts,
        typer.Option(
            "--param", "-p", metavar="NAME=V1,V2", help="Values to try. Repeat it for a grid."
        ),
    ] = None,
    seeds: Annotated[
        str | None,
        typer.Option(
            "--seeds",
            metavar="SEEDS",
            help="20 is seeds 0 to 19; 5-9,42 lists them.  [default: 10]",
        ),
    ] = None,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    jobs: o.JobsOption = None,
    name: o.NameOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the plan; run nothing.")] = False,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run again those stored as failed.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="tcp://HOST:PORT", help="Run on this Dask cluster.")
    ] = None,
    shard: Annotated[
        str | None, typer.Option(metavar="K/N", help="Run only the K-th of N equal shares.")
    ] = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Run a campaign: instances x algorithms x parameters x seeds.

    Runs that are stored already are skipped: repeat a command to resume it, or give more seeds to
    extend it.
    """
    from osa_runner.campaign.plan import make_plan
    from osa_runner.campaign.spec.reader import spec_of

    spec = spec_of(campaign).changed(
        instances=instance or (),
        algorithms=algorithm or (),
        params=o.assignments(param),
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=o.weights_of(weight),
        start=start,
        name=name,
    )
    plan = make_plan(spec, shard=shard)
    if dry_run:
        _print_plan(plan, db, retry_failed, format)
        return

    from osa_runner.cli.output import note

    started = time.monotonic()
    tally = launch(plan, db, jobs=jobs, scheduler=scheduler, retry_failed=retry_failed)
    note(
        f"{plan.title}: {tally.made:,} of {plural(tally.planned, 'run')} made in "
        f"{time.monotonic() - started:.1f} s, {tally.stored_before:,} stored already."
    )
    print_comparison(db, tally.filters, format)
    if plan.shard[1] > 1:
        note("The table has only the shards in this database; merge all before you compare.")
    if tally.failed:
        note(
            f"Failed runs: {tally.failed:,}. `osa runs --sort -status` lists them, `osa show ID` "
            "says why, and --retry-failed runs them again."
        )
        raise typer.Exit(1)


def launch(plan: "Plan", db: str | None, **options: Any) -> "Tally":
    """Run a plan under a progress bar. An interruption ends the command."""
    from osa_runner.campaign.runner import run_plan
    from osa_runner.cli.output import note
    from osa_runner.cli.progress import progress

    with progress() as watch:
        tally = run_plan(plan, db, watch=watch, **options)
    if tally.interrupted:
        note(
            f"Interrupted with {tally.stored:,} of {tally.planned:,} runs stored. "
            "To resume, repeat the same command."
        )
        raise typer.Exit(130)
    return tally


def _print_plan(plan: "Plan", db: str | None, retry_failed: bool, format: Format) -> None:
    from osa_runner.analysis.compare.labels import differences_between_instances, labels
    from osa_runner.analysis.tables.rounding import Table
    from osa_runner.campaign.noisy_settings import as_stored
    from osa_runner.campaign.pending import find_pending, plan_rows
    from osa_runner.cli.output import note, print_rows
    from osa_runner.cli.terminal import print_table

    plan = as_stored(plan, db)
    rows = plan_rows(plan, find_pending(plan, db, retry_failed=retry_failed))
    for row, label in zip(rows, labels(rows), strict=True):
        row["configuration"] = label
    columns = ["instance", "configuration", "budget", "runs", "stored", "pending"]
    if format == Format.TABLE:
        print_table(Table("plan", columns, rows), by_instance=True)
    else:
        print_rows(rows, [*columns, "algorithm", "params", "iteration_limit", "time_limit"], format)
    for text in differences_between_instances(rows):
        note(text)
    pending = sum(row["pending"] for row in rows)
    note(f"{plan.title}: {plural(plan.runs, 'run')}, {pending:,} pending. Nothing was run.")
