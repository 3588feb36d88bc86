"""All that the page of one run shows: the run, its plan, and its front with every point."""

from __future__ import annotations

from dataclasses import dataclass

from osa_runner.analysis.plan.of_run import plan_of, plan_of_point
from osa_runner.analysis.tables.front_table import front_table
from osa_runner.analysis.tables.rounding import Table, rounded_seconds
from osa_runner.analysis.tables.run_facts import facts_table, trace_table
from osa_runner.paths import PathLike
from osa_runner.services.plans import Board
from osa_runner.store.point_row import PointRow
from osa_runner.store.run_row import RunDetails
from osa_runner.store.stored_point import StoredPoint
from osa_runner.store.stored_run import stored_run
from osa_runner.store.view import open_view

__all__ = ["PointRow", "RunOverview", "run_overview"]


@dataclass(frozen=True)
class RunOverview:
    """One run, or one point of its front."""

    run: RunDetails
    point: PointRow | None
    board: Board | None
    """The plan of the point, if one was asked for. A run that failed has none."""
    front: Table | None
    trace: Table
    facts: Table

    @property
    def seconds(self) -> str | None:
        """The run's time, rounded. An imported run has none."""
        return None if self.run["seconds"] is None else rounded_seconds(self.run["seconds"])


def run_overview(db: PathLike | None, run_id: int, point: int | None = None) -> RunOverview:
    """Unlike `show`, this describes the plan of a numbered instance too."""
    with open_view(db) as view:
        run = stored_run(view, run_id)
        details, plan = run.details(), None
        if point is not None:
            plan = plan_of_point(StoredPoint(run, point), run.instance)
        elif not run.result.failed:
            plan = plan_of(run, run.instance)
    front = details["front"] or []
    return RunOverview(
        details,
        point=None if point is None else front[point - 1],
        board=Board(plan) if plan else None,
        front=front_table(front, whole=True) if front else None,
        trace=trace_table(details),
        facts=facts_table(details),
    )
