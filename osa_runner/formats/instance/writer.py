"""The writer of instance files."""

from __future__ import annotations

import numpy as np

from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE, decimal_text


def instance_text(instance: Instance) -> str:
    """The instance in the standard format, with its own ids and order of entities."""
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
    return "\n".join(lines) + "\n"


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
        ids = instance.room_ids if kind is Kind.CAPACITY else instance.entity_ids
        subject[rows] = ids[instance.subject[rows]]
        if kind in ROOM_TARGET:
            target[rows] = instance.room_ids[instance.target[rows]]
        elif kind in ENTITY_TARGET:
            target[rows] = instance.entity_ids[instance.target[rows]]
    columns = [instance.constraint_ids, instance.kind, instance.hard, subject, target]
    return [" ".join(map(str, row)) for row in np.column_stack(columns).tolist()]
