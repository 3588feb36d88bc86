"""`osa report`: tables, tests and figures in one offline HTML file."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from osa_runner.analysis.report.hypervolumes import reference_cautions
from osa_runner.analysis.report.page import ReportOptions, Reproduction, report_page
from osa_runner.campaign.recipe.commands import command, run_commands, unpack_commands
from osa_runner.campaign.recipe.files import make_recipe
from osa_runner.campaign.recipe.places import AsLaunched
from osa_runner.catalog.protection import check_holds_no_sheets
from osa_runner.errors import OsaError
from osa_runner.files import check_writable, write_text
from osa_runner.paths import PathLike, user_path
from osa_runner.services.query import Query
from osa_runner.store import queries
from osa_runner.store.campaigns import campaigns_holding
from osa_runner.store.records import digest_of
from osa_runner.store.unfinished import unfinished_cautions
from osa_runner.store.view import DatabaseView, open_view

__all__ = ["ReportOptions", "ReportRequest", "ReportResult", "report", "report_command"]


@dataclass(frozen=True, kw_only=True)
class ReportRequest(Query):
    """Some runs, and where to write their report."""

    file: PathLike
    options: ReportOptions = field(default_factory=ReportOptions)
    looks_on_disk: bool = True
    """Whether the files that the database names are looked at, to say where they are now."""


@dataclass(frozen=True)
class ReportResult:
    """A report that was written. It holds these notes too, with many more."""

    path: Path
    notes: tuple[str, ...]


def report(request: ReportRequest) -> ReportResult:
    """Write the report of the chosen runs."""
    path, filters, options = user_path(request.file), request.filters, request.options
    if path.suffix.lower() not in (".html", ".htm", ""):
        raise OsaError(f"the report is HTML, so the name {path} should end in .html")
    check_writable(path)
    check_holds_no_sheets(path)
    with open_view(request.db) as view:
        if not queries.count_runs(view, filters):
            raise OsaError(f"no run matches, so {path} was not written")
        reproduction = _reproduction(view, request, path.name)
        write_text(path, report_page(view, filters, options, reproduction))
        beyond = reference_cautions(view, filters, options.reference)
        return ReportResult(path, (*unfinished_cautions(view, filters), *beyond))


def _reproduction(view: DatabaseView, request: ReportRequest, file_name: str) -> Reproduction:
    """The new database is named after the recipe, so that it never holds any other runs."""
    filters, options = request.filters, request.options
    places = AsLaunched(view, campaigns_holding(view, filters), looks_on_disk=request.looks_on_disk)
    every_campaign = options.per_campaign or bool(filters.campaign)
    recipe = make_recipe(view, filters, places, every_campaign=every_campaign)
    files = {file.path: file.text for file in recipe.files}
    sources = sorted(filter(None, (own["source"] for own in view.settings.values())))
    db = f"redo-{digest_of([files, sources])[:8]}.db"
    commands = [
        *unpack_commands(view, recipe),
        *run_commands(recipe, db),
        report_command(options, f"redo-{file_name}", db),
    ]
    return Reproduction(files, commands, recipe.cautions)


def report_command(options: ReportOptions, file_name: str, db: str) -> str:
    """The command that writes such a report of all of a database's runs."""
    usual = ReportOptions()
    changed = {name: own for name, own in vars(options).items() if own != getattr(usual, name)}
    return command("report", db=db, **changed, output=file_name)
