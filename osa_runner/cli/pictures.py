"""`osa plot` and `osa report`."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o


def plot(
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND",
            help="distribution, convergence, time-to-target, parameter, components, "
            "critical-difference or allocation.",
        ),
    ],
    output: Annotated[Path, o.file_option("--output", "-o", help="A .png, .svg or .pdf file.")],
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    metric: o.MetricOption = "penalty",
    x: Annotated[
        str | None,
        typer.Option("--x", metavar="iteration|time", help="For convergence and time-to-target."),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(metavar="PENALTY|N%", help="For time-to-target; N% is above the best known."),
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="PARAMETER", help="For parameter, if several vary.")
    ] = None,
    run: Annotated[
        int | None, typer.Option(metavar="RUN_ID", help="For allocation.  [default: the best run]")
    ] = None,
    floor: Annotated[
        list[int] | None, typer.Option(metavar="N", help="For allocation: only these. Repeatable.")
    ] = None,
    alpha: o.AlphaOption = 0.05,
    db: o.DbOption = None,
) -> None:
    """Draw a figure of the chosen runs."""
    from osa_runner.analysis.plots import kinds
    from osa_runner.cli.output import note
    from osa_runner.store.directory import open_directory

    request = kinds.Request(kind, metric, x, target, by, run, tuple(floor or ()), alpha)
    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    with open_directory(db) as directory:
        kinds.plot(directory, filters, request, output)
    note(f"Wrote {output}.")


def report(
    output: Annotated[Path, o.file_option("--output", "-o", help="Where to write it.")] = Path(
        "report.html"
    ),
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    baseline: o.BaselineOption = None,
    alpha: o.AlphaOption = 0.05,
    per_campaign: Annotated[
        bool, typer.Option("--per-campaign", help="A section for each campaign.")
    ] = False,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The heading.")] = None,
    db: o.DbOption = None,
) -> None:
    """Write tables, tests and figures to one offline HTML file."""
    from osa_runner.analysis.report.page import Options, write_report
    from osa_runner.cli.output import note
    from osa_runner.store.directory import open_directory

    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    options = Options(title or Options.title, baseline, alpha, per_campaign)
    with open_directory(db) as directory:
        write_report(directory, filters, options, output)
    note(f"Wrote {output}.")
