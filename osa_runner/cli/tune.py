"""`osa tune`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.in_process import with_its_flag
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.services.tune import TuneResult, TuningProgress


def tune(
    campaign: Annotated[
        Path | None,
        typer.Argument(
            metavar="CAMPAIGN.toml",
            help="A campaign file with the algorithm, instances and budget.",
        ),
    ] = None,
    algorithm: Annotated[
        str | None, typer.Option("--algorithm", "-a", metavar="NAME", help="The algorithm to tune.")
    ] = None,
    instance: Annotated[
        o.Texts,
        typer.Option(
            "--instance", "-i", metavar="INSTANCE", help="An instance to train on. Repeatable."
        ),
    ] = None,
    test: Annotated[
        o.Texts,
        typer.Option(
            metavar="INSTANCE", help="An instance to test on. Repeatable.  [default: a third of -i]"
        ),
    ] = None,
    param: Annotated[
        o.Texts,
        typer.Option(
            "--param",
            "-p",
            metavar="NAME=VALUE",
            help="Keep a parameter at this value. Repeatable.",
        ),
    ] = None,
    ranges: Annotated[
        o.Texts,
        typer.Option(
            "--range",
            metavar="NAME=LOW,HIGH",
            help="Try a parameter within this range, or among these choices. Repeatable.",
        ),
    ] = None,
    trials: Annotated[int, typer.Option(metavar="N", help="How many settings to try.")] = 40,
    total_time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Begin no trial after this long.")
    ] = None,
    seeds: Annotated[
        str | None,
        typer.Option(
            "--seeds",
            metavar="SEEDS",
            help="The seeds of each trial, as for `osa run`.  [default: 3]",
        ),
    ] = None,
    test_seeds: Annotated[
        int, typer.Option(metavar="N", help="How many new seeds the test gets.")
    ] = 10,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The campaign file to write.")
    ] = Path("tuned.toml"),
    jobs: o.JobsOption = None,
    name: o.NameOption = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Search for an algorithm's best parameters, and test them.

    It needs the extra `tune`. Every trial is stored as ordinary runs: repeat the command to resume,
    or give more trials.
    """
    from osa_runner.cli.output import note
    from osa_runner.cli.progress import cause_of
    from osa_runner.services import tune as service
    from osa_runner.services.campaign_request import CampaignRequest
    from osa_runner.services.run import CampaignInterrupted

    request = service.TuneRequest(
        campaign=CampaignRequest(
            campaign_file=campaign,
            instances=instance or (),
            algorithms=[algorithm] if algorithm else (),
            params=o.assignments(param),
            seeds=seeds,
            iterations=iterations,
            time_limit=time_limit,
            weights=o.weights_of(weight),
            start=start,
            name=name,
        ),
        test_instances=test or (),
        ranges=o.assignments(ranges),
        trials=trials,
        total_time=total_time,
        test_seeds=test_seeds,
        file=output,
        jobs=jobs,
        db=db,
    )
    try:
        result = service.tune(request, _print_progress)
    except CampaignInterrupted as interruption:
        cause = cause_of(interruption)
        note(f"{cause}. Finished runs are stored. To resume, repeat the same command.")
        raise typer.Exit(130) from None
    _print_test(result, format)
    note(f"{result.conclusion}\nWrote {result.path}.")


def _print_progress(progress: "TuningProgress") -> None:
    from osa_runner.cli.output import note
    from osa_runner.services.run import COMPILING

    if progress.compiling:
        note(COMPILING)
    if progress.first_failure:
        note(with_its_flag(progress.first_failure))
    if progress.done:
        leader = " ".join(f"{name}={value}" for name, value in progress.best.items())
        note(f"{progress.done}/{progress.trials} trials. Best so far: {leader or 'the defaults'}")


def _print_test(result: "TuneResult", format: Format) -> None:
    from osa_runner.cli.output import print_rows
    from osa_runner.services.presentation import rounded

    if not format.is_for_reading:
        rows = [{**row, "params": result.params} for row in result.rows.rows]
        print_rows(rows, [*result.rows.names, "params"], format)
        return
    table = [
        {
            "held out": row["instance"],
            "default": rounded(row["default_mean"], 1),
            "tuned": rounded(row["tuned_mean"], 1),
            "feasible": "{default_feasible_runs}, {tuned_feasible_runs} of {runs}".format(**row),
            "wins": row["wins"],
            "ties": row["ties"],
            "losses": row["losses"],
            "A12": rounded(row["a12"], 2),
            "Holm": rounded(row["p_holm"], 3),
        }
        for row in result.rows.rows
    ]
    print_rows(table, list(table[0]), format)
