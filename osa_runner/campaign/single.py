"""The settings of one run, or of one evaluation."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from osa_runner.campaign.plan import Plan, make_plan, read_start
from osa_runner.campaign.spec.model import Spec, grid_of
from osa_runner.catalog.resolve import find_files, resolve_one
from osa_runner.errors import OsaError
from osa_runner.files import check_writable
from osa_runner.formats.allocation.writer import check_layout
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE, scaled
from osa_runner.solvers import registry
from osa_runner.solvers.parameters import MOVE_PENALTY


def single_plan(
    instance: str, algorithm: str | None, seed: int, output: Path | None, **changes: Any
) -> Plan:
    """`changes` are those of `Spec.changed`. Single runs join the campaign named `solve`.

    `output` is where its allocation is to go, which is checked now and not after a long run.
    """
    spec = Spec([instance], name="solve", seeds=[seed])
    spec = spec.changed(algorithms=[algorithm or registry.DEFAULT], **changes)
    plan = make_plan(spec, [resolve_one(instance)])
    if plan.runs > 1:
        raise OsaError("one run takes one value for each parameter; `osa run` tries a grid")
    if output:
        check_layout(output)
        check_writable(output, *spec.input_files, *find_files([instance]))
    return plan


def scoring(
    instance: str,
    weights: Mapping[str, float],
    start: str | os.PathLike[str] | None,
    params: Mapping[str, object],
) -> tuple[Instance, Weights, Start | None]:
    """All that the evaluator needs besides an allocation."""
    problem, grid = resolve_one(instance), grid_of(params)
    charge, *more = grid.pop(MOVE_PENALTY.name, [0])
    if grid or more:
        raise OsaError("scoring takes one value of one parameter: move_penalty")
    if params and start is None:
        raise OsaError("move_penalty needs today's allocation: give it with --start")
    if start is None:
        return problem, Weights.of(weights), None
    rooms = read_start(Path(start), problem)
    move_cost = scaled(float(MOVE_PENALTY.parse(charge)), COST_SCALE)
    return problem, Weights.of(weights), Start(rooms, move_cost)
