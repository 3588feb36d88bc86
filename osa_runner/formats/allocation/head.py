"""Checks that no data is lost among the lines above an allocation file's first row."""

from __future__ import annotations

import re
from collections.abc import Container

from osa_runner.errors import InputError
from osa_runner.formats.allocation.layout import (
    COMPONENT,
    CourseLayout,
    TableLayout,
    id_columns,
    title_cells,
)
from osa_runner.formats.allocation.placements import Placements
from osa_runner.formats.left_out import is_name_and_value, is_rule
from osa_runner.formats.numerals import (
    has_adjacent_numbers,
    number_like,
    parse_integer,
    parse_integers,
)
from osa_runner.formats.rows import (
    Line,
    cells,
    comment_text,
    lines,
    quote,
    separator,
    split,
    without_comment,
)

_MIN_COURSE_CELLS = 4
_ORDER_IS_GUESSED = "is not read as column titles; the columns are taken as entity, then room"


def check_head(text: str, layout: CourseLayout | TableLayout, placements: Placements) -> None:
    """Refuse a line above the first row that could be a row, and note those that are titles."""
    head: list[Line] = []
    first_row = ""
    for number, line in lines(text):
        if is_rule(line):
            continue
        if number < layout.first_line:
            head.append((number, line))
        elif cells(line):
            first_row = line
            break
    for number, line in head:
        try:
            if isinstance(layout, CourseLayout):
                _check_above_course(number, line, layout, placements)
            elif not layout.titles:
                _check_above_untitled(number, line, first_row, number == head[-1][0], placements)
            elif number < layout.first_line - 1:
                _check_above_titles(number, line, layout, placements)
            elif layout.delimiter == " " and len(layout.titles) > len(cells(first_row)) >= 2:
                # Words such as "Room entity list" may be a sentence and not titles.
                order = "entity, then room" if layout.entity < layout.room else "room, then entity"
                placements.left_out.add(number, line, f"is taken for column titles: {order}")
        except ValueError as error:
            raise InputError(placements.source, number, str(error)) from None


def _check_above_course(
    number: int, line: str, course: CourseLayout, placements: Placements
) -> None:
    row = cells(line)
    if not row or number == course.totals_line or is_name_and_value(line):
        return
    if number == course.broken_line and _lists_broken_constraints(row):
        return
    if number == course.broken_line and not _is_room_row(row):
        treatment = "is left out; expected the count of broken soft constraints, then their ids"
        placements.left_out.add(number, line, treatment)
    elif has_adjacent_numbers(line) and len(re.split(r"[\s,;]+", line)) >= _MIN_COURSE_CELLS:
        raise ValueError(f"{quote(line)} may be a room's row, but stands above the totals")
    elif not {"underuse", "overuse"} <= set(title_cells(line)[0]) or re.search(r"\d", line):
        placements.left_out.add(number, line)


def _lists_broken_constraints(row: list[str]) -> bool:
    try:
        count, *ids = parse_integers(row, "constraint")
    except ValueError:
        return False
    return count == len(ids) == len(set(ids))


def _is_room_row(row: list[str]) -> bool:
    return len(row) >= _MIN_COURSE_CELLS and _is_among(row[3], [len(row) - _MIN_COURSE_CELLS])


def _check_above_titles(number: int, line: str, table: TableLayout, placements: Placements) -> None:
    if not cells(line) or _is_header(line):
        return
    entity, room = _id_cells(line, table)
    if number_like(entity) and number_like(room):
        raise ValueError(f"{quote(line)} may be a row, but stands above the column titles")
    if _is_among(entity, placements.entities) or _is_among(room, placements.rooms):
        placements.note_possible_row(number, line)
    else:
        placements.left_out.add(number, line)


def _check_above_untitled(
    number: int, line: str, first_row: str, is_last: bool, placements: Placements
) -> None:
    """Lines above a table without titles must be neither faulty rows nor unknown titles."""
    delimiter, width = separator(first_row), len(cells(first_row))
    comment = comment_text(line)
    row = cells(line if comment is None else comment)
    has_ids = any(map(number_like, row[:2]))
    names_rooms_first = bool(row) and 0 in id_columns((row[0].lower(),))[1]
    may_be_titles = not has_ids and (len(row) == width > 1 or names_rooms_first)
    if comment is not None:
        if may_be_titles:
            placements.left_out.add(number, line, _ORDER_IS_GUESSED)
        return
    if not row or COMPONENT.match(line):
        return
    if _is_header(line):
        if len(row) == 2 and _is_among(row[1], placements.rooms):
            placements.note_possible_row(number, line)  # "Ada: 10" may put Ada in room 10
        return
    alike = separator(line) == delimiter != " "
    entity, room = _id_cells(line, TableLayout(number, delimiter=delimiter))
    names_an_id = _is_among(entity, placements.entities) or _is_among(room, placements.rooms)
    if (has_ids and (alike or len(row) <= width)) or (names_an_id and delimiter != " "):
        raise ValueError(f"expected 'entity,room', found {quote(line)}")
    if alike and len(row) == width and is_last:
        raise ValueError(f"the column titles must include 'entity' and 'room', not {quote(line)}")
    if names_an_id:
        placements.note_possible_row(number, line)
    elif may_be_titles:
        placements.left_out.add(number, line, _ORDER_IS_GUESSED)
    else:
        placements.left_out.add(number, line)


def _is_header(line: str) -> bool:
    """Whether it is a `Name: value` line, rather than a row such as `Lab: optics,10`."""
    if not is_name_and_value(line):
        return False
    value = re.split("[:=]", without_comment(line), maxsplit=1)[-1]
    numbers = [number_like(word) for word in re.findall(r'[^\s,;"]+', value)]
    return not any(numbers) or numbers[0]


def _id_cells(line: str, table: TableLayout) -> tuple[str, str]:
    """The cells that would be the entity and the room if the line were a row of the table."""
    bare = without_comment(line)
    if table.delimiter != " " and table.delimiter in bare:
        row = split(bare, table.delimiter)
    else:
        row = cells(line)
        if len(row) == 3 and len(table.titles) <= 2 and not any(map(number_like, row[:2])):
            row = [" ".join(row[:2]), row[2]]  # a name of two words in the place of an id
    row += [""] * (max(table.entity, table.room) + 1 - len(row))
    return row[table.entity], row[table.room]


def _is_among(cell: str, ids: Container[int]) -> bool:
    try:
        return parse_integer(cell, "id") in ids
    except ValueError:
        return False
