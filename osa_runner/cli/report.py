"""`osa report` and `osa bundle`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.services.query import Filters

_PerCampaign = Annotated[
    bool, typer.Option("--per-campaign", help="Give each campaign its own section.")
]
_Title = Annotated[str | None, typer.Option(metavar="TEXT", help="The report's heading.")]


@takes_filters
def report(
    *,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")
    ] = Path("report.html"),
    filters: "Filters",
    baseline: o.BaselineOption = None,
    alpha: o.AlphaOption = 0.05,
    reference: o.ReferenceOption = None,
    per_campaign: _PerCampaign = False,
    title: _Title = None,
    db: o.DbOption = None,
) -> None:
    """Write tables, tests and figures to one offline HTML file."""
    from osa_runner.cli.output import note, print_notes
    from osa_runner.services import report as service

    options = service.ReportOptions(title, baseline, alpha, per_campaign, tuple(reference or ()))
    result = service.report(
        service.ReportRequest(db=db, filters=filters, file=output, options=options)
    )
    print_notes(result.notes)
    note(f"Wrote {result.path}.")


@takes_filters
def bundle(
    *,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.zip", help="Where to write it.")
    ] = Path("bundle.zip"),
    filters: "Filters",
    baseline: o.BaselineOption = None,
    alpha: o.AlphaOption = 0.05,
    reference: o.ReferenceOption = None,
    per_campaign: _PerCampaign = False,
    title: _Title = None,
    db: o.DbOption = None,
) -> None:
    """Pack the chosen runs into one zip file for a reviewer.

    It holds a database of those runs alone, their instances in full, your code, campaign files, the
    report, and the commands that verify and redo it all.
    """
    from osa_runner.cli.output import note, print_notes
    from osa_runner.services import bundle as service

    options = service.ReportOptions(title, baseline, alpha, per_campaign, tuple(reference or ()))
    result = service.bundle(
        service.BundleRequest(db=db, filters=filters, file=output, report=options)
    )
    note(f"Wrote {plural(result.runs, 'run')} to {result.path}.")
    print_notes(result.notes)
