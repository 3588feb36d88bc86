"""What is left of a plan: a run is pending while no result is stored under its key."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, TypedDict

import numpy as np

from osa_runner.campaign.plan import Cell, Plan
from osa_runner.problem.instance import Instance, Ints, full_name
from osa_runner.solvers.budget import Budget
from osa_runner.store import database, queries
from osa_runner.store import run_row as run
from osa_runner.store.backends.location import Db
from osa_runner.store.view import DatabaseView, open_view


class PlanRow(TypedDict):
    """One configuration on one instance, in a campaign's plan."""

    instance: run.InstanceName
    configuration: run.Label
    budget: Annotated[str, "Each run's limits, in words."]
    runs: Annotated[int, "How many runs are planned."]
    stored: Annotated[int, "How many of them the database has already."]
    pending: Annotated[int, "How many of them are still to be made."]
    algorithm: run.AlgorithmName
    params: run.Params
    iteration_limit: run.IterationLimit
    time_limit: run.TimeLimit


@dataclass(frozen=True)
class Pending:
    """A cell's seeds that are still to run, and how many of the others are stored as failed."""

    cell: Cell
    seeds: Ints
    planned: int
    failed: int = 0


def find_pending(plan: Plan, db: Db, *, retry_failed: bool = False) -> list[Pending]:
    """One item for each cell. Neither creates nor changes the database.

    A planned 0.30000000000000004 becomes 0.3, but a database may hold runs under the former, and
    they keep that identity. A cell that differs from them only by such noise becomes their cell.
    """
    if not database.exists(db):
        return [
            Pending(c, s, len(s)) for c, s in zip(plan.cells, plan.seeds_by_cell(), strict=True)
        ]
    with open_view(db) as view:
        return list(_pending(plan, view, retry_failed))


def _pending(plan: Plan, view: DatabaseView, retry_failed: bool) -> Iterator[Pending]:
    for asked, planned in zip(plan.cells, plan.seeds_by_cell(), strict=True):
        cell = replace(asked, configuration=view.as_stored(asked.configuration))
        seeds, failures = planned, 0
        if key := view.cell_key(cell.instance, cell.configuration):
            done, failed = queries.stored_seeds(view, key)
            if len(done):
                seeds = seeds[~np.isin(seeds, done)]
            if len(failed) and not retry_failed:
                gave_up = np.isin(seeds, failed)
                seeds, failures = seeds[~gave_up], int(gave_up.sum())
        yield Pending(cell, seeds, len(planned), failures)


def cells_of(pending: Sequence[Pending]) -> list[run.CellSettings]:
    """Each cell's settings, under the keys that commands print."""
    cells = [item.cell for item in pending]
    uses = Counter(instance.name for instance in {cell.instance for cell in cells})

    def label(instance: Instance) -> str:
        return (
            full_name(instance.name, instance.digest) if uses[instance.name] > 1 else instance.name
        )

    return [{**c.configuration.settings, "instance": label(c.instance)} for c in cells]


def plan_rows(
    pending: Sequence[Pending], cells: Sequence[run.CellSettings], labels: Sequence[str]
) -> list[PlanRow]:
    """The plan as a table. Each argument has an item for each cell."""
    return [
        PlanRow(
            instance=cell["instance"],
            configuration=label,
            budget=str(Budget(cell["iteration_limit"], cell["time_limit"])),
            runs=item.planned,
            stored=item.planned - len(item.seeds),
            pending=len(item.seeds),
            algorithm=cell["algorithm"],
            params=cell["params"],
            iteration_limit=cell["iteration_limit"],
            time_limit=cell["time_limit"],
        )
        for item, cell, label in zip(pending, cells, labels, strict=True)
    ]
