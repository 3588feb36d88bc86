"""Reorganising: today's allocation, what a move out of it costs, and how many there may be."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints, Label


@dataclass(frozen=True, eq=False)
class Start:
    """The allocation that a reorganisation starts from, and the terms on which people move."""

    rooms: Ints
    """Each entity's room index, or `NEWCOMER` or `DISPLACED`."""
    move_cost: int = 0
    """The cost of each entity that leaves its room, in units of `COST_SCALE`."""
    max_moves: int | None = None
    """Each move beyond this many counts as a broken hard constraint."""

    @property
    def displaced(self) -> int:
        """How many entities must move, since their rooms are out of use."""
        return int((self.rooms == DISPLACED).sum())

    def moved(self, allocation: Ints) -> Ints:
        """The entities that this allocation takes out of their rooms."""
        return np.flatnonzero((self.rooms != NEWCOMER) & (self.rooms != allocation))

    def excess(self, moves: int) -> int:
        """How many of these moves are beyond the limit."""
        return 0 if self.max_moves is None else max(moves - self.max_moves, 0)

    def csv_text(self, instance: Instance) -> str:
        """CSV with the ids `entity,room`, and a row for each entity that has a room in use."""
        housed = instance.file_order[self.rooms[instance.file_order] >= 0]
        pairs = zip(instance.entity_ids[housed], instance.room_ids[self.rooms[housed]], strict=True)
        return "entity,room\n" + "".join(f"{entity},{room}\n" for entity, room in pairs)

    def room_label(self, instance: Instance, entity: int) -> Label | None:
        """The entity's room today, or None for a newcomer."""
        if self.rooms[entity] == DISPLACED and instance.names:
            return instance.names.closed_room_of(entity)
        return None if self.rooms[entity] < 0 else instance.room_label(self.rooms[entity])

    def moves(self, instance: Instance, allocation: Ints) -> list[dict[str, Label | None]]:
        """Each change of room. `from` is None for an entity that had no room."""
        changed = instance.file_order[(self.rooms != allocation)[instance.file_order]]
        return [
            {
                "entity": instance.entity_label(entity),
                "from": self.room_label(instance, entity),
                "to": instance.room_label(allocation[entity]),
            }
            for entity in changed
        ]
