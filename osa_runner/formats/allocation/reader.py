"""The reader of allocation files: CSV, the dissertation's report and the course format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import dropwhile
from pathlib import Path

from osa_runner.errors import InputError
from osa_runner.formats.allocation.head import check_head
from osa_runner.formats.allocation.layout import CourseLayout, TableLayout, detect, title_cells
from osa_runner.formats.allocation.placements import Placements
from osa_runner.formats.allocation.report import check_report_end, ends_mapping
from osa_runner.formats.left_out import is_rule
from osa_runner.formats.numerals import number_like, parse_integer, parse_integers
from osa_runner.formats.rows import (
    Line,
    cells,
    comment_text,
    is_filled,
    lines,
    normalise_text,
    quote,
    split,
    without_comment,
)
from osa_runner.formats.text import read_text
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.limits import MAX_ROOMS

_COURSE_COLUMNS = "room underuse overuse count entity..."
_MARKED_NUMBER = re.compile(r"#\d+|##+")
"""A room written as `#12`, or one that a narrow column shows as `###`, is not a comment."""


def read_allocation(path: Path, instance: Instance, *, partial: bool = False) -> Ints:
    """Each entity's room index, from a file in any of the three layouts.

    With `partial`, the file may be out of date: an entity that it omits, or puts in a room that
    the instance lacks, gets -1. It must still give a room to at least one entity. Totals in the
    file are ignored.
    """
    source = str(path)
    text = normalise_text(read_text(path), source)
    layout = detect(text, source)
    placements = Placements(instance, source, partial)
    placements.left_out.add_placeholders(text)
    check_head(text, layout, placements)
    # A quoted cell of a table may end on a line that holds nothing but the quotation mark.
    every_line = lines(text, with_punctuation=isinstance(layout, TableLayout))
    body = dropwhile(lambda line: line[0] < layout.first_line, every_line)
    if isinstance(layout, CourseLayout):
        return placements.finish(seems_cut_off=_read_course(body, placements))
    return placements.finish(seems_cut_off=_read_table(body, layout, placements))


def _read_course(body: Iterator[Line], placements: Placements) -> bool:
    """Read the rooms' rows, and tell whether they stop before the instance's last room."""
    line_of: dict[int, int] = {}
    for number, line in body:
        row = cells(line)
        if not row or is_rule(line):
            continue
        try:
            if len(row) < 4 or not all(map(number_like, row[1:3])):
                raise ValueError(f"expected '{_COURSE_COLUMNS}', found {quote(line)}")
            room = parse_integer(row[0], "room")
            count = parse_integer(row[3], "the count of entities")
            if line_of.setdefault(room, number) != number:
                raise ValueError(f"room {room} is repeated from line {line_of[room]}")
            if len(line_of) > MAX_ROOMS:
                raise ValueError(f"more than the limit of {MAX_ROOMS:,} rooms")
            if count != len(row) - 4:
                cause = f"the count of entities is {count}, but the row lists {len(row) - 4}"
                raise ValueError(cause)
            index = placements.room_index(number, room)
            for entity in parse_integers(row[4:], "entity"):
                placements.place(number, entity, index)
        except ValueError as error:
            raise InputError(placements.source, number, str(error)) from None
    room_ids: list[int] = placements.instance.room_ids.tolist()
    return len(line_of) < len(room_ids) and list(line_of) == room_ids[: len(line_of)]


def _read_table(body: Iterator[Line], table: TableLayout, placements: Placements) -> bool:
    """Read the entities' rows, and tell whether the file ends where more of them should follow."""
    for number, line in body:
        if comment_text(line) is not None:
            if _is_row_with_comment_mark(line, table):
                placements.left_out.add(number, line, "is left out as a comment, but may be a row")
        elif ends_mapping(line):
            check_report_end((number, line), body, placements)
            return False
        elif is_filled(line) and not is_rule(line):
            try:
                row = _table_cells(line, table, _quoted_lines(body, table, placements))
                _read_row(number, line, row, table, placements)
            except ValueError as error:
                raise InputError(placements.source, number, str(error)) from None
    return placements.follow_instance_order()


def _read_row(
    number: int, line: str, row: list[str], table: TableLayout, placements: Placements
) -> None:
    if not row or (not any(map(number_like, row)) and title_cells(line)[0] == table.titles):
        return
    _check_width(line, row, table)
    if not table.titles and any(cell[:1].isdigit() for cell in row[2:]):
        placements.left_out.add(number, line, "is read only as far as its second cell")
    row += [""] * (max(table.entity, table.room) + 1 - len(row))
    entity = parse_integer(row[table.entity], "entity")
    room = row[table.room] or _marked_room(line, table)
    left_empty = not room and line.count(table.delimiter) >= table.room and bool(table.titles)
    if placements.partial and (room == "-1" or left_empty):
        placements.place(number, entity, -1)
    else:
        placements.place(number, entity, placements.room_index(number, parse_integer(room, "room")))


def _marked_room(line: str, table: TableLayout) -> str:
    """The room's cell if it was taken for a comment but stands for a number, or else nothing."""
    row = line.split() if table.delimiter == " " else split(line, table.delimiter)
    cell = row[table.room] if table.room < len(row) else ""
    return cell if _MARKED_NUMBER.fullmatch(cell) else ""


def _is_row_with_comment_mark(line: str, table: TableLayout) -> bool:
    """Whether the mark may belong to a first column of free text, as in `#2 lab,5,20`."""
    return min(table.entity, table.room) > 0 and _has_both_ids(line, table)


def _has_both_ids(line: str, table: TableLayout) -> bool:
    row = line.split() if table.delimiter == " " else split(line, table.delimiter)
    return all(at < len(row) and row[at].isdigit() for at in (table.entity, table.room))


def _quoted_lines(
    body: Iterator[Line], table: TableLayout, placements: Placements
) -> Iterator[str]:
    """The lines into which a quoted cell runs on. Two stray quotation marks can enclose rows."""
    for number, line in body:
        # The line that closes the cell goes on with the row's own cells, which may be its ids.
        closes_before_ids = f'"{table.delimiter}' in line and min(table.entity, table.room) > 0
        if not closes_before_ids and _has_both_ids(line.replace('"', ""), table):
            placements.left_out.add(number, line, "is read as part of a quoted cell above it")
        yield line


def _table_cells(line: str, table: TableLayout, further: Iterator[str]) -> list[str]:
    """Split a row. With extra columns only the titles' separator counts, as names hold others."""
    if len(table.titles) <= 2 and not (table.delimiter != " " and line.startswith(table.delimiter)):
        return cells(line)
    if not _separated_as_titles(line, table):
        return cells(line)
    row = split(line, table.delimiter, further)
    if len(row) > len(table.titles) and comment_text(row[len(table.titles)]) is not None:
        del row[len(table.titles) :]
    for at in (table.entity, table.room):
        if at < len(row):
            row[at] = without_comment(row[at]).strip()
    return row


def _separated_as_titles(line: str, table: TableLayout) -> bool:
    """Whether the titles' comma, semicolon or tab is on the line, or may follow an open quote."""
    return table.delimiter != " " and (table.delimiter in line or line.count('"') % 2 == 1)


def _check_width(line: str, row: list[str], table: TableLayout) -> None:
    """Refuse a row of the wrong width, in which another column could be taken for the ids."""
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
