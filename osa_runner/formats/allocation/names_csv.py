"""An allocation by name as CSV."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints

_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)[=+\-@]")
"""What a spreadsheet would run. A negative number, such as the room -1147, is no formula."""


def names_csv(pairs: Iterable[tuple[str, str]]) -> str:
    """The columns `entity,room`. An apostrophe, which the reader drops, disarms a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["entity", "room"])
    writer.writerows([f"'{name}" if _FORMULA.match(name) else name for name in p] for p in pairs)
    return out.getvalue()


def start_csv(instance: Instance, rooms: Ints) -> str:
    """Today's rooms by name, in a form that reads back as the same start.

    A start does not keep which room a displaced person leaves, and any that is out of use will do.
    """
    names = instance.names
    assert names
    closed = [room.name for room in names.building.rooms if not room.in_use]

    def room_name(entity: int) -> str:
        if rooms[entity] == DISPLACED:
            return own if (own := names.closed_room_of(entity)) in closed else closed[0]
        return "" if rooms[entity] == NEWCOMER else names.rooms[int(rooms[entity])]

    return names_csv((names.entities[e], room_name(e)) for e in instance.file_order.tolist())
