"""The reader of allocation files: CSV, the dissertation's report and the course format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import dropwhile
from pathlib import Path

import numpy as np

from osa_runner.errors import InputError, warn
from osa_runner.problem.allocation_layout import COMPONENT, Course, Table, detect, title_cells
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.limits import MAX_ENTITIES, MAX_ROOMS
from osa_runner.problem.numerals import number_like, whole, wholes
from osa_runner.problem.rows import (
    Line,
    cells,
    comment_text,
    lines,
    quote,
    split,
    tidy,
    without_comment,
)
from osa_runner.problem.text import read_text

_NAME_AND_VALUE = re.compile(r'[\s"]*+[^\W\d][^:]*+:')
_ROOM_USE = re.compile(r'[\s"]*+room[ _]?id\W++space\W++used', re.IGNORECASE)


def read_allocation(path: Path, instance: Instance, *, partial: bool = False) -> Ints:
    """Each entity's room index, from a file in any of the three layouts.

    With `partial`, the file may be out of date: an entity that it omits, or puts in a room that
    the instance lacks, gets -1. Totals in the file are ignored.
    """
    source = str(path)
    text = tidy(read_text(path), source)
    layout = detect(text, source)
    body = dropwhile(lambda line: line[0] < layout.first_line, lines(text))
    placements = _Placements(instance, source, partial)
    if isinstance(layout, Course):
        _read_course(body, placements)
    else:
        _read_table(body, layout, placements)
    return placements.finish()


class _Placements:
    """Collects each entity's room, by id, and checks it against the instance."""

    def __init__(self, instance: Instance, source: str, partial: bool) -> None:
        self.source, self.partial = source, partial
        self._instance = instance
        self._entities = {id_: at for at, id_ in enumerate(instance.entity_ids.tolist())}
        self._rooms = {id_: at for at, id_ in enumerate(instance.room_ids.tolist())}
        self._allocation = np.full(instance.entities, -1, np.int64)
        self._line_of: dict[int, int] = {}
        self._unknown: dict[str, dict[int, int]] = {"entity": {}, "room": {}}

    def room_index(self, line: int, room: int) -> int:
        if room not in self._rooms:
            self._note_unknown(line, "room", room)
        return self._rooms.get(room, -1)

    def place(self, line: int, entity: int, room_index: int) -> None:
        if entity in self._line_of:
            raise ValueError(f"entity {entity} is repeated from line {self._line_of[entity]}")
        self._line_of[entity] = line
        if entity in self._entities:
            self._allocation[self._entities[entity]] = room_index
        else:
            self._note_unknown(line, "entity", entity)
        if len(self._line_of) > MAX_ENTITIES:
            raise ValueError(f"more than the limit of {MAX_ENTITIES:,} entities")

    def finish(self) -> Ints:
        omitted = self._instance.entity_ids[self._allocation < 0].tolist()
        if omitted and not self.partial:
            cause = f"no room for entity {_some(omitted)}; is the file cut off?"
            raise InputError(self.source, None, cause)
        for noun, effect in (("entity", "ignored"), ("room", "its entities start without a room")):
            if unknown := self._unknown[noun]:
                warn(
                    f"{self.source}, line {min(unknown.values())}: the instance has no {noun} "
                    f"{_some(list(unknown))}; {effect}"
                )
        return self._allocation

    def _note_unknown(self, line: int, noun: str, id_: int) -> None:
        if not self.partial:
            ids = self._instance.room_ids if noun == "room" else self._instance.entity_ids
            raise ValueError(f"unknown {noun} {id_} (the instance's ids: {ids[0]} to {ids[-1]})")
        self._unknown[noun].setdefault(id_, line)


def _some(ids: list[int]) -> str:
    return ", ".join(map(str, ids[:3])) + (f" and {len(ids) - 3} more" if len(ids) > 3 else "")


