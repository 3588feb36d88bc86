"""`osa compare` and `osa export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.analysis.compare.options import Question
from osa_runner.cli import options as o
from osa_runner.cli.options import Format
from osa_runner.errors import plural

if TYPE_CHECKING:
    from osa_runner.store.filters import Filters


def compare(
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    metric: o.MetricOption = "penalty",
    wide: o.WideOption = False,
    by: o.ByOption = None,
    baseline: o.BaselineOption = None,
    ci: o.IntervalsOption = False,
    alpha: o.AlphaOption = 0.05,
    db: o.DbOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Compare runs: one row for each instance and configuration."""
    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    print_comparison(db, filters, format, Question(metric, wide, by, baseline, ci, alpha))


def print_comparison(
    db: str | None, filters: "Filters", format: Format, question: Question | None = None
) -> None:
    """CSV and JSON get every column, unrounded; the other formats are laid out for people."""
    from osa_runner.analysis.compare.comparison import Comparison
    from osa_runner.cli.output import note, paragraph, print_rows, print_tables
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        comparison = Comparison(directory, filters, question or Question())
    if format in (Format.CSV, Format.JSON):
        print_rows(*comparison.data(), format)
    else:
        print_tables(comparison.tables(), format)
    for text in comparison.remarks:
        (paragraph if format == Format.TABLE else note)(text)
    if not comparison.summary.rows:
        note("No run matches.")


def export(
    file: Annotated[
        Path,
        o.file_argument("FILE", "A .csv, .json, .md, .tex or .parquet file."),
    ],
    instance: o.InstanceFilter = None,
    algorithm: o.AlgorithmFilter = None,
    campaign: o.CampaignFilter = None,
    param: o.ParamFilter = None,
    feasible: o.FeasibleFilter = False,
    per_run: Annotated[bool, typer.Option("--per-run", help="Every run, not the summary.")] = False,
    traces: Annotated[bool, typer.Option("--traces", help="Every run's improvements.")] = False,
    metric: o.MetricOption = "penalty",
    wide: o.WideOption = False,
    by: o.ByOption = None,
    baseline: o.BaselineOption = None,
    ci: o.IntervalsOption = False,
    alpha: o.AlphaOption = 0.05,
    db: o.DbOption = None,
) -> None:
    """Write the comparison, the runs or their traces to a file."""
    from osa_runner.analysis.tables.export import export as write
    from osa_runner.cli.output import note
    from osa_runner.store.directory import open_directory

    filters = o.filters_of(instance, algorithm, campaign, param, feasible)
    question = Question(metric, wide, by, baseline, ci, alpha)
    with open_directory(db) as directory:
        count = write(directory, filters, file, question, per_run=per_run, traces=traces)
    note(f"Wrote {plural(count, 'row')} to {file}.")
