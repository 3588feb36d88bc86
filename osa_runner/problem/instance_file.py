"""The reader of instance files."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from osa_runner.errors import InputError, warn
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.instance_constraints import read_constraints
from osa_runner.problem.instance_layout import COLUMNS, Layout
from osa_runner.problem.limits import MAX_TOTAL_AREA
from osa_runner.problem.numerals import AreaReader, whole, wholes
from osa_runner.problem.rows import quote, split, without_comment
from osa_runner.problem.text import read_text
from osa_runner.problem.units import AREA_SCALE


def read_instance(path: Path) -> Instance:
    """The instance in a file, named by the file's stem."""
    return parse_instance(read_text(path), path.stem, str(path))


def parse_instance(text: str, name: str, source: str | None = None) -> Instance:
    """The instance in `text`. Errors and warnings name `source`, or else `name`."""
    layout = Layout(text, name if source is None else source)
    entities = _read_entities(layout)
    rooms, listed = _read_rooms(layout)
    entity_index, room_index = entities.index(), rooms.index()
    kept = read_constraints(layout, entity_index, room_index)
    areas = AreaReader(layout.source, {*entities.areas, *rooms.areas})
    entity_ids, group, area = entities.columns(areas, "area", layout.source)
    room_ids, floor, capacity = rooms.columns(areas, "capacity", layout.source)
    pairs = _adjacent_pairs(layout.source, rooms, room_ids, listed)
    layout.warn_of_unseen_cut()
    return Instance(
        name=name,
        entity_ids=entity_ids,
        group=group,
        area=area,
        file_order=np.array([entity_index[id_] for id_ in entities.line_of], np.int64),
        room_ids=room_ids,
        floor=floor,
        capacity=capacity,
        adjacent_pairs=pairs,
        constraint_ids=kept[0],
        kind=kept[1],
        hard=kept[2].astype(np.bool_),
        subject=kept[3],
        target=kept[4],
    )


@dataclass
class _Table:
    """Entities or rooms in the file's order."""

    noun: str
    line_of: dict[int, int] = field(default_factory=dict)
    labels: list[int] = field(default_factory=list)
    """Groups or floors."""
    areas: list[str] = field(default_factory=list)

    def add(self, line: int, row: list[str], label: str) -> None:
        id_ = whole(row[0], f"{self.noun} id")
        if self.line_of.setdefault(id_, line) != line:
            raise ValueError(f"{self.noun} {id_} is repeated from line {self.line_of[id_]}")
        self.labels.append(whole(row[1], label, signed=True))
        self.areas.append(row[2])

    def index(self) -> dict[int, int]:
        return {id_: index for index, id_ in enumerate(sorted(self.line_of))}

    def columns(self, reader: AreaReader, what: str, source: str) -> tuple[Ints, Ints, Ints]:
        """Ids, labels and areas, sorted by id."""
        lines = list(self.line_of.values())
        units = [reader.units(c, line, what) for c, line in zip(self.areas, lines, strict=True)]
        ids, labels, areas = np.array([list(self.line_of), self.labels, units], np.int64)
        past = np.flatnonzero(np.cumsum(areas) > MAX_TOTAL_AREA * AREA_SCALE)
        if past.size:
            cause = f"the total {what} passes the limit of {MAX_TOTAL_AREA:,}"
            raise InputError(source, lines[past[0]], cause)
        order = np.argsort(ids)
        return ids[order], labels[order], areas[order]


@dataclass
class _Neighbours:
    """The rooms' lists of neighbours, end to end in the file's order."""

    counts: list[int] = field(default_factory=list)
    ids: array[int] = field(default_factory=lambda: array("q"))


def _read_entities(layout: Layout) -> _Table:
    entities = _Table("entity")
    for number, line, row in layout.rows("entities"):
        try:
            if len(row) != 3:
                raise ValueError(f"expected '{COLUMNS['entities']}', found {quote(line)}")
            entities.add(number, row, "group")
        except ValueError as error:
            raise InputError(layout.source, number, str(error)) from None
    _check_table(layout, "entities", entities)
    return entities


def _read_rooms(layout: Layout) -> tuple[_Table, _Neighbours]:
    rooms, listed = _Table("room"), _Neighbours()
    for number, line, row in layout.rows("rooms"):
        try:
            neighbours = _neighbours(line, row)
            rooms.add(number, row, "floor")
        except ValueError as error:
            raise InputError(layout.source, number, str(error)) from None
        listed.counts.append(len(neighbours))
        listed.ids.extend(neighbours)
        layout.check_neighbours(number, len(listed.ids))
    _check_table(layout, "rooms", rooms)
    layout.check_count("floors", len(set(rooms.labels)))
    return rooms, listed


def _neighbours(line: str, row: list[str]) -> list[int]:
    """The ids that a room's row lists.

    A cell lost or split in two shifts the row, and the count may still fit by chance; hence the
    care over empty cells between tabs and over a capacity such as "1 002".
    """
    if len(row) < 4:
        raise ValueError(f"expected '{COLUMNS['rooms']}', found {quote(line)}")
    if "\t" in line:
        tabbed = split(without_comment(line), "\t")
        if "" in tabbed[:3] and tabbed[3:4] == [str(len(tabbed) - 4)]:
            raise ValueError("the room's id, floor or capacity is missing")
    if len(row[3]) == 3 and row[3][0] == "0" and len(row[2]) < 3 and row[2].isdigit():
        raise ValueError(f"{quote(row[2] + ' ' + row[3])} may be one number or two")
    count, listed = whole(row[3], "the count of neighbours"), row[4:]
    if len(listed) == 1 and count > 1:
        listed = listed[0].replace(",", " ").replace(";", " ").split(None, count)
    if len(listed) != count:
        raise ValueError(f"the count of neighbours is {count}, but the row lists {len(listed)}")
    return wholes(listed, "neighbour")


def _check_table(layout: Layout, section: str, table: _Table) -> None:
    layout.check_count(section, len(table.line_of))
    if not table.line_of:
        cause = f"no {section}: an instance needs at least one row under {section.upper()}"
        raise InputError(layout.source, None, cause)


def _adjacent_pairs(source: str, rooms: _Table, room_ids: Ints, listed: _Neighbours) -> Ints:
    size = len(room_ids)
    owner = np.repeat(np.searchsorted(room_ids, list(rooms.line_of)), listed.counts)
    wanted = np.array(listed.ids, np.int64)
    other = np.searchsorted(room_ids, wanted).clip(max=size - 1)
    unknown = np.flatnonzero(room_ids[other] != wanted)
    if unknown.size:
        line = rooms.line_of[int(room_ids[owner[unknown[0]]])]
        raise InputError(source, line, f"unknown room {wanted[unknown[0]]} among the neighbours")
    upward = _distinct((owner * size + other)[owner < other])
    downward = _distinct((other * size + owner)[owner > other])
    keys = upward
    if not np.array_equal(upward, downward):
        keys = _distinct(np.concatenate([upward, downward]))
        lone = np.setxor1d(upward, downward, assume_unique=True)
        first, second = room_ids[list(divmod(lone[0], size))].tolist()
        if lone[0] in downward:
            first, second = second, first
        warn(
            f"{source}, line {rooms.line_of[first]}: room {first} lists room {second}, which does "
            f"not list it; such rooms are taken as adjacent (pairs in this file: {lone.size})"
        )
    return np.column_stack(np.divmod(keys, size))


def _distinct(keys: Ints) -> Ints:
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]
