"""`osa solve`, `osa bound` and `osa evaluate`: one allocation at a time."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.in_process import InProcessOption, attended
from osa_runner.cli.options import Format, RunFormat


def solve(
    instance: o.InstanceArgument,
    algorithm: Annotated[
        str | None,
        typer.Option(
            "--algorithm",
            "-a",
            metavar="NAME",
            help="One from `osa algorithms`, or your own as FILE.py:FUNCTION.  "
            "[default: our best search]",
        ),
    ] = None,
    param: o.ParamOption = None,
    seed: o.SeedOption = 0,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    max_moves: o.MaxMovesOption = None,
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
    in_process: InProcessOption = False,
    certificate: o.CertificateOption = None,
    point: o.PointOption = None,
) -> None:
    """Find a good allocation for one instance, and store the run.

    Without --iterations or --time-limit, the algorithm has its default budget.
    """
    from osa_runner.cli.progress import progress_bar
    from osa_runner.cli.run_record import print_result
    from osa_runner.services import solve as service

    request = service.SolveRequest(
        instance=instance,
        algorithm=algorithm,
        params=o.assignments(param),
        seed=seed,
        iterations=iterations,
        time_limit=time_limit,
        weights=o.weights_of(weight),
        start=start,
        max_moves=max_moves,
        file=output,
        certificate=certificate,
        point=point,
        with_report=format == RunFormat.REPORT,
        with_plan=format == RunFormat.TABLE,
        in_process=in_process,
        db=db,
    )
    with (
        attended(in_process, keep_output_clean=format != RunFormat.TABLE),
        progress_bar(animated=not in_process, tell_failure=False) as on_progress,
    ):
        result = service.solve(request, on_progress)
    print_result(result, format, db)
    if result.failed:
        raise typer.Exit(1)


def bound(
    instance: o.InstanceArgument,
    param: o.ParamOption = None,
    seed: o.SeedOption = 0,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    max_moves: o.MaxMovesOption = None,
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
    certificate: o.CertificateOption = None,
) -> None:
    """Prove a lower bound, optimality or infeasibility.

    A lower bound is a penalty that no feasible allocation is below. This is the same as
    `osa solve -a exact`, and needs the extra `exact`. The time limit is 60 s unless you give one.

    Some results have no certificate, such as a proof of infeasibility. If no allocation is
    feasible, `osa explain` says why.
    """
    shared = (time_limit, weight, start, max_moves, output, db, format)
    solve(instance, "exact", param, seed, None, *shared, certificate=certificate)


def evaluate(
    instance: o.InstanceArgument,
    allocation: Annotated[
        Path | None,
        typer.Argument(
            metavar="ALLOCATION",
            help="A plan's workbook, CSV of entity,room, a report, or the course format.  "
            "[default: today's rooms]",
        ),
    ] = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    max_moves: o.MaxMovesOption = None,
    param: o.MovePenaltyOption = None,
    output: o.OutputOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Score an edited plan, any solver's allocation, or today's rooms."""
    from osa_runner.cli.output import note, print_notes, print_record
    from osa_runner.cli.plan import print_plan
    from osa_runner.services import evaluate as service

    result = service.evaluate(
        service.EvaluateRequest(
            instance=instance,
            allocation=allocation,
            weights=o.weights_of(weight),
            start=start,
            max_moves=max_moves,
            params=o.assignments(param),
            file=output,
            with_report=format == RunFormat.REPORT,
            with_plan=format == RunFormat.TABLE,
        )
    )
    if result.plan:
        print_plan(result.plan)
    elif format == RunFormat.REPORT:
        print(result.report, end="")
    else:
        print_record(result.score, Format(format))
    if result.written:
        note(f"Wrote {result.written}.")
    print_notes(result.notes)
