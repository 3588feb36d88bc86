"""`osa solve`, `osa bound` and `osa evaluate`: one allocation at a time."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format, RunFormat


def solve(
    instance: o.InstanceArgument,
    algorithm: Annotated[
        str | None,
        typer.Option(
            "--algorithm",
            "-a",
            metavar="NAME",
            help="See `osa algorithms`, which marks the default.",
        ),
    ] = None,
    param: o.ParamOption = None,
    seed: o.SeedOption = 0,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Make one run, store it and show it."""
    from osa_runner.campaign.single import single_plan
    from osa_runner.cli.output import note
    from osa_runner.cli.run import launch
    from osa_runner.cli.show import print_run

    plan = single_plan(
        instance,
        algorithm,
        seed,
        params=o.assignments(param),
        iterations=iterations,
        time_limit=time_limit,
        weights=o.weights_of(weight),
        start=start,
        output=output,
    )
    tally = launch(plan, db, jobs=1, retry_failed=True)

    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_runs

    if tally.stored_before:
        note("This run was stored already, so it was not made again.")
    with open_directory(db) as directory:
        (run,) = stored_runs(directory, tally.filters)
        print_run(run, format, output, plan.cells[0].instance)
    if tally.failed:
        raise typer.Exit(1)


def bound(
    instance: o.InstanceArgument,
    param: o.ParamOption = None,
    seed: o.SeedOption = 0,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Prove a lower bound, optimality or infeasibility.

    The same as `osa solve -a exact`. The time limit is 60 s unless you give one.
    """
    solve(instance, "exact", param, seed, None, time_limit, weight, start, output, db, format)


def evaluate(
    instance: o.InstanceArgument,
    allocation: Annotated[
        Path,
        o.file_argument("ALLOCATION", "CSV of entity,room; a report; or course format."),
    ],
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    param: Annotated[
        o.Texts, typer.Option("--param", "-p", metavar="move_penalty=N", help="With --start.")
    ] = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Score an allocation file, whichever solver wrote it."""
    from osa_runner.campaign.single import scoring
    from osa_runner.cli.output import print_record
    from osa_runner.formats.allocation.reader import read_allocation
    from osa_runner.formats.allocation.writer import report_text
    from osa_runner.problem.evaluate import score

    problem, weights, today = scoring(instance, o.weights_of(weight), start, o.assignments(param))
    rooms = read_allocation(allocation, problem)
    if format == RunFormat.REPORT:
        print(report_text(problem, rooms, weights, None, today), end="")
    else:
        print_record(score(problem, rooms, weights, today).as_dict(), Format(format))
