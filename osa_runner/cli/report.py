"""`osa report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters

if TYPE_CHECKING:
    from osa_runner.services.query import Filters


@takes_filters
def report(
    *,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")
    ] = Path("report.html"),
    filters: "Filters",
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
            filters=filters,
            file=output,
            title=title,
            baseline=baseline,
            alpha=alpha,
            per_campaign=per_campaign,
        )
    )
    note(f"Wrote {path}.")
