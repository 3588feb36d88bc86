"""`osa evaluate`: scoring an allocation, whatever made it, or today's seating."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NotRequired, TypedDict, cast

from osa_runner.analysis.plan.describing import describe, describe_today, unplaced_entities
from osa_runner.analysis.plan.description import Origin
from osa_runner.campaign.reorganising import move_terms, todays_rooms
from osa_runner.campaign.spec.model import with_max_moves
from osa_runner.catalog.resolve import find_files, resolve_one
from osa_runner.errors import OsaError
from osa_runner.files import write_text
from osa_runner.formats.allocation.any_file import read_rooms
from osa_runner.formats.allocation.given import GivenRooms, allocation_of
from osa_runner.formats.allocation.writer import report_text, text_for
from osa_runner.grids import grid_of
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance, Ints, Label
from osa_runner.problem.partial import partial_score
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE, scaled
from osa_runner.services.plans import Plan, check_output, is_plan, write_plan
from osa_runner.services.rescoring import Sources, evaluate_command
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
    unplaced: NotRequired[list[Label]]
    """Only in the score of today's seating: who has no room in use."""


@dataclass(frozen=True, kw_only=True)
class EvaluateRequest:
    """`osa_runner.evaluate` describes the fields."""

    instance: str
    allocation: PathLike | GivenRooms | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    start: PathLike | None = None
    max_moves: int | None = None
    params: Mapping[str, object] = field(default_factory=dict)
    file: PathLike | None = None
    with_report: bool = False
    """Whether the result is to hold the report's text."""
    with_plan: bool = False
    """Whether it is to hold the plan, if the instance has names."""


@dataclass(frozen=True)
class Evaluation:
    """An allocation's score."""

    score: ScoreRow
    report: str | None
    plan: Plan | None = None
    written: Path | None = None
    notes: tuple[str, ...] = ()


def evaluate(request: EvaluateRequest) -> Evaluation:
    """Score the allocation, or else today's seating, with the plain evaluator."""
    instance, weights = resolve_one(request.instance), Weights.of(request.weights)
    start = start_of(instance, request.start, with_max_moves(request.params, request.max_moves))
    path = _checked_output(request)
    with_plan = request.with_plan and instance.names is not None
    is_described = with_plan or is_plan(path)
    if request.allocation is None:
        is_for_programs = request.with_report or (path is not None and not is_plan(path))
        start = _todays_start(instance, start, must_be_complete=is_for_programs)
        rooms, row = start.rooms, _todays_score(instance, weights, start)
        plan = describe_today(instance, weights, start) if is_described else None
    else:
        rooms, origin = _given_rooms(instance, request.allocation)
        row = cast(ScoreRow, score(instance, rooms, weights, start).as_dict())
        plan = describe(instance, rooms, weights, start, origin) if is_described else None
    notes = []
    if path and plan and is_plan(path):
        sources = Sources(request.instance, request.start)
        notes = write_plan(plan, path, evaluate_command(path, sources, instance, weights, start))
    elif path:
        write_text(path, text_for(path, instance, rooms, weights, None, start))
    report = report_text(instance, rooms, weights, None, start) if request.with_report else None
    return Evaluation(row, report, plan if with_plan else None, path, tuple(notes))


def _checked_output(request: EvaluateRequest) -> Path | None:
    if request.file is None:
        return None
    given = (request.allocation, request.start)
    inputs = [user_path(file) for file in given if isinstance(file, str | os.PathLike)]
    check_output(path := user_path(request.file), *inputs, *find_files([request.instance]))
    return path


def _given_rooms(instance: Instance, given: PathLike | GivenRooms) -> tuple[Ints, Origin]:
    if not isinstance(given, str | os.PathLike):
        return allocation_of(instance, given), Origin()
    path = user_path(given)
    return read_rooms(path, instance), Origin(f"The rooms are those in {path.name}.")


def _todays_start(instance: Instance, start: Start | None, *, must_be_complete: bool) -> Start:
    if start is None:
        column = ", or fill in the column room of the sheet People" if instance.names else ""
        raise OsaError(
            f"{instance.name} does not say where anyone sits today: name an allocation to "
            f"score{column}"
        )
    if must_be_complete and (start.rooms < 0).any():
        raise OsaError(
            "today's seating leaves someone without a room, which a report or a file of an "
            "allocation cannot show; write it as .xlsx or .html"
        )
    return start


def _todays_score(instance: Instance, weights: Weights, start: Start) -> ScoreRow:
    found = replace(partial_score(instance, start.rooms, weights), moved=0)
    unplaced = [
        instance.entity_label(entity) for entity in unplaced_entities(instance, start.rooms)
    ]
    return cast(ScoreRow, found.as_dict() | {"unplaced": unplaced})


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
