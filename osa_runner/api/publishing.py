"""Functions that write tables, figures and reports."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from osa_runner.api.arguments import RunFilters, filters_of, optional_text, text_of
from osa_runner.api.notes import warn_of
from osa_runner.paths import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def export(
    file: PathLike,
    *,
    per_run: bool = False,
    traces: bool = False,
    metric: str = "penalty",
    wide: bool = False,
    by: str | None = None,
    baseline: str | None = None,
    ci: bool = False,
    alpha: float = 0.05,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> int:
    """Write the comparison, the runs or their traces to a file, as `osa export` does.

    Args:
        file: Its name ends in `.csv`, `.json`, `.md`, `.tex` or `.parquet`, which sets the format.
        per_run: Write a row for each run, in place of the comparison.
        traces: Write a row for each point of each run's trace, in place of the comparison.
        metric: The column of a run to compare. Lower is always better.
        wide: Put the instances down the table and the configurations across it, with mean ranks.
        by: A setting whose values go across a wide table. The other settings get separate rows.
        baseline: The configuration to test the others against: its label, a glob, or enough of the
            label's words to pick one.
        ci: Show confidence intervals in Markdown and LaTeX. The other formats always have them.
        alpha: The level of the tests. Confidence intervals cover 1 - alpha.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        **filters: The runs to use, chosen as `RunFilters` describes.

    Returns:
        How many rows were written.
    """
    from osa_runner.services import export as service

    result = service.export(
        service.ExportRequest(
            db=db,
            filters=filters_of(filters),
            file=text_of(file),
            per_run=per_run,
            traces=traces,
            options=service.ComparisonOptions(metric, wide, by, baseline, ci, alpha),
        )
    )
    warn_of(result.notes)
    return result.rows


def plot(
    kind: str,
    file: PathLike | None = None,
    *,
    metric: str = "penalty",
    x: str | None = None,
    target: str | float | None = None,
    by: str | None = None,
    run_id: int | None = None,
    floors: Sequence[int] = (),
    alpha: float = 0.05,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> Figure:
    """Draw a figure, as `osa plot` does.

    Args:
        kind: `distribution`, `convergence`, `time-to-target`, `parameter`, `components`,
            `critical-difference` or `allocation`.
        file: Where to save it. The name ends in `.png`, `.svg` or `.pdf`.
        metric: For `distribution`, `parameter` and `critical-difference`: the column of a run to
            draw.
        x: For `convergence` and `time-to-target`: whether the x axis is `iteration` or `time`.
        target: For `time-to-target`: a penalty, or a share above the best known, such as `"5%"`. By
            default it is the median penalty of the feasible runs.
        by: For `parameter`: the parameter to draw, if several vary.
        run_id: For `allocation`: the run to draw. By default it is the best of the chosen runs.
        floors: For `allocation`: the floors to draw. By default all are drawn.
        alpha: For `parameter` and `critical-difference`: the level of intervals and tests.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        **filters: The runs to use, chosen as `RunFilters` describes.

    Returns:
        The matplotlib figure.
    """
    from osa_runner.services import plot as service

    target_text = None if target is None else str(target)
    result = service.plot(
        service.PlotRequest(
            db=db,
            filters=filters_of(filters),
            kind=kind,
            options=service.PlotOptions(metric, x, target_text, by, run_id, tuple(floors), alpha),
            file=optional_text(file),
        )
    )
    warn_of(result.notes)
    return result.figure


def report(
    file: PathLike = "report.html",
    *,
    baseline: str | None = None,
    alpha: float = 0.05,
    per_campaign: bool = False,
    title: str | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> None:
    """Write tables, tests and figures to one offline HTML file, as `osa report` does.

    Args:
        file: Where to write it.
        baseline: The configuration to test the others against: its label, a glob, or enough of the
            label's words to pick one. By default it is the one with the best mean rank.
        alpha: The level of the tests. Confidence intervals cover 1 - alpha.
        per_campaign: Give each campaign a section of its own.
        title: The report's heading.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        **filters: The runs to use, chosen as `RunFilters` describes.
    """
    from osa_runner.services import report as service

    service.report(
        service.ReportRequest(
            db=db,
            filters=filters_of(filters),
            file=text_of(file),
            title=title,
            baseline=baseline,
            alpha=alpha,
            per_campaign=per_campaign,
        )
    )
