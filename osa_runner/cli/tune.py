"""`osa tune`."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format


def tune(
    campaign: Annotated[
        Path | None,
        typer.Argument(metavar="CAMPAIGN.toml", help="For its algorithm, instances and budget."),
    ] = None,
    algorithm: Annotated[
        str | None, typer.Option("--algorithm", "-a", metavar="NAME", help="The one to tune.")
    ] = None,
    instance: Annotated[
        o.Texts,
        typer.Option("--instance", "-i", metavar="INSTANCE", help="To train on. Repeatable."),
    ] = None,
    test: Annotated[
        o.Texts,
        typer.Option(metavar="INSTANCE", help="To test on. Repeatable.  [default: a third of -i]"),
    ] = None,
    param: Annotated[
        o.Texts, typer.Option("--param", "-p", metavar="NAME=VALUE", help="Fix it. Repeatable.")
    ] = None,
    ranges: Annotated[
        o.Texts,
        typer.Option(
            "--range",
            metavar="NAME=LOW,HIGH",
            help="Search it here, or among these choices. Repeatable.",
        ),
    ] = None,
    trials: Annotated[int, typer.Option(metavar="N", help="Settings to try.")] = 40,
    total_time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Begin no trial after this long.")
    ] = None,
    seeds: Annotated[
        str | None, typer.Option("--seeds", metavar="SEEDS", help="For each trial.  [default: 3]")
    ] = None,
    test_seeds: Annotated[int, typer.Option(metavar="N", help="New seeds for the test.")] = 10,
    iterations: o.IterationsOption = None,
    time_limit: o.TimeLimitOption = None,
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    output: Annotated[
        Path, o.file_option("--output", "-o", help="The campaign file to write.")
    ] = Path("tuned.toml"),
    jobs: o.JobsOption = None,
    name: o.NameOption = None,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Search for an algorithm's best parameters, and test them.

    Every trial is stored as ordinary runs: repeat the command to resume, or give more trials.
    """
    from osa_runner.analysis.tables.rounding import figure
    from osa_runner.campaign.spec.reader import spec_of
    from osa_runner.cli.output import note, print_rows
    from osa_runner.tuning import held_out, tuner

    spec = spec_of(campaign, seeds=tuner.TRAINING_SEEDS).changed(
        instances=instance or (),
        algorithms=[algorithm] if algorithm else (),
        params=o.assignments(param),
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=o.weights_of(weight),
        start=start,
        name=name,
    )
    options = tuner.Options(test or (), o.assignments(ranges), trials, total_time, test_seeds)
    found = tuner.tune(spec, options, db, output, jobs=jobs, say=note)
    if format in (Format.CSV, Format.JSON):
        rows = [row | {"params": found.params} for row in found.rows]
        print_rows(rows, (*held_out.COLUMNS, "params"), format)
    else:
        rows = [
            {"held out": row["instance"]}
            | {side: figure(row[f"{side}_mean"], 1) for side in ("default", "tuned")}
            | {"feasible": "{default_feasible_runs}, {tuned_feasible_runs} of {runs}".format(**row)}
            | {key: row[key] for key in ("wins", "ties", "losses")}
            | {"A12": figure(row["a12"], 2), "Holm": figure(row["p_holm"], 3)}
            for row in found.rows
        ]
        print_rows(rows, list(rows[0]), format)
    note(f"{found.conclusion}\nWrote {output}.")
