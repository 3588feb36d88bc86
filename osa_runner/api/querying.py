"""Functions that read a database, and join databases."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

from osa_runner.analysis.compare.options import Question
from osa_runner.api.arguments import PathLike, RunFilters, file_of, filters_of, path_of, texts_of
from osa_runner.errors import OsaError, warn
from osa_runner.paths import expanded

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from osa_runner.store.filters import Filters


def runs(
    *,
    sort: str | None = None,
    limit: int | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """One row for each run."""
    return runs_frame(db, filters_of(filters), sort, limit)


def compare(
    *,
    metric: str = "penalty",
    wide: bool = False,
    by: str | None = None,
    baseline: str | None = None,
    alpha: float = 0.05,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """One row for each instance and configuration; or, if wide, for each instance."""
    from osa_runner.analysis.compare.comparison import Comparison
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.store.directory import open_directory

    question = Question(metric, wide, by, baseline, alpha=alpha)
    with open_directory(db) as directory:
        comparison = Comparison(directory, filters_of(filters), question)
    table = frame(*comparison.data())
    for note in comparison.remarks:
        warn(note)
    return table


def show(
    run_id: int, *, file: PathLike | None = None, db: PathLike | None = None
) -> dict[str, Any]:
    """A run in full: its row, allocation, trace and provenance. `file` is written as by `-o`."""
    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_run

    with open_directory(db) as directory:
        run = stored_run(directory, int(run_id))
        if file is not None:
            run.write(file_of(file))
        return run.as_dict()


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
    """Write the comparison, the runs or their traces, as the suffix says; the row count."""
    from osa_runner.analysis.tables.export import export as write
    from osa_runner.store.directory import open_directory

    question = Question(metric, wide, by, baseline, ci, alpha)
    with open_directory(db) as directory:
        return write(
            directory, filters_of(filters), file_of(file), question, per_run=per_run, traces=traces
        )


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
    """Draw a figure as `osa plot` does, and save it if a file is named."""
    from osa_runner.analysis.plots import kinds
    from osa_runner.store.directory import open_directory

    goal = None if target is None else str(target)
    request = kinds.Request(kind, metric, x, goal, by, run_id, tuple(floors), alpha)
    with open_directory(db) as directory:
        return kinds.plot(directory, filters_of(filters), request, path_of(file))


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
    """Write tables, tests and figures to one offline HTML file."""
    from osa_runner.analysis.report.page import Options, write_report
    from osa_runner.store.directory import open_directory

    options = Options(title or Options.title, baseline, alpha, per_campaign)
    with open_directory(db) as directory:
        write_report(directory, filters_of(filters), options, file_of(file))


def verify(
    *,
    replay: bool = False,
    allow_code: bool = False,
    jobs: int | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """Rescore the stored runs, and make them again if `replay`. One row for each fault found."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.campaign.audit import FAULT_COLUMNS, audit

    found = audit(db, filters_of(filters), replay=replay, allow_code=allow_code, jobs=jobs)
    for note in found.notes:
        warn(note)
    return frame(found.faults, FAULT_COLUMNS)


def merge(sources: PathLike | Sequence[PathLike], *, db: PathLike | None = None) -> pd.DataFrame:
    """Copy other databases' runs into this one. One row for each source, with its conflicts."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.store import merging

    if not (names := expanded(texts_of(sources))):
        raise OsaError("give one or more databases to merge")
    rows = [merged.row for merged in merging.merge(names, db)]
    if conflicts := sum(row["conflicts"] for row in rows):
        warn(f"{conflicts:,} runs differ from those stored under their keys, and were not copied")
    return frame(rows, (*merging.COLUMNS, "conflicting"))


def campaigns(*, db: PathLike | None = None) -> pd.DataFrame:
    """One row for each campaign."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.store import queries
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        return frame(queries.campaign_rows(directory), queries.CAMPAIGN_COLUMNS)


def runs_frame(
    db: PathLike | None, filters: Filters, sort: str | None = None, limit: int | None = None
) -> pd.DataFrame:
    """The chosen runs."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.analysis.tables.run_list import LISTED_COLUMNS, RunList
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        return frame(RunList(directory, filters).rows(sort, limit), LISTED_COLUMNS)
