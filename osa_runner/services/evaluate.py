"""`osa evaluate`: scoring an allocation, whatever made it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypedDict, cast

from osa_runner.campaign.plan import read_start
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.allocation.writer import report_text
from osa_runner.grids import grid_of
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE, scaled
from osa_runner.solvers.parameters import MOVE_PENALTY


class ScoreRow(TypedDict):
    """A score. Each key means what the column of that name means in a run."""

    feasible: bool
    penalty: float
    space_penalty: float
    underuse: float
    overuse: float
    soft_penalty: float
    hard_violations: int
    move_penalty: float | None
    moved: int | None
    soft_violations_by_kind: dict[str, int]
    hard_violations_by_kind: dict[str, int]


@dataclass(frozen=True, kw_only=True)
class EvaluateRequest:
    """`osa_runner.evaluate` describes the fields."""

    instance: str
    allocation: PathLike | Sequence[int] | Mapping[int, int]
    weights: Mapping[str, float] = field(default_factory=dict)
    start: PathLike | None = None
    params: Mapping[str, object] = field(default_factory=dict)
    with_report: bool = False
    """Whether the result is to hold the report's text."""


@dataclass(frozen=True)
class Evaluation:
    """An allocation's score."""

    score: ScoreRow
    report: str | None


def evaluate(request: EvaluateRequest) -> Evaluation:
    """Score the allocation with the plain evaluator."""
    instance, weights = resolve_one(request.instance), Weights.of(request.weights)
    today = start_of(instance, request.start, request.params)
    if isinstance(request.allocation, str | os.PathLike):
        rooms = read_allocation(user_path(request.allocation), instance)
    else:
        rooms = instance.allocation_from(request.allocation)
    report = report_text(instance, rooms, weights, None, today) if request.with_report else None
    return Evaluation(cast(ScoreRow, score(instance, rooms, weights, today).as_dict()), report)


def start_of(
    instance: Instance, start: PathLike | None, params: Mapping[str, object]
) -> Start | None:
    """Today's allocation, with the charge for a move, which is all that `params` may hold."""
    grid = grid_of(params)
    charge, *more = grid.pop(MOVE_PENALTY.name, [0])
    if grid or more:
        raise OsaError(f"scoring takes one value of one parameter: {MOVE_PENALTY.name}")
    if start is None:
        if params:
            raise OsaError(f"{MOVE_PENALTY.name} needs today's allocation: give it with `start`")
        return None
    move_cost = scaled(float(MOVE_PENALTY.parse(charge)), COST_SCALE)
    return Start(read_start(user_path(start), instance), move_cost)
