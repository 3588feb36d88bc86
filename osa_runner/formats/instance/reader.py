"""The reader of instance files."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from osa_runner.errors import InputError, warn
from osa_runner.formats.instance.constraints import Index, read_constraints
from osa_runner.formats.instance.counts import RowCount, check_counts
from osa_runner.formats.instance.layout import InstanceLayout
from osa_runner.formats.instance.names import split_off_names, with_names
from osa_runner.formats.instance.titles import COLUMNS
from osa_runner.formats.numerals import AreaReader, parse_integer, parse_integers
from osa_runner.formats.rows import quote, split, without_comment
from osa_runner.formats.text import read_text
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.limits import MAX_TOTAL_AREA
from osa_runner.problem.units import AREA_SCALE


def read_instance(path: Path) -> Instance:
    """The instance in a file, named by the file's stem."""
    return parse_instance(read_text(path), path.stem, str(path))


def parse_instance(text: str, name: str, source: str | None = None) -> Instance:
    """The instance in `text`. Errors and warnings name `source`, or else `name`."""
    source = name if source is None else source
    rows, names = split_off_names(text)
    instance = _parse_rows(rows, name, source)
    return with_names(instance, names, source, rows.count("\n") + 1) if names else instance


def _parse_rows(text: str, name: str, source: str) -> Instance:
    """Every check is made before any fault is raised, so the error names the first bad line."""
    layout = InstanceLayout(text, source)
    entities = _read_entities(layout)
    rooms, listed = _read_rooms(layout)
    room_index = rooms.index(layout)
    constraints = read_constraints(layout, entities.index(layout), room_index)
    areas = AreaReader(layout.source, {*entities.areas, *rooms.areas})
    entities.read_areas(layout, areas, "area")
    rooms.read_areas(layout, areas, "capacity")
    if room_index is not None:
        _check_neighbours_exist(layout, rooms, listed)
    row_counts = {table.section: table.row_count() for table in (entities, rooms)}
    row_counts |= {"floors": RowCount(len(set(rooms.labels))), **constraints.row_counts}
    stale_counts = check_counts(layout, row_counts)
    layout.faults.raise_first()

    layout.left_out.warn()
    for warning in (*stale_counts, *constraints.warnings):
        warn(warning)
    entity_ids, group, area = entities.columns()
    room_ids, floor, capacity = rooms.columns()
    pairs = _adjacent_pairs(layout.source, rooms, room_ids, listed)
    layout.warn_of_possible_truncation()
    constraint_ids, kind, hard, subject, target = constraints.columns
    return Instance(
        name=name,
        entity_ids=entity_ids,
        group=group,
        area=area,
        file_order=np.searchsorted(entity_ids, list(entities.line_of)).astype(np.int64),
        room_ids=room_ids,
        floor=floor,
        capacity=capacity,
        adjacent_pairs=pairs,
        constraint_ids=constraint_ids,
        kind=kind,
        hard=hard.astype(np.bool_),
        subject=subject,
        target=target,
    )


@dataclass
class _SectionRows:
    """The rows of the ENTITIES or the ROOMS section, in the file's order."""

    section: str
    noun: str
    line_of: dict[int, int] = field(default_factory=dict)
    """The line of each id, even where the rest of the row is faulty."""
    rows_seen: int = 0
    lines: list[int] = field(default_factory=list)
    """The lines of the sound rows, to which the lists below belong."""
    labels: list[int] = field(default_factory=list)
    """Each entity's group, or each room's floor."""
    areas: list[str] = field(default_factory=list)
    units: list[int] = field(default_factory=list)
    """The areas in units of `AREA_SCALE`."""

    def add_id(self, line: int, text: str, row: list[str], width_fits: bool) -> None:
        """Note a row's id, so that other rows may refer to it whatever else is wrong with it."""
        self.rows_seen += 1
        try:
            id_ = parse_integer(row[0], f"{self.noun} id")
            if self.line_of.setdefault(id_, line) != line:
                raise ValueError(f"{self.noun} {id_} is repeated from line {self.line_of[id_]}")
        except ValueError:
            if width_fits:
                raise
        if not width_fits:
            raise ValueError(f"expected '{COLUMNS[self.section]}', found {quote(text)}")

    def add_values(self, line: int, row: list[str], label: str) -> None:
        self.labels.append(parse_integer(row[1], label, signed=True))
        self.areas.append(row[2])
        self.lines.append(line)

    def index(self, layout: InstanceLayout) -> Index:
        """The index of each id, or None if an id may be lost, so that no reference is checked."""
        stated = layout.counts[self.section].value if self.section in layout.counts else 0
        if not layout.is_fully_read or len(self.line_of) < max(1, stated, self.rows_seen):
            return None
        return {id_: index for index, id_ in enumerate(sorted(self.line_of))}

    def row_count(self) -> RowCount:
        return RowCount(len(self.line_of), ids=self.line_of)

    def read_areas(self, layout: InstanceLayout, reader: AreaReader, what: str) -> None:
        """Fill `units`, up to the first faulty area."""
        total = 0
        for cell, line in zip(self.areas, self.lines, strict=True):
            try:
                self.units.append(reader.units(cell, line, what))
            except InputError as error:
                layout.with_bad_area.add(self.section)
                layout.faults.add(line, error.cause)
                return
            total += self.units[-1]
            if total > MAX_TOTAL_AREA * AREA_SCALE:
                layout.faults.add(line, f"the total {what} passes the limit of {MAX_TOTAL_AREA:,}")
                return

    def columns(self) -> tuple[Ints, Ints, Ints]:
        """Ids, labels and areas, sorted by id. Every row must be sound."""
        ids, labels, areas = np.array([list(self.line_of), self.labels, self.units], np.int64)
        order = np.argsort(ids)
        return ids[order], labels[order], areas[order]


