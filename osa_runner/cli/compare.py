"""`osa compare` and `osa export`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.filters import takes_filters
from osa_runner.cli.flags import with_flags
from osa_runner.cli.options import Format
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.services.compare import CompareRequest, CompareResult
    from osa_runner.services.query import Filters

ColumnsOption = Annotated[
    o.Texts, o.many("--columns", metavar="NAME,NAME", help="Only these columns, in this order.")
]
SdOption = Annotated[
    bool, typer.Option("--sd", help="Show each mean with its standard deviation in tables.")
]


@takes_filters
def compare(
    filters: "Filters",
    metric: o.MetricOption = "penalty",
    reference: o.ReferenceOption = None,
    wide: o.WideOption = False,
    by: o.ByOption = None,
    baseline: o.BaselineOption = None,
    ci: o.IntervalsOption = False,
    alpha: o.AlphaOption = 0.05,
    columns: ColumnsOption = None,
    sd: SdOption = False,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Compare runs: one row for each instance and configuration."""
    from osa_runner.services import compare as service

    request = service.CompareRequest(
        db=db,
        filters=filters,
        options=service.ComparisonOptions(
            metric, wide, by, baseline, ci, alpha, columns, sd, tuple(reference or ())
        ),
        for_reading=format.is_for_reading,
    )
    print_comparison(service.compare(request), format)


def print_comparison(result: "CompareResult", format: Format) -> None:
    """On a terminal the notes belong with the table. Otherwise they must not spoil the output."""
    from osa_runner.cli.output import note, paragraph, print_notes, print_row_set, print_tables

    if format.is_for_reading:
        print_tables(result.tables, format, result.footnotes)
    else:
        print_row_set(result.rows, format)
    if format == Format.TABLE:
        for text in result.notes:
            paragraph(with_flags(text))
    else:
        print_notes(result.notes)
    if result.is_empty:
        note("No run matches.")


def print_closing_summary(request: "CompareRequest", format: Format) -> None:
    """A terminal gets one screen about a campaign that has ended. Other formats get every row."""
    from osa_runner.services import compare as service
    from osa_runner.services.presentation import plain_text

    if format != Format.TABLE:
        print_comparison(service.compare(request), format)
        return
    summary = service.closing_summary(request)
    print_comparison(summary.shown, format)
    if query := summary.full_table:
        words = [word for name in query.filters.campaign for word in ("-c", name)]
        words += ["--latest"] if query.filters.latest else []
        words += [] if query.db is None else ["--db", str(query.db)]
        # It is not wrapped, so that it can be copied.
        print(plain_text(f"The full table: {shlex.join(['osa', 'compare', *words])}"))


@takes_filters
def export(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A .csv, .json, .md, .tex, .xlsx or .parquet file."),
    ],
    filters: "Filters",
    per_run: Annotated[
        bool, typer.Option("--per-run", help="Write each run, in place of the comparison.")
    ] = False,
    traces: Annotated[
        bool, typer.Option("--traces", help="Write each run's improvements over time.")
    ] = False,
    fronts: Annotated[
        bool,
        typer.Option(
            "--fronts", help="Write each run's trade-offs. --where chooses runs, not points."
        ),
    ] = False,
    metric: o.MetricOption = "penalty",
    reference: o.ReferenceOption = None,
    wide: o.WideOption = False,
    by: o.ByOption = None,
    baseline: o.BaselineOption = None,
    ci: o.IntervalsOption = False,
    alpha: o.AlphaOption = 0.05,
    columns: ColumnsOption = None,
    sd: SdOption = False,
    excel: Annotated[
        str | None,
        typer.Option(
            metavar="decimal-comma|decimal-point",
            help="Write CSV for an Excel that shows a half as 0,5, or as 0.5.",
        ),
    ] = None,
    db: o.DbOption = None,
) -> None:
    """Write the comparison, the runs, their traces or their fronts to a file."""
    from osa_runner.cli.output import note, print_notes
    from osa_runner.services import export as service

    result = service.export(
        service.ExportRequest(
            db=db,
            filters=filters,
            file=file,
            per_run=per_run,
            traces=traces,
            fronts=fronts,
            excel=excel,
            options=service.ComparisonOptions(
                metric, wide, by, baseline, ci, alpha, columns, sd, tuple(reference or ())
            ),
        )
    )
    print_notes(result.notes)
    note(f"Wrote {plural(result.rows, 'row')} to {result.path}.")
