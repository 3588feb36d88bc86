"""`osa report`: tables, tests and figures in one offline HTML file."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from osa_runner.analysis.report.page import ReportOptions, report_page
from osa_runner.errors import OsaError
from osa_runner.files import check_writable, write_text
from osa_runner.paths import PathLike, user_path
from osa_runner.services.query import Query
from osa_runner.store import queries
from osa_runner.store.campaigns import campaign_specs
from osa_runner.store.view import open_view


@dataclass(frozen=True, kw_only=True)
class ReportRequest(Query):
    """`osa_runner.report` describes the fields."""

    file: PathLike
    title: str | None = None
    baseline: str | None = None
    alpha: float = ReportOptions.alpha
    per_campaign: bool = False


def report(request: ReportRequest) -> Path:
    """Write the report of the chosen runs, and return its path."""
    path, filters = user_path(request.file), request.filters
    if path.suffix.lower() not in (".html", ".htm", ""):
        raise OsaError(f"the report is HTML, so the name {path} should end in .html")
    check_writable(path)
    title = request.title or ReportOptions.title
    options = ReportOptions(title, request.baseline, request.alpha, request.per_campaign)
    with open_view(request.db) as view:
        no_section = request.per_campaign and not campaign_specs(view, filters)
        if no_section or not queries.count_runs(view, filters):
            raise OsaError(f"no run matches, so {path} was not written")
        write_text(path, report_page(view, filters, options, path.name))
    return path