@dataclass
class _Neighbours:
    """The rooms' lists of neighbours, end to end in the file's order."""

    counts: list[int] = field(default_factory=list)
    ids: array[int] = field(default_factory=lambda: array("q"))


def _read_entities(layout: InstanceLayout) -> _SectionRows:
    entities = _SectionRows("entities", "entity")
    for number, line, row in layout.rows("entities"):
        try:
            entities.add_id(number, line, row, width_fits=len(row) == 3)
            entities.add_values(number, row, "group")
        except ValueError as error:
            layout.refuse_row("entities", number, str(error))
    _check_not_empty(layout, entities)
    return entities


def _read_rooms(layout: InstanceLayout) -> tuple[_SectionRows, _Neighbours]:
    rooms, listed = _SectionRows("rooms", "room"), _Neighbours()
    for number, line, row in layout.rows("rooms"):
        try:
            rooms.add_id(number, line, row, width_fits=len(row) >= 4)
            neighbours = _neighbours(line, row)
            rooms.add_values(number, row, "floor")
        except ValueError as error:
            layout.refuse_row("rooms", number, str(error))
            continue
        listed.counts.append(len(neighbours))
        listed.ids.extend(neighbours)
        layout.check_neighbours(number, len(listed.ids))
    _check_not_empty(layout, rooms)
    return rooms, listed


def _neighbours(line: str, row: list[str]) -> list[int]:
    """The ids that a room's row lists.

    A cell lost or split in two shifts the row, and the count may still fit by chance; hence the
    care over empty cells between tabs and over a capacity such as "1 002".
    """
    if "\t" in line:
        tabbed = split(without_comment(line), "\t")
        if "" in tabbed[:3] and tabbed[3:4] == [str(len(tabbed) - 4)]:
            raise ValueError("the room's id, floor or capacity is missing")
    if len(row[3]) == 3 and row[3][0] == "0" and len(row[2]) < 3 and row[2].isdigit():
        raise ValueError(f"{quote(row[2] + ' ' + row[3])} may be one number or two")
    count, listed = parse_integer(row[3], "the count of neighbours"), row[4:]
    if len(listed) == 1 and count > 1:
        listed = listed[0].replace(",", " ").replace(";", " ").split(None, count)
    if len(listed) != count:
        raise ValueError(f"the count of neighbours is {count}, but the row lists {len(listed)}")
    return parse_integers(listed, "neighbour")


def _check_not_empty(layout: InstanceLayout, table: _SectionRows) -> None:
    if not table.line_of:
        name = table.section
        cause = f"no {name}: an instance needs at least one row under {name.upper()}"
        layout.faults.add(None, cause)


def _check_neighbours_exist(
    layout: InstanceLayout, rooms: _SectionRows, listed: _Neighbours
) -> None:
    wanted = np.array(listed.ids, np.int64)
    unknown = np.flatnonzero(~np.isin(wanted, list(rooms.line_of)))
    if unknown.size:
        line = int(np.repeat(rooms.lines, listed.counts)[unknown[0]])
        layout.faults.add(line, f"unknown room {wanted[unknown[0]]} among the neighbours")


def _adjacent_pairs(source: str, rooms: _SectionRows, room_ids: Ints, listed: _Neighbours) -> Ints:
    size = len(room_ids)
    owner = np.repeat(np.searchsorted(room_ids, list(rooms.line_of)), listed.counts)
    other = np.searchsorted(room_ids, np.array(listed.ids, np.int64))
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
