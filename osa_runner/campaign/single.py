"""The plan for one run."""

from __future__ import annotations

from typing import Any

from osa_runner.campaign.plan import Plan, make_plan
from osa_runner.campaign.spec import Spec
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError
from osa_runner.solvers import registry


def single_plan(instance: str, algorithm: str | None, seed: int, **changes: Any) -> Plan:
    """`changes` are those of `Spec.changed`. Single runs join the campaign named `solve`."""
    spec = Spec(name="solve", seeds=[seed])
    spec = spec.changed(algorithms=[algorithm or registry.DEFAULT], **changes)
    plan = make_plan(spec, [resolve_one(instance)])
    if plan.runs > 1:
        raise OsaError("one run takes one value for each parameter; `osa run` tries a grid")
    return plan
