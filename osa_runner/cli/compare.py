"""`osa compare` and `osa export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.store.filters import Filters


def compare(
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    metric: o.MetricOption = "penalty",
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Compare runs: one row for each instance and configuration."""
    print_comparison(
        db, o.filters_of(instance, algorithm, campaign, param, feasible), format, metric
    )


def print_comparison(
    db: str | None, filters: "Filters", format: Format, metric: str = "penalty"
) -> None:
    """CSV and JSON get every column, unrounded; the other formats are laid out for people."""
    from osa_runner.analysis.layout import long_tables
    from osa_runner.analysis.summary import SUMMARY_COLUMNS, summarise
    from osa_runner.cli.output import note, paragraph, print_rows, print_tables
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        summary = summarise(directory, filters, metric)
    if format in (Format.CSV, Format.JSON):
        print_rows(summary.rows, SUMMARY_COLUMNS, format)
    else:
        print_tables(long_tables(summary), format, section="instance")
    for text in summary.notes:
        (paragraph if format == Format.TABLE else note)(text)
    if not summary.rows:
        note("No run matches.")


def export(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="Its suffix is the format: .csv, .json, .md, .tex."),
    ],
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    per_run: Annotated[bool, typer.Option("--per-run", help="Every run, not the summary.")] = False,
    metric: o.MetricOption = "penalty",
    db: o.DbOption = None,
) -> None:
    """Write the comparison, or every run, to a file."""
    from osa_runner.analysis.export import export as write
    from osa_runner.cli.output import note
    from osa_runner.store.directory import open_directory

    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    with open_directory(db) as directory:
        count = write(directory, filters, file, per_run=per_run, metric=metric)
    note(f"Wrote {count:,} {'row' if count == 1 else 'rows'} to {file}.")