def _read_course(body: Iterator[Line], placements: _Placements) -> None:
    line_of: dict[int, int] = {}
    for number, line in body:
        row = cells(line)
        if not row:
            continue
        try:
            if len(row) < 4 or not all(map(number_like, row[1:3])):
                expected = "room underuse overuse count entity..."
                raise ValueError(f"expected '{expected}', found {quote(line)}")
            room, count = whole(row[0], "room"), whole(row[3], "the count of entities")
            if line_of.setdefault(room, number) != number:
                raise ValueError(f"room {room} is repeated from line {line_of[room]}")
            if len(line_of) > MAX_ROOMS:
                raise ValueError(f"more than the limit of {MAX_ROOMS:,} rooms")
            if count != len(row) - 4:
                cause = f"the count of entities is {count}, but the row lists {len(row) - 4}"
                raise ValueError(cause)
            index = placements.room_index(number, room)
            for entity in wholes(row[4:], "entity"):
                placements.place(number, entity, index)
        except ValueError as error:
            raise InputError(placements.source, number, str(error)) from None


def _read_table(body: Iterator[Line], table: Table, placements: _Placements) -> None:
    for number, line in body:
        if comment_text(line) is not None:
            continue
        try:
            if COMPONENT.match(line) or _ROOM_USE.match(line):
                _check_report_end(line, body)
                return
            row = _table_cells(line, table, body)
            if not row or (not any(map(number_like, row)) and title_cells(line)[0] == table.titles):
                continue
            _check_width(line, row, table)
            row += [""] * (max(table.entity, table.room) + 1 - len(row))
            entity, room = whole(row[table.entity], "entity"), row[table.room]
            left_empty = not room and line.count(table.mark) >= table.room and bool(table.titles)
            if placements.partial and (room == "-1" or left_empty):
                placements.place(number, entity, -1)
            else:
                placements.place(number, entity, placements.room_index(number, whole(room, "room")))
        except ValueError as error:
            raise InputError(placements.source, number, str(error)) from None


def _table_cells(line: str, table: Table, body: Iterator[Line]) -> list[str]:
    """Under extra columns, only the titles' separator parts cells: a name may hold any other."""
    if len(table.titles) <= 2 and not (table.mark != " " and line.startswith(table.mark)):
        return cells(line)
    if not _separated_as_titles(line, table):
        return cells(line)
    row = split(line, table.mark, (further for _, further in body))
    if len(row) > len(table.titles) and comment_text(row[len(table.titles)]) is not None:
        del row[len(table.titles) :]
    for at in (table.entity, table.room):
        if at < len(row):
            row[at] = without_comment(row[at]).strip()
    return row


def _separated_as_titles(line: str, table: Table) -> bool:
    """Whether the titles' comma, semicolon or tab is on the line, or may follow an open quote."""
    return table.mark != " " and (table.mark in line or line.count('"') % 2 == 1)


def _check_width(line: str, row: list[str], table: Table) -> None:
    """A cell too many or too few would put another column in the place of the ids."""
    width = len(table.titles)
    if not width:
        if any(map(number_like, row[2:])):
            raise ValueError(
                f"{quote(line)} fits no layout; more than two columns of numbers need titles "
                "that include 'entity' and 'room'"
            )
        return
    by_spaces = not _separated_as_titles(line, table)
    leading = max(table.entity, table.room) == 1
    if by_spaces and leading and width > 2:
        return
    if len(row) > width or (by_spaces and not leading and len(row) < width):
        raise ValueError(f"{len(row)} cells under {width} column titles: {quote(line)}")


def _check_report_end(first: str, body: Iterator[Line]) -> None:
    """The components must lead to the rooms' use or to the end, not to more of the mapping."""
    if _ROOM_USE.match(first):
        return
    for number, line in body:
        if _ROOM_USE.match(line):
            return
        if _NAME_AND_VALUE.match(line) or not (row := cells(line)):
            continue
        if any(map(number_like, row[:2])):
            raise ValueError(f"the report's totals begin here, but line {number} has more rows")
        if "status" in line.lower():
            return
