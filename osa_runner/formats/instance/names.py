"""The NAMES section, which follows the numbered rows of an instance that has names.

It holds the whole building as JSON, so nothing is lost in a database or a bundle. Released
databases hold it, so its form never changes.
"""

from __future__ import annotations

import json
import re
from typing import Any

from osa_runner.errors import InputError
from osa_runner.problem.building import Building, Person, Room, Wish
from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance
from osa_runner.problem.limits import MAX_WEIGHT
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.units import COST_SCALE

_SECTION = re.compile(r'NAMES(?<=^NAMES)\s+(?=\{"by_seats")', re.MULTILINE)
"""It begins with the word and not with `^`, which makes the search of a large file fast."""
_ADVICE = "convert the workbook again, or delete this section to use the numbers alone"


def names_text(building: Building) -> str:
    """The section, with a line for each person, room and wish."""
    tables: dict[str, list[list[object]]] = {
        "people": [[p.name, p.area, p.group, p.room] for p in building.people],
        "rooms": [[r.name, r.floor, r.capacity, r.neighbours, r.in_use] for r in building.rooms],
        "wishes": [[w.who, w.kind.key, w.other, w.must, w.weight] for w in building.wishes],
    }
    parts = [f'"by_seats": {json.dumps(building.by_seats)}']
    for table, rows in tables.items():
        parts.append(f'"{table}": [' + ",".join(f"\n{json.dumps(row)}" for row in rows) + "]")
    return "NAMES\n{" + ",\n".join(parts) + "}\n"


def split_off_names(text: str) -> tuple[str, str]:
    """The numbered rows, and the section's JSON, which is empty if there is none."""
    numbered, *section = _SECTION.split(text, maxsplit=1)
    return numbered, "".join(section)


def with_names(numbered: Instance, section: str, source: str, line: int) -> Instance:
    """The instance that the section at this line describes. It must be the numbered one."""
    try:
        instance = instance_of(_building(json.loads(section)), numbered.name)
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise InputError(source, line, f"the NAMES section is damaged; {_ADVICE}") from None
    if instance.numbered.digest != numbered.digest:
        raise InputError(source, line, f"the NAMES section does not fit the rows; {_ADVICE}")
    return instance


def _building(data: Any) -> Building:
    people = tuple(Person(*_typed(row, str, int, str, str)) for row in data["people"])
    rooms = tuple(
        Room(name, floor, capacity, tuple(_typed(near, *[str] * len(near))), in_use)
        for name, floor, capacity, near, in_use in (
            _typed(row, str, str, int, list, bool) for row in data["rooms"]
        )
    )
    wishes = tuple(
        Wish(who, Kind[kind.upper()], other, must, weight)
        for who, kind, other, must, weight in (
            _typed(row, str, str, str, bool, int | None) for row in data["wishes"]
        )
    )
    room_names = {room.name for room in rooms}
    if (
        len({person.name for person in people}) < len(people)
        or len(room_names) < len(rooms)
        or any(person.room and person.room not in room_names for person in people)
        or any(not 0 <= (wish.weight or 0) <= MAX_WEIGHT * COST_SCALE for wish in wishes)
    ):
        raise ValueError
    return Building(people, rooms, wishes, *_typed([data["by_seats"]], bool))


def _typed(row: Any, *types: Any) -> list[Any]:
    if not all(isinstance(value, kind) for value, kind in zip(row, types, strict=True)):
        raise TypeError
    return list(row)
