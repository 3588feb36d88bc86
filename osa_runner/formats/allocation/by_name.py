"""An allocation in a table of names: the sheet Plan, or a CSV file."""

from __future__ import annotations

import numpy as np

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import folded
from osa_runner.formats.workbook.headings import Synonyms
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.suggestions import Suggestions
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.vocabulary import NO_ROOM_YET, PEOPLE_COLUMNS
from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints
from osa_runner.text import first_few

_ROOM_WORDS = ("room", "rooms", "office", "room number", "room no", "room name")
_NEW_ROOM_WORDS = tuple(
    f"{new} {room}" for new in ("new", "planned", "proposed") for room in _ROOM_WORDS
)
PLAN_COLUMNS: Synonyms = {
    "name": (*PEOPLE_COLUMNS["name"], "entities"),
    "room": (*_NEW_ROOM_WORDS, *_ROOM_WORDS),
}
"""A plan also has a column of today's rooms, which must never be taken for its own."""
START_COLUMNS: Synonyms = {
    **PLAN_COLUMNS,
    "room": tuple(dict.fromkeys((*PLAN_COLUMNS["room"], *PEOPLE_COLUMNS["room"]))),
}

_NAMES_LISTED = 10


class Directory:
    """An instance's people and rooms by name. In a numbered instance, the ids are the names."""

    def __init__(self, instance: Instance) -> None:
        self.entities = {str(instance.entity_label(at)): at for at in range(instance.entities)}
        self.rooms = {str(instance.room_label(at)): at for at in range(instance.rooms)}
        """A room that is out of use has the index `DISPLACED`."""
        for room in instance.names.building.rooms if instance.names else ():
            self.rooms.setdefault(room.name, DISPLACED)
        self.person_lookup = Lookup("person" if instance.names else "entity", self.entities)
        self.room_lookup = Lookup("room", self.rooms)


def rooms_in(table: Table, instance: Instance, directory: Directory, *, partial: bool) -> Ints:
    """Each entity's room index. Every fault is noted in the table's findings.

    With `partial` the table is a start, which may be out of date. Someone who is not in it or has
    no room is a `NEWCOMER`, someone whose room is out of use is `DISPLACED`, and someone whom the
    instance lacks is left out with a warning.
    """
    rooms = np.full(instance.entities, NEWCOMER, np.int64)
    row_of: dict[int, int] = {}
    suggestions = Suggestions(directory.entities if partial else ())
    for row in table.rows:
        cell = row.cell("name")
        if not cell.text:
            table.fault(row, "name", "there is a room here, but no name")
        elif partial and not cell.fault and not directory.person_lookup.candidates(cell):
            message = f"left out, as there is no {quote(cell.text)}{suggestions.hint(cell.text)}"
            table.warn(row, message)
            continue
        name = directory.person_lookup.find(table, row, "name") if cell.text else None
        room = _room(table, row, directory, partial=partial)
        if name is not None:
            entity = directory.entities[name]
            if (first := row_of.setdefault(entity, row.number)) != row.number:
                table.fault(row, "name", f"{quote(name)} is in row {first} too")
            rooms[entity] = room
    missing = [at for at in instance.file_order.tolist() if at not in row_of]
    if missing and not partial:
        names = first_few([quote(str(instance.entity_label(at))) for at in missing], _NAMES_LISTED)
        table.findings.fault(table.sheet, None, None, f"there is no row for {names}")
    return rooms


def _room(table: Table, row: Row, directory: Directory, *, partial: bool) -> int:
    text = row.cell("room").text
    if not text or (folded(text) in NO_ROOM_YET and not directory.room_lookup.exact(text)):
        if not partial:
            table.fault(row, "room", f"{quote(row.cell('name').text)} has no room")
        return NEWCOMER
    if (name := directory.room_lookup.find(table, row, "room")) is None:
        return NEWCOMER
    if directory.rooms[name] == DISPLACED and not partial:
        table.fault(row, "room", f"the room {quote(name)} is out of use")
    return directory.rooms[name]
