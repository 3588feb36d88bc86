"""Running the trials of a tuning."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.campaign.announcing import Announcement
from osa_runner.campaign.execution.executor import Executor
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.progress import Progress
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.catalog.resolve import resolve
from osa_runner.errors import OsaError, warn
from osa_runner.store import queries
from osa_runner.store.backends.location import Db
from osa_runner.store.view import open_view


def with_params(entry: Entry, params: Mapping[str, Any]) -> Entry:
    """The algorithm with one value for each of these parameters."""
    return entry.changed({name: [value] for name, value in params.items()})


class TrialRunner:
    """Runs settings of one algorithm as an ordinary campaign."""

    def __init__(
        self,
        spec: Spec,
        db: Db,
        executor: Executor,
        announcement: Announcement,
        on_failure: Callable[[str], None],
    ) -> None:
        self.spec, self.db, self.executor = spec, db, executor
        self._announcement, self._on_failure = announcement, on_failure
        self.instances = resolve(spec.instances)
        self.names = [cell.instance.name for cell in make_plan(spec, self.instances).cells]

    def _watch(self, progress: Progress) -> None:
        if progress.first_failure:
            self._on_failure(progress.first_failure)

    def penalties(self, settings: Sequence[Mapping[str, Any]]) -> Floats:
        """By setting, instance and seed; infinity for a run that is not feasible."""
        entries = [with_params(self.spec.entries[0], params) for params in settings]
        plan = make_plan(replace(self.spec, entries=entries), self.instances)
        progress, filters = run_plan(
            plan,
            self.db,
            executor=self.executor,
            announcement=self._announcement,
            on_progress=self._watch,
        )
        if progress.failed == progress.planned:
            raise OsaError("every run of a round failed; `osa runs` and `osa show` say why")
        if progress.failed:
            warn("some runs failed, and count as not feasible; `osa runs` lists them")
        with open_view(self.db) as view:
            found = queries.measures(view, filters, ["feasible", "penalty"])
        values = np.where(found["feasible"] == 1, found["penalty"], np.inf)
        triples = zip(found["instance_id"], found["configuration_id"], found["seed"], strict=True)
        by_run, keys = dict(zip(triples, values, strict=True)), list(filters.cells or ())
        by_cell = np.array([[by_run[*key, seed] for seed in plan.seeds] for key in keys])
        by_instance = by_cell[list(plan.asked)].reshape(-1, len(settings), len(plan.seeds))
        return by_instance.swapaxes(0, 1)
