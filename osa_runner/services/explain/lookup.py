"""Finding the person and the room that a question names."""

from __future__ import annotations

from osa_runner.errors import OsaError
from osa_runner.formats.allocation.by_name import Directory
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import tidy
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.suggestions import Suggestions
from osa_runner.problem.instance import DISPLACED, Instance, Ints, Label


def entity_called(instance: Instance, who: Label) -> int:
    """The entity's index. Letter case and stray spaces do not matter, as in a workbook."""
    if not (names := instance.names):
        return _index_of(instance, instance.entity_ids, who, "entity")
    directory, given = Directory(instance), tidy(str(who))
    if name := directory.person_lookup.exact(given):
        return directory.entities[name]
    if group := Lookup("group", names.building.members).exact(given):
        example = quote(names.building.members[group][0].name)
        raise OsaError(f"{quote(group)} is a group; ask about one person, such as {example}")
    hint = Suggestions(names.entities).hint(str(who))
    raise OsaError(f"{instance.name} has nobody called {quote(str(who))}{hint}")


def room_called(instance: Instance, room: Label) -> tuple[int | None, Label]:
    """The room's index, which is None if it is out of use, and its own name or id."""
    if not instance.names:
        index = _index_of(instance, instance.room_ids, room, "room")
        return index, instance.room_label(index)
    directory = Directory(instance)
    if name := directory.room_lookup.exact(tidy(str(room))):
        index = directory.rooms[name]
        return (None if index == DISPLACED else index), name
    hint = Suggestions(directory.rooms).hint(str(room))
    raise OsaError(f"{instance.name} has no room called {quote(str(room))}{hint}")


def _index_of(instance: Instance, ids: Ints, given: Label, noun: str) -> int:
    texts = [str(number) for number in ids.tolist()]
    if (text := str(given).strip()) not in texts:
        raise OsaError(
            f"{instance.name} has no {noun} {quote(text)}; it has no names, and the ids run from "
            f"{texts[0]} to {texts[-1]}"
        )
    return texts.index(text)
