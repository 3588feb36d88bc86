"""Entering a plan in the database, before any of its runs is made."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from osa_runner.campaign.pending import Pending, find_pending
from osa_runner.campaign.plan import Cell, Plan
from osa_runner.store.backends.location import Db
from osa_runner.store.code_files import is_part_of
from osa_runner.store.row_conditions import CellKey
from osa_runner.store.writer import Writer


class Launched(NamedTuple):
    """A plan as the database knows it. Both lists have an item for each of its cells."""

    campaign: int
    keys: list[CellKey]
    pending: list[Pending]


def launch(plan: Plan, writer: Writer, db: Db, *, retry_failed: bool) -> Launched:
    """Store the plan and the user's code, and make its stored runs members of the campaign."""
    pending = find_pending(plan, db, retry_failed=retry_failed)
    cells = [item.cell for item in pending]
    keys = writer.register([(cell.instance, cell.configuration) for cell in cells], plan.twins)
    campaign = writer.launch(plan.name, plan.spec, keys, plan.seeds)
    _keep_code(cells, writer)  # Only now, since a deletion removes code that nothing plans.
    begun = [key for key, item in zip(keys, pending, strict=True) if len(item.seeds) < item.planned]
    writer.adopt(campaign, begun, plan.seeds)
    return Launched(campaign, keys, pending)


def _keep_code(cells: Sequence[Cell], writer: Writer) -> None:
    """A file that was edited since it was hashed is not the code of these runs, so is left out."""
    for source, cell in {cell.configuration.code_digest: cell for cell in cells}.items():
        if source and cell.algorithm.code:
            files = cell.algorithm.code(cell.configuration.params).items()
            hashed = {path: text for path, text in files if is_part_of(text, cell.configuration)}
            with writer.connection.begin():
                writer.keep_code(source, hashed)
