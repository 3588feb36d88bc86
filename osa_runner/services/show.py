"""`osa show`: one stored run in full, or one point of its front."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

from osa_runner.analysis.plan.of_run import plan_of, plan_of_point
from osa_runner.analysis.tables.front_table import front_table
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.run_list import RunList
from osa_runner.campaign.unpacking import stays_inside, unpack
from osa_runner.errors import Caution, OsaError
from osa_runner.files import write_text
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.instance import Instance
from osa_runner.services.plans import Plan, check_output, is_plan, write_plan
from osa_runner.services.points import point_number
from osa_runner.services.query import Query
from osa_runner.services.rescoring import Sources, evaluate_command
from osa_runner.store.code_files import is_part_of, stored_code
from osa_runner.store.filters import Filters
from osa_runner.store.records import INFEASIBLE
from osa_runner.store.run_row import RunDetails
from osa_runner.store.stored_point import PointDetails, StoredPoint
from osa_runner.store.stored_run import StoredRun, stored_run
from osa_runner.store.view import DatabaseView, open_view
from osa_runner.text import short_list


@dataclass(frozen=True, kw_only=True)
class ShowRequest(Query):
    """A run, by its id or as the best of the chosen runs, and where to write its allocation."""

    run_id: int | None = None
    best: bool = False
    point: int | None = None
    """The point of its front to show and write, in place of the run's own allocation."""
    file: PathLike | None = None
    is_sent: bool = False
    """Whether the file will be sent elsewhere, so that a plan must not name its folder."""
    with_report: bool = False
    """Whether the result is to hold the report's text."""
    with_plan: bool = False
    """Whether it is to hold the plan, if the instance has names."""
    with_code: bool = False
    """Whether it is to hold the stored text of a user's algorithm. `file` is then its folder."""


@dataclass(frozen=True)
class ShownRun:
    """A run in full. One that failed has no allocation, so no report and no file either."""

    run: RunDetails
    failed: bool
    report: str | None = None
    written: Path | None = None
    notes: tuple[str, ...] = ()
    code: Mapping[str, str] | None = None
    """Each file's text, by its path."""
    plan: Plan | None = None
    """Where there is one, the notes do not repeat what it says."""
    point: PointDetails | None = None
    """If one was asked for, the report, the plan, the file and the notes are this point's."""

    @property
    def record(self) -> Mapping[str, Any]:
        """What was asked for: the point, or else the run."""
        return self.point or self.run

    @property
    def front_table(self) -> Table | None:
        """The run's points for people to read, if it has any and no single one was asked for."""
        front = self.run["front"]
        return front_table(front) if front and not self.point else None


def show(request: ShowRequest) -> ShownRun:
    """Read the run, and write its allocation if a file is named."""
    path = None if request.file is None else user_path(request.file)
    point = point_number(request.point)
    if request.with_code and point is not None:
        raise OsaError("the code is the whole run's, so it takes no `point`")
    with open_view(request.db) as view:
        run_id, notes = _best_id(view, request) if request.best else (_given_id(request), ())
        run = stored_run(view, run_id)
        if request.with_code:
            return _shown_with_code(run, path, notes)
        if path:
            check_output(path)
        result = shown(
            run,
            path,
            with_report=request.with_report,
            with_plan=request.with_plan,
            sources=Sources(plan=path.name if path and request.is_sent else None),
            point=point,
        )
    return replace(result, notes=(*notes, *result.notes))


def _given_id(request: ShowRequest) -> int:
    if request.run_id is None:
        raise OsaError("give a run's id, or use `best` with an `instance`")
    if request.filters != Filters():
        raise OsaError("an id names one run, so it takes no filters")
    if (run_id := int(request.run_id)) != request.run_id and isinstance(request.run_id, Real):
        raise OsaError(f"a run's id is a whole number, not {request.run_id}")
    return run_id


def _best_id(view: DatabaseView, request: ShowRequest) -> tuple[int, Sequence[str]]:
    if request.run_id is not None:
        raise OsaError("give either a run's id or `best`, not both")
    chosen = RunList(view, request.filters)
    chosen.keep_best()
    best = list(chosen.rows().rows)
    if not best:
        raise OsaError("no finished run matches")
    if len(instances := list(dict.fromkeys(row["instance"] for row in best))) > 1:
        raise OsaError(f"these runs are of {short_list(instances)}; choose one with `instance`")
    if len(best) > 1:
        ids = ", ".join(str(row["id"]) for row in best)
        raise OsaError(
            f"these runs differ in weights, start or move penalty, so their penalties cannot be "
            f"compared; narrow the filters, or name one of the best of each: {ids}"
        )
    return best[0]["id"], chosen.notes


def _shown_with_code(run: StoredRun, folder: Path | None, notes: Sequence[str]) -> ShownRun:
    files = _code_of(run)
    if folder:
        unpack(files, run.configuration, folder)
        if outside := [path for path in files if not stays_inside(path)]:
            notes = [*notes, Caution(f"Not written, as they lie outside: {', '.join(outside)}.")]
    code = {path: content.decode(errors="replace") for path, content in files.items()}
    failed = run.result.failed
    return ShownRun(run.details(), failed, written=folder, notes=tuple(notes), code=code)


def _code_of(run: StoredRun) -> dict[str, bytes]:
    settings = run.configuration
    if settings.origin in ("built-in", "imported"):
        raise OsaError(f"run {run.row['id']} is {settings.origin}, so it has no code of yours")
    if not (files := stored_code(run.view.connection, settings)):
        raise OsaError(
            f"no text of {settings.algorithm} is stored: it is a compiled program, or an older "
            "release made the run"
        )
    if not all(is_part_of(content, settings) for content in files.values()):
        raise OsaError(f"the stored text of {settings.algorithm} has been changed")
    return files


def shown(
    run: StoredRun,
    path: Path | None,
    *,
    with_report: bool,
    with_plan: bool,
    as_read: Instance | None = None,
    sources: Sources | None = None,
    point: int | None = None,
) -> ShownRun:
    """Entities come in the order of `as_read`, or else in that of the file that was stored."""
    details = run.details(as_read)
    chosen = None if point is None else StoredPoint(run, point)
    if run.result.failed:
        return ShownRun(details, failed=True)
    point_details = chosen.details(as_read) if chosen else None
    instance = as_read or run.instance
    with_plan = with_plan and instance.names is not None
    plan = None
    if with_plan or is_plan(path):
        plan = plan_of_point(chosen, instance) if chosen else plan_of(run, instance)
    entities = "people" if instance.names else "entities"
    notes = [] if with_plan else _findings(point_details or details, entities)
    if details["front"] == []:
        notes.append("The front is empty, since no allocation that the run found is feasible.")
    if path and plan and is_plan(path):
        weights, start = run.configuration.weights, run.configuration.today
        command = evaluate_command(path, sources or Sources(), instance, weights, start)
        notes = [*write_plan(plan, path, command), *notes]
    elif path:
        write_text(path, (chosen or run).text(path, as_read))
    report = (chosen or run).text(None, as_read) if with_report else None
    plan = plan if with_plan else None
    return ShownRun(details, False, report, path, tuple(notes), plan=plan, point=point_details)


def _findings(details: RunDetails | PointDetails, entities: str) -> list[str]:
    notes = []
    if details["moved"] is not None:
        everyone = len(details["entities"])
        notes.append(f"{details['moved']:,} of {everyone:,} {entities} leave today's room.")
    if details.get("proof") == INFEASIBLE:
        notes.append("It is proven that no allocation is feasible.")
    elif not details["feasible"]:
        notes.append("This allocation is not feasible.")
    return notes
