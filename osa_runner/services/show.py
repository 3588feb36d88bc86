"""`osa show`: one stored run in full."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from pathlib import Path

from osa_runner.errors import OsaError
from osa_runner.files import write_text
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.instance import Instance
from osa_runner.store.records import INFEASIBLE
from osa_runner.store.run_row import RunDetails
from osa_runner.store.stored_run import StoredRun, stored_run
from osa_runner.store.view import open_view


@dataclass(frozen=True, kw_only=True)
class ShowRequest:
    """A run, and where to write its allocation."""

    run_id: int
    file: PathLike | None = None
    with_report: bool = False
    """Whether the result is to hold the report's text."""
    db: PathLike | None = None


@dataclass(frozen=True)
class ShownRun:
    """A run in full. One that failed has no allocation, so no report and no file either."""

    run: RunDetails
    failed: bool
    report: str | None = None
    written: Path | None = None
    notes: tuple[str, ...] = ()


def show(request: ShowRequest) -> ShownRun:
    """Read the run, and write its allocation if a file is named."""
    if (run_id := int(request.run_id)) != request.run_id and isinstance(request.run_id, Real):
        raise OsaError(f"a run's id is a whole number, not {request.run_id}")
    path = None if request.file is None else user_path(request.file)
    with open_view(request.db) as view:
        return shown(stored_run(view, run_id), path, with_report=request.with_report)


def shown(
    run: StoredRun, path: Path | None, *, with_report: bool, as_read: Instance | None = None
) -> ShownRun:
    """Entities come in the order of `as_read`, or else in that of the file that was stored."""
    details = run.details(as_read)
    if run.result.failed:
        return ShownRun(details, failed=True)
    if path:
        write_text(path, run.text(path, as_read))
    notes = []
    if details["moved"] is not None:
        everyone = len(details["entities"])
        notes.append(f"{details['moved']:,} of {everyone:,} entities leave today's room.")
    if details["proof"] == INFEASIBLE:
        notes.append("It is proven that no allocation is feasible.")
    elif not details["feasible"]:
        notes.append("This allocation is not feasible.")
    report = run.text(None, as_read) if with_report else None
    return ShownRun(details, failed=False, report=report, written=path, notes=tuple(notes))
