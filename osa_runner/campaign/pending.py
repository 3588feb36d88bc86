"""What is left of a plan: a run is pending while no result is stored under its key."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from osa_runner.campaign.plan import Cell, Plan
from osa_runner.problem.instance import Ints, full_name
from osa_runner.solvers.budget import Budget
from osa_runner.store import database, queries
from osa_runner.store.backends.location import Db
from osa_runner.store.directory import Directory, describe, open_directory


@dataclass(frozen=True)
class Pending:
    """A cell's seeds that are still to run, and how many of the others are stored as failed."""

    cell: Cell
    seeds: Ints
    planned: int
    failed: int = 0


def find_pending(plan: Plan, db: Db, *, retry_failed: bool = False) -> list[Pending]:
    """One item for each cell. Neither creates nor changes the database."""
    if not database.exists(db):
        return [
            Pending(c, s, len(s)) for c, s in zip(plan.cells, plan.seeds_by_cell(), strict=True)
        ]
    with open_directory(db) as directory:
        return list(_pending(plan, directory, retry_failed))


def _pending(plan: Plan, directory: Directory, retry_failed: bool) -> Iterator[Pending]:
    for cell, planned in zip(plan.cells, plan.seeds_by_cell(), strict=True):
        seeds, failures = planned, 0
        if key := directory.cell_key(cell.instance, cell.configuration):
            done, failed = queries.stored_seeds(directory, key)
            if len(done):
                seeds = seeds[~np.isin(seeds, done)]
            if len(failed) and not retry_failed:
                gave_up = np.isin(seeds, failed)
                seeds, failures = seeds[~gave_up], int(gave_up.sum())
        yield Pending(cell, seeds, len(planned), failures)


def plan_rows(plan: Plan, pending: Sequence[Pending]) -> list[dict[str, Any]]:
    """The plan as a table, with a row for each cell."""
    names = Counter(instance.name for instance in {cell.instance for cell in plan.cells})
    rows = []
    for item in pending:
        instance, settings = item.cell.instance, item.cell.configuration
        name = instance.name
        row = {
            "instance": full_name(name, instance.digest) if names[name] > 1 else name,
            "budget": str(Budget(settings.iteration_limit, settings.time_limit)),
            "runs": item.planned,
            "stored": item.planned - len(item.seeds),
            "pending": len(item.seeds),
        }
        rows.append(row | describe(settings))
    return rows
