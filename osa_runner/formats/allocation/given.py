"""An allocation that is given in Python, as a dict or as a list."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from numbers import Integral, Real
from typing import Any

import numpy as np

from osa_runner.errors import OsaError
from osa_runner.formats.allocation.by_name import Directory
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import Cell, number_text, tidy
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.suggestions import Suggestions
from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints

GivenRooms = Sequence[int | str] | Mapping[Any, int | str]

_MOST_FAULTS = 20


def allocation_of(instance: Instance, given: Any) -> Ints:
    """Rooms by entity, or in the order of the instance's rows. Names are used where it has them."""
    if not instance.names:
        return instance.allocation_from(given)
    directory = Directory(instance)
    if isinstance(given, Mapping):
        keys, rooms = list(given), list(given.values())
    elif hasattr(given, "keys") or isinstance(given, Set) or not isinstance(given, Iterable):
        raise OsaError(
            "an allocation is a dict of rooms by name, or a list of rooms in the order of the "
            "people's rows; for a Series, choose .to_dict() or .tolist()"
        )
    else:
        keys, rooms = [], (given := list(given))
        if len(rooms) != instance.entities:
            raise OsaError(f"{instance.name} has {instance.entities} people, not {len(rooms)}")
    if _are_ids(keys, instance.entities) and _are_ids(rooms, instance.rooms):
        if _any_named(keys, directory.person_lookup) or _any_named(rooms, directory.room_lookup):
            raise OsaError(
                f"these numbers may be names in {instance.name}, or our own ids; give the names as "
                "text, as a run's `assignments` has them"
            )
        return instance.allocation_from(given)
    people = (
        keys
        if isinstance(given, Mapping)
        else list(map(instance.entity_label, instance.file_order))
    )
    return _by_name(instance, directory, zip(people, rooms, strict=True))


def _are_ids(values: Sequence[object], count: int) -> bool:
    return all(isinstance(value, Integral) and 0 <= int(value) < count for value in values)


def _any_named(values: Sequence[object], lookup: Lookup) -> bool:
    return any(lookup.candidates(_cell(value)) for value in values)


def _cell(value: object) -> Cell:
    """pandas turns the room 007 into a number, just as a spreadsheet does."""
    if isinstance(value, Real) and np.isfinite(float(value)):
        return Cell(number_text(float(value)), number=float(value))
    return Cell(tidy(str(value)))


def _by_name(
    instance: Instance, directory: Directory, pairs: Iterable[tuple[object, object]]
) -> Ints:
    faults: list[str] = []

    def find(value: object, noun: str, lookup: Lookup, index: Mapping[str, int]) -> int | None:
        cell = _cell(value)
        found = lookup.candidates(cell)
        if len(found) == 1:
            return index[found[0]]
        if found:
            faults.append(f"{cell.text} may be {' or '.join(map(quote, found))}; give it as text")
        else:
            hint = Suggestions(index).hint(cell.text) if len(faults) < _MOST_FAULTS else ""
            faults.append(f"there is no {noun} {quote(cell.text)}{hint}")
        return None

    rooms, seen = np.full(instance.entities, NEWCOMER, np.int64), set()
    for who, where in pairs:
        entity = find(who, "person", directory.person_lookup, directory.entities)
        room = find(where, "room", directory.room_lookup, directory.rooms)
        if room == DISPLACED:
            faults.append(f"the room {quote(str(where))} is out of use")
        if entity is not None:
            if entity in seen:
                faults.append(f"{quote(str(who))} is given twice")
            seen.add(entity)
            rooms[entity] = NEWCOMER if room is None else room
    faults += [f"{quote(n)} has no room" for n, at in directory.entities.items() if at not in seen]
    if faults:
        more = [f"and {len(faults) - _MOST_FAULTS:,} more"] * (len(faults) > _MOST_FAULTS)
        raise OsaError(f"{instance.name}: " + "\n  ".join(faults[:_MOST_FAULTS] + more))
    return rooms
