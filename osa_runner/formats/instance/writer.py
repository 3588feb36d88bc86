"""The writer of instance files."""

from __future__ import annotations

from typing import assert_never

import numpy as np

from osa_runner.formats.instance.names import names_text
from osa_runner.problem.constraints import Operand
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.units import AREA_SCALE, decimal_text


def instance_text(instance: Instance) -> str:
    """The instance in the standard format, with its own ids, order of entities and names."""
    hard = int(instance.hard.sum())
    lines = [
        f"NoOfEntities: {instance.entities}",
        f"NoOfRooms: {instance.rooms}",
        f"NoOfFloors: {instance.floors}",
        f"NoOfConstraints: {instance.constraints}",
        f"NoOfHardConstraints: {hard}",
        f"NoOfSoftConstraints: {instance.constraints - hard}",
        *("", "ENTITIES", *_entity_rows(instance)),
        *("", "ROOMS", *_room_rows(instance)),
        *("", "CONSTRAINTS", *_constraint_rows(instance)),
    ]
    names = "\n" + names_text(instance.names.building) if instance.names else ""
    return "\n".join(lines) + "\n" + names


def _entity_rows(instance: Instance) -> list[str]:
    table = np.column_stack([instance.entity_ids, instance.group, instance.area])
    return [
        f"{id_} {group} {decimal_text(area, AREA_SCALE)}"
        for id_, group, area in table[instance.file_order].tolist()
    ]


def _room_rows(instance: Instance) -> list[str]:
    starts, neighbours = instance.neighbours
    ids = instance.room_ids[neighbours].tolist()
    columns = [instance.room_ids, instance.floor, instance.capacity, starts[:-1], starts[1:]]
    rows = []
    for id_, floor, capacity, start, end in np.column_stack(columns).tolist():
        row = (id_, floor, decimal_text(capacity, AREA_SCALE), end - start, *ids[start:end])
        rows.append(" ".join(map(str, row)))
    return rows


def _constraint_rows(instance: Instance) -> list[str]:
    subject, target = np.full((2, instance.constraints), -1, np.int64)
    for kind, rows in instance.of_kind.items():
        operands = kind.operands
        subject[rows] = _ids(instance, operands.subject)[instance.subject[rows]]
        if operands.target is not None:
            target[rows] = _ids(instance, operands.target)[instance.target[rows]]
    columns = [instance.constraint_ids, instance.kind, instance.hard, subject, target]
    return [" ".join(map(str, row)) for row in np.column_stack(columns).tolist()]


def _ids(instance: Instance, operand: Operand) -> Ints:
    match operand:
        case Operand.ENTITY:
            return instance.entity_ids
        case Operand.ROOM:
            return instance.room_ids
        case _:
            assert_never(operand)
