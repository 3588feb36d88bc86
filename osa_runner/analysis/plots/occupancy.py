"""What the picture of an allocation says about each room and each broken constraint."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

import numpy as np

from osa_runner.formats.sentences import constraint_sentence, room_phrase
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.evaluate import room_loads, violated
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE
from osa_runner.text import plain_text


@dataclass(frozen=True)
class Room:
    """One room of an allocation, in the words and units that are shown."""

    floor: str
    name: str
    capacity: float
    load: float
    occupants: list[str]
    marks: list[str]
    """Those of the broken constraints that touch it."""
    has_arrivals: bool
    """Whether a reorganisation brings someone into it."""
    shows_areas: bool = True
    counts_seats: bool = False

    @property
    def heading(self) -> str:
        """Its name, the area that is used, and its capacity."""
        return f"{self.name}: {self.load:g}/{self.capacity:g}" if self.shows_areas else self.name


def entity_label(instance: Instance, entity: int) -> str:
    """What the entity of that index is called."""
    return plain_text(instance.entity_label(entity))


def room_label(instance: Instance, room: int) -> str:
    """What the room of that index is called."""
    return room_phrase(plain_text(instance.room_label(room)))


def occupancy(
    instance: Instance, allocation: Ints, start: Start | None, rooms: Sequence[int]
) -> tuple[list[Room], list[str]]:
    """These rooms, and a line on each broken constraint that touches one, the hard ones first."""
    marks, lines, shown = defaultdict(list), [], set(rooms)
    broken = np.flatnonzero(violated(instance, allocation))
    for index in broken[np.argsort(~instance.hard[broken], kind="stable")]:
        mark = f"#{instance.constraint_ids[index]}{'!' * bool(instance.hard[index])}"
        touched, text = _described(instance, allocation, index)
        for room in touched:
            marks[room].append(mark)
        if shown & touched:
            lines.append(f"{mark} {text}")
    occupants = defaultdict(list)
    for entity, room in enumerate(allocation.tolist()):
        occupants[room].append(
            entity_label(instance, entity) + _move(instance, start, entity, room)
        )
    capacities, loads = (
        instance.capacity / AREA_SCALE,
        room_loads(instance, allocation) / AREA_SCALE,
    )
    entered = set() if start is None else set(allocation[allocation != start.rooms].tolist())
    described = [
        Room(
            plain_text(instance.floor_label(instance.floor[room])),
            room_label(instance, room),
            float(capacities[room]),
            float(loads[room]),
            occupants[room],
            marks[room],
            room in entered,
            counts_seats=bool(instance.names and instance.names.building.by_seats),
        )
        for room in rooms
    ]
    return described, lines


def _move(instance: Instance, start: Start | None, entity: int, room: int) -> str:
    if start is None or start.rooms[entity] == room:
        return ""
    before = start.room_label(instance, entity)
    return " (new)" if before is None else f" (from {room_phrase(plain_text(before))})"


def _described(instance: Instance, allocation: Ints, index: int) -> tuple[set[int], str]:
    """The rooms that a constraint touches, and its kind and operands in words."""
    kind = Kind(instance.kind[index])
    subject, target = int(instance.subject[index]), int(instance.target[index])
    match kind.operands.subject:
        case Operand.ROOM:
            rooms, what = [subject], room_label(instance, subject)
        case Operand.ENTITY:
            entities = [subject, target] if kind.operands.target is Operand.ENTITY else [subject]
            rooms = [int(allocation[entity]) for entity in entities]
            what = ", ".join(
                f"{entity_label(instance, entity)} in {room_label(instance, room)}"
                for entity, room in zip(entities, rooms, strict=True)
            )
        case unknown:
            assert_never(unknown)
    if instance.names:
        where = "" if kind.operands.subject is Operand.ROOM else f" Here: {what}."
        return set(rooms), plain_text(constraint_sentence(instance, index)) + where
    named = f" to {room_label(instance, target)}" if kind.operands.target is Operand.ROOM else ""
    return set(rooms), f"{kind.key.replace('_', ' ')}{named}: {what}"
