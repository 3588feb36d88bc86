"""Reorganising: today's allocation, and what it costs to move someone out of it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from osa_runner.problem.instance import Instance, Ints


@dataclass(frozen=True, eq=False)
class Start:
    """The allocation that a reorganisation starts from, and the cost of a move."""

    rooms: Ints
    """Each entity's room index. An entity without a room has -1, and placing it costs nothing."""
    move_cost: int = 0
    """The cost of each entity that leaves its room, in units of `COST_SCALE`."""

    def moved(self, allocation: Ints) -> Ints:
        """The entities that this allocation takes out of their rooms."""
        return np.flatnonzero((self.rooms >= 0) & (self.rooms != allocation))

    def csv_text(self, instance: Instance) -> str:
        """CSV with the columns `entity,room` and a row for each entity that has a room."""
        housed = instance.file_order[self.rooms[instance.file_order] >= 0]
        pairs = zip(instance.entity_ids[housed], instance.room_ids[self.rooms[housed]], strict=True)
        return "entity,room\n" + "".join(f"{entity},{room}\n" for entity, room in pairs)

    def moves(self, instance: Instance, allocation: Ints) -> list[dict[str, int | None]]:
        """Each change of room, in the file's ids. `from` is None for an entity that had no room."""
        changed = instance.file_order[(self.rooms != allocation)[instance.file_order]]
        return [
            {
                "entity": int(instance.entity_ids[e]),
                "from": None if self.rooms[e] < 0 else int(instance.room_ids[self.rooms[e]]),
                "to": int(instance.room_ids[allocation[e]]),
            }
            for e in changed
        ]
