"""Functions that write what is handed to a reader."""

from __future__ import annotations

from typing import Unpack

from osa_runner.api.arguments import RunFilters, filters_of, text_of
from osa_runner.paths import PathLike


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
