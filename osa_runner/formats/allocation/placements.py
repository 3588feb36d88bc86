"""What an allocation file says of each entity, checked against the instance."""

from __future__ import annotations

import numpy as np

from osa_runner.errors import InputError, warn
from osa_runner.formats.faults import CUT_OFF_HINT
from osa_runner.formats.left_out import LeftOut
from osa_runner.formats.rows import Line, quote
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.limits import MAX_ENTITIES

_IDS_SHOWN = 3


class Placements:
    """Collects each entity's room, by id. A fault in a row is a ValueError worded for the user."""

    def __init__(self, instance: Instance, source: str, partial: bool) -> None:
        self.instance, self.source, self.partial = instance, source, partial
        self.left_out = LeftOut(source)
        self.entities = {id_: at for at, id_ in enumerate(instance.entity_ids.tolist())}
        self.rooms = {id_: at for at, id_ in enumerate(instance.room_ids.tolist())}
        self._allocation = np.full(instance.entities, -1, np.int64)
        self._line_of: dict[int, int] = {}
        self._unknown: dict[str, dict[int, int]] = {"entity": {}, "room": {}}
        self._possible_row: Line | None = None

    def room_index(self, line: int, room: int) -> int:
        """The index of a room's id, or -1 for one that the instance lacks."""
        if room not in self.rooms:
            self._note_unknown(line, "room", room)
        return self.rooms.get(room, -1)

    def place(self, line: int, entity: int, room_index: int) -> None:
        """Give an entity, by id, a room, by index."""
        if entity in self._line_of:
            raise ValueError(f"entity {entity} is repeated from line {self._line_of[entity]}")
        self._line_of[entity] = line
        if entity in self.entities:
            self._allocation[self.entities[entity]] = room_index
        else:
            self._note_unknown(line, "entity", entity)
        if len(self._line_of) > MAX_ENTITIES:
            raise ValueError(f"more than the limit of {MAX_ENTITIES:,} entities")

    def note_possible_row(self, number: int, line: str) -> None:
        """Note a line such as `Run 3`, which is a title only if every entity has another row."""
        self._possible_row = self._possible_row or (number, line)
        self.left_out.add(number, line)

    def follow_instance_order(self) -> bool:
        """Whether the entities so far are the instance's first, by id or in its file's order."""
        ids, placed = self.instance.entity_ids, list(self._line_of)
        orders = (ids, ids[self.instance.file_order])
        return any(order[: len(placed)].tolist() == placed for order in orders)

    def finish(self, *, seems_cut_off: bool) -> Ints:
        """Each entity's room index, after the checks that need the whole file."""
        if self._possible_row and not self.entities.keys() <= self._line_of.keys():
            number, line = self._possible_row
            cause = f"{quote(line)} may be a row; if it is a title, begin it with #"
            raise InputError(self.source, number, cause)
        self.left_out.warn()
        omitted = self.instance.entity_ids[self._allocation < 0].tolist()
        if omitted and not self.partial:
            cause = f"no room for entity {_id_list(omitted)}{CUT_OFF_HINT if seems_cut_off else ''}"
            raise InputError(self.source, None, cause)
        if len(omitted) == self.instance.entities:
            raise self._nobody_placed()
        for noun, effect in (("entity", "ignored"), ("room", "its entities start without a room")):
            if unknown := self._unknown[noun]:
                warn(
                    f"{self.source}, line {min(unknown.values())}: the instance has no {noun} "
                    f"{_id_list(list(unknown))}; {effect}"
                )
        return self._allocation

    def _nobody_placed(self) -> InputError:
        """The error for a start that places nobody, under which no move would ever be counted."""
        lead = f"no entity of {self.instance.name} gets a room from this file"
        if not self._line_of:
            return InputError(self.source, None, f"{lead}: it lists no entities")
        noun = "entity" if self.entities.keys().isdisjoint(self._line_of) else "room"
        if unknown := self._unknown[noun]:
            cause = f"{lead}: unknown {noun} {_id_list(list(unknown))} ({self._id_range(noun)})"
            return InputError(self.source, min(unknown.values()), cause)
        return InputError(self.source, None, f"{lead}: their rooms are all empty or -1")

    def _note_unknown(self, line: int, noun: str, id_: int) -> None:
        if not self.partial:
            raise ValueError(f"unknown {noun} {id_} ({self._id_range(noun)})")
        self._unknown[noun].setdefault(id_, line)

    def _id_range(self, noun: str) -> str:
        ids = self.instance.room_ids if noun == "room" else self.instance.entity_ids
        return f"the instance's ids: {ids[0]} to {ids[-1]}"


def _id_list(ids: list[int]) -> str:
    more = f" and {len(ids) - _IDS_SHOWN} more" if len(ids) > _IDS_SHOWN else ""
    return ", ".join(map(str, ids[:_IDS_SHOWN])) + more
