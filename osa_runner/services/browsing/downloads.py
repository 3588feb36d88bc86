"""The files that a page offers. A worker writes each through the service of its command."""

from __future__ import annotations

import importlib.util
from dataclasses import dataclass, field, replace
from pathlib import Path

from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.errors import OsaError
from osa_runner.services.export import ExportRequest, export
from osa_runner.services.query import Query

_DATA = {"csv": "CSV", "xlsx": "Excel", "json": "JSON", "parquet": "Parquet"}
_TABLES = {"csv": "CSV", "xlsx": "Excel", "md": "Markdown", "tex": "LaTeX"}
_FORMATS = {
    **dict.fromkeys(("runs", "traces", "fronts"), _DATA),
    **dict.fromkeys(("comparison", "means"), _TABLES),
    "report": {"html": "HTML"},
}
"""By what a file holds, the name of the format that each suffix stands for."""


@dataclass(frozen=True, kw_only=True)
class DownloadRequest(Query):
    """What a page shows, and the file to put all of it in."""

    content: str
    file: Path
    sort: str | None = None
    best: bool = False
    options: ComparisonOptions = field(default_factory=ComparisonOptions)


def formats_of(content: str) -> dict[str, str]:
    """The names of the formats in which it can be had here, by suffix."""
    has_parquet = importlib.util.find_spec("pyarrow") is not None
    formats = _FORMATS.get(content, {})
    return {suffix: name for suffix, name in formats.items() if suffix != "parquet" or has_parquet}


def write_download(request: DownloadRequest) -> None:
    """Runs, traces and fronts are streamed, so a million of them take little memory."""
    asked = ExportRequest(db=request.db, filters=request.filters, file=request.file)
    match request.content:
        case "runs":
            export(replace(asked, per_run=True, sort=request.sort, best=request.best))
        case "traces":
            export(replace(asked, traces=True, best=request.best))
        case "fronts":
            export(replace(asked, fronts=True, best=request.best))
        case "comparison":
            export(replace(asked, options=request.options))
        case "means":
            export(replace(asked, options=replace(request.options, wide=True, baseline=None)))
        case "report":
            _write_report(request)
        case _:
            raise OsaError(f"there is no download '{request.content}'")


def _write_report(request: DownloadRequest) -> None:
    """A request from a browser must not make us read the files that a database names."""
    from osa_runner.services.report import ReportOptions, ReportRequest, report

    options = request.options
    report(
        ReportRequest(
            db=request.db,
            filters=request.filters,
            file=request.file,
            options=ReportOptions(baseline=options.baseline, reference=tuple(options.reference)),
            looks_on_disk=False,
        )
    )
