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
            help="distribution, convergence, time-to-target, performance-profile, anytime, "
            "parameter, components, critical-difference, allocation or front.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    filters: "Filters",
    metric: o.MetricOption = "penalty",
    reference: o.ReferenceOption = None,
    x: Annotated[
        str | None,
        typer.Option(
            "--x",
            metavar="iteration|time",
            help="The x axis of convergence, time-to-target and anytime.",
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            metavar="PENALTY|N%",
            help="For time-to-target: the penalty to reach, or a margin above the best known.",
        ),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="PARAMETER", help="For parameter: the one to draw, if several vary."),
    ] = None,
    run: Annotated[
        int | None,
        typer.Option(
            metavar="RUN_ID", help="For allocation: the run to draw.  [default: the best]"
        ),
    ] = None,
    point: Annotated[
        int | None, typer.Option(metavar="N", help="For allocation: this point of the run's front.")
    ] = None,
    floor: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME|N", help="For allocation: only these floors. Repeatable."),
    ] = None,
    alpha: o.AlphaOption = 0.05,
    size: Annotated[
        str | None,
        typer.Option(
            metavar="WxH", help="The size in inches, as 3.3x2.5, or with a unit, as 84x60mm."
        ),
    ] = None,
    order: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="The configurations to put first. Repeatable."),
    ] = None,
    x_scale: Annotated[
        str | None, typer.Option(metavar="linear|log", help="The scale of the x axis.")
    ] = None,
    y_scale: Annotated[
        str | None,
        typer.Option(
            metavar="linear|log",
            help="The scale of the y axis of convergence, parameter and front.",
        ),
    ] = None,
    no_caption: Annotated[
        bool, typer.Option("--no-caption", help="Leave out the text under the figure.")
    ] = False,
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
            options=service.PlotOptions(
                metric=metric,
                reference=tuple(reference or ()),
                x=x,
                target=target,
                by=by,
                run_id=run,
                point=point,
                floors=tuple(floor or ()),
                alpha=alpha,
                size=size,
                order=tuple(order or ()),
                x_scale=x_scale,
                y_scale=y_scale,
                caption=not no_caption,
            ),
            file=output,
        )
    )
    print_notes(result.notes)
    note(f"Wrote {result.path}.")
