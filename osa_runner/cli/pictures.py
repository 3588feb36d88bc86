"""`osa plot` and `osa report`."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.errors import warn


def plot(
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND",
            help="distribution, convergence, time-to-target, parameter, components, "
            "critical-difference or allocation.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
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
    from osa_runner.cli.output import note
    from osa_runner.services import plot as service

    result = service.plot(
        service.PlotRequest(
            db=db,
            filters=o.filters_of(instance, algorithm, campaign, param, feasible),
            kind=kind,
            options=service.PlotOptions(metric, x, target, by, run, tuple(floor or ()), alpha),
            file=output,
        )
    )
    for text in result.notes:
        warn(text)
    note(f"Wrote {result.path}.")


def report(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")
    ] = Path("report.html"),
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
    from osa_runner.cli.output import note
    from osa_runner.services import report as service

    path = service.report(
        service.ReportRequest(
            db=db,
            filters=o.filters_of(instance, algorithm, campaign, param, feasible),
            file=output,
            title=title,
            baseline=baseline,
            alpha=alpha,
            per_campaign=per_campaign,
        )
    )
    note(f"Wrote {path}.")
