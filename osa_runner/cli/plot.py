"""`osa plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters

if TYPE_CHECKING:
    from osa_runner.services.query import Filters


@takes_filters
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
    filters: "Filters",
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
    from osa_runner.cli.output import note, print_notes
    from osa_runner.services import plot as service

    result = service.plot(
        service.PlotRequest(
            db=db,
            filters=filters,
            kind=kind,
            options=service.PlotOptions(metric, x, target, by, run, tuple(floor or ()), alpha),
            file=output,
        )
    )
    print_notes(result.notes)
    note(f"Wrote {result.path}.")
