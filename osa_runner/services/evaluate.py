"""`osa evaluate`: scoring an allocation, whatever made it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypedDict, cast

from osa_runner.campaign.reorganising import move_terms, todays_rooms
from osa_runner.campaign.spec.model import with_max_moves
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
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY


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
    max_moves: int | None = None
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
    today = start_of(instance, request.start, with_max_moves(request.params, request.max_moves))
    if isinstance(request.allocation, str | os.PathLike):
        rooms = read_allocation(user_path(request.allocation), instance)
    else:
        rooms = instance.allocation_from(request.allocation)
    report = report_text(instance, rooms, weights, None, today) if request.with_report else None
    return Evaluation(cast(ScoreRow, score(instance, rooms, weights, today).as_dict()), report)


def start_of(
    instance: Instance, start: PathLike | None, params: Mapping[str, object]
) -> Start | None:
    """Today's allocation, with the charge for a move and the limit on moves from `params`."""
    grid = grid_of(params)
    if grid.keys() - {MOVE_PENALTY.name, MAX_MOVES.name} or any(len(v) > 1 for v in grid.values()):
        raise OsaError(
            f"scoring takes one value of {MOVE_PENALTY.name} or {MAX_MOVES.name}, and nothing else"
        )
    today = todays_rooms(instance, None if start is None else user_path(start))
    terms = move_terms(instance, today, {name: values[0] for name, values in grid.items()})
    if today is None:
        return None
    move_cost = scaled(float(terms[MOVE_PENALTY.name]), COST_SCALE)
    return Start(today, move_cost, int(terms[MAX_MOVES.name]) if MAX_MOVES.name in terms else None)
