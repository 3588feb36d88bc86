"""Resuming runs whose settings were stored with floating-point noise.

A planned 0.30000000000000004 becomes 0.3, but a database may hold runs under the former, and they
keep that identity. A cell that differs from them only by the noise is therefore their cell.
"""

from __future__ import annotations

from dataclasses import replace

from osa_runner.campaign.plan import Plan
from osa_runner.store import database
from osa_runner.store.backends.location import Db
from osa_runner.store.view import open_view


def as_stored(plan: Plan, db: Db) -> Plan:
    """The plan, with each configuration as this database knows it."""
    if not database.exists(db):
        return plan
    with open_view(db) as view:
        cells = [
            replace(cell, configuration=view.as_stored(cell.configuration)) for cell in plan.cells
        ]
    return replace(plan, cells=cells)
