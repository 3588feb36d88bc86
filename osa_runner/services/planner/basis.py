"""The stored run that a draft begins as."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from osa_runner.analysis.plan.describing import redescribe
from osa_runner.analysis.plan.description import Origin, Plan
from osa_runner.analysis.plan.of_run import plan_of, plan_of_point
from osa_runner.errors import OsaError
from osa_runner.paths import PathLike
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.services.points import point_number
from osa_runner.store.records import Configuration
from osa_runner.store.stored_point import StoredPoint
from osa_runner.store.stored_run import stored_run
from osa_runner.store.view import open_view


@dataclass(frozen=True, eq=False)
class Basis:
    """A stored plan, and the terms on which it and every change to it are scored."""

    run_id: int
    point: int | None
    instance: Instance
    settings: Configuration
    """Only its weights and its terms for moves are used. Its algorithm is never run."""
    allocation: Ints
    plan: Plan
    file: str | None
    """What the user calls the instance, if that is known."""

    @cached_property
    def start(self) -> Start | None:
        """Today's rooms, with the charge for a move and the limit on moves."""
        return self.settings.today

    def is_changed(self, allocation: Ints) -> bool:
        """Whether this is another plan than the stored one."""
        return not np.array_equal(allocation, self.allocation)

    def note(self, *, was_solved_again: bool) -> str:
        """Where a changed plan comes from."""
        point = f"point {self.point} of " if self.point else ""
        how = "edited and solved again" if was_solved_again else "edited by hand"
        return f"{how} in the browser, starting from {point}run {self.run_id}"

    def plan_after(self, plan: Plan, before: Ints, after: Ints, *, was_solved_again: bool) -> Plan:
        """`plan` is that of `before`. What the run has proven is said only of its own plan."""
        if not self.is_changed(after):
            return self.plan
        sentence = f"This plan was {self.note(was_solved_again=was_solved_again)}."
        stored = self.plan.origin
        origin = Origin(sentence, obstacle=stored.obstacle, goals=stored.goals, is_edited=True)
        changed = redescribe(plan, self.instance, before, after, self.settings.weights, self.start)
        return replace(changed, origin=origin)


def basis_of(
    db: PathLike | None,
    run_id: int,
    point: int | None = None,
    *,
    as_read: Instance | None = None,
    file: str | None = None,
) -> Basis:
    """`as_read` is the run's instance from its file, which knows the row of each wish."""
    point = point_number(point)
    with open_view(db) as view:
        run = stored_run(view, run_id)
        if (allocation := run.allocation) is None:
            raise OsaError(f"run {run_id} failed, so it has no plan; its page says why")
        instance = as_read or view.instance_to_store(run.fields.instance_id)
        if point is None:
            plan = plan_of(run, instance)
        else:
            chosen = StoredPoint(run, point)
            allocation, plan = chosen.allocation, plan_of_point(chosen, instance)
        return Basis(run_id, point, instance, run.configuration, allocation, plan, file)
