"""The writers of the three allocation layouts. All use the ids of the instance's file."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from osa_runner.errors import OsaError
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import room_loads, score, violated
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE, COST_SCALE, decimal_text

_NOT_TEXT = (".json", ".html", ".md", ".tex", ".pdf", ".png", ".svg", ".xlsx", ".parquet", ".toml")


def check_layout(path: Path) -> None:
    """Refuse a file name whose suffix belongs to a format that is not written here."""
    if path.suffix.lower() in _NOT_TEXT:
        raise OsaError(f"cannot write an allocation to {path}: end its name in .csv, .out or .txt")


def text_for(
    path: Path | None,
    instance: Instance,
    allocation: Ints,
    weights: Weights,
    iteration: int | None = None,
    start: Start | None = None,
) -> str:
    """The allocation as CSV for a `.csv` path, in course format for `.out`, or else as a report."""
    if path is not None:
        check_layout(path)
        if layout := {".csv": csv_text, ".out": course_text}.get(path.suffix.lower()):
            return layout(instance, allocation)
    return report_text(instance, allocation, weights, iteration, start)


def csv_text(instance: Instance, allocation: Ints) -> str:
    """The columns `entity,room`, in the instance file's order of entities."""
    return _text(["entity,room", *_mapping(instance, allocation, ",")])


def course_text(instance: Instance, allocation: Ints) -> str:
    """The broken soft constraints, the totals of misused area, then each room's entities."""
    _check(instance, allocation)
    broken = instance.constraint_ids[violated(instance, allocation) & ~instance.hard].tolist()
    spare = instance.capacity - room_loads(instance, allocation)
    under, over = spare.clip(min=0).tolist(), (-spare).clip(min=0).tolist()
    held: list[list[int]] = [[] for _ in range(instance.rooms)]
    for entity, room in zip(instance.entity_ids.tolist(), allocation.tolist(), strict=True):
        held[room].append(entity)
    rows: list[list[int | str]] = [
        [len(broken), *broken],
        [_area(sum(under) + sum(over)), _area(sum(under)), _area(sum(over))],
    ]
    for room, id_ in enumerate(instance.room_ids.tolist()):
        rows.append([id_, _area(under[room]), _area(over[room]), len(held[room]), *held[room]])
    return _text([" ".join(map(str, row)) for row in rows])


def report_text(
    instance: Instance,
    allocation: Ints,
    weights: Weights,
    iteration: int | None,
    start: Start | None = None,
) -> str:
    """The dissertation's report: mapping, components, each room's use, each constraint's status."""
    result = score(instance, allocation, weights, start)
    loads = room_loads(instance, allocation)
    rooms = np.column_stack([instance.room_ids, loads, instance.capacity - loads]).tolist()
    statuses = np.where(violated(instance, allocation), "violated", "satisfied").tolist()
    constraints = zip(instance.constraint_ids.tolist(), statuses, strict=True)
    moving = [
        f"Move Penalty: {decimal_text(result.move_cost, COST_SCALE)}",
        f"No. of entities moved: {result.moved}",
    ]
    return _text(
        [
            "entities  rooms",
            *_mapping(instance, allocation, "\t"),
            "",
            f"Iteration: {-1 if iteration is None else iteration}",
            f"Total Penalty: {decimal_text(result.cost, COST_SCALE)}",
            f"Space Misuse Penalty: {decimal_text(result.space_cost, COST_SCALE)}",
            f"Soft Constraint Violation Penalty: {decimal_text(result.soft_cost, COST_SCALE)}",
            f"No. of hard constraints violated: {result.hard_violations}",
            *(moving if start else []),
            "",
            "roomid space used space left",
            *(f"{id_}\t{_area(used)}\t{_area(left)}" for id_, used, left in rooms),
            "",
            "constraint id  status",
            *(f"{id_}\t{status}" for id_, status in constraints),
            *(_moves(instance, allocation, start) if start else []),
        ]
    )


def _moves(instance: Instance, allocation: Ints, start: Start) -> list[str]:
    rows = (
        f"{move['entity']}\t{'new' if move['from'] is None else move['from']}\t{move['to']}"
        for move in start.moves(instance, allocation)
    )
    return ["", "moved entity  from room  to room", *rows]


def _check(instance: Instance, allocation: Ints) -> None:
    """Refuse an incomplete allocation: as an index, its -1 would name the last room."""
    score(instance, allocation, Weights())


def _mapping(instance: Instance, allocation: Ints, delimiter: str) -> list[str]:
    _check(instance, allocation)
    entities = instance.entity_ids[instance.file_order].tolist()
    pairs = zip(entities, instance.rooms_in_file_order(allocation), strict=True)
    return [f"{entity}{delimiter}{room}" for entity, room in pairs]


def _area(units: int) -> str:
    return decimal_text(units, AREA_SCALE)


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
