"""Tells an allocation file's layout from its first lines."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import islice

from osa_runner.errors import InputError
from osa_runner.formats.numerals import number_like
from osa_runner.formats.rows import Line, cells, comment_text, lines, split, without_comment

COMPONENT = re.compile(
    r'[\s"]*+(?:iteration|total\s+penalty|space\s+misuse\s+penalty|soft\s+constraint\s+violation'
    r"\s+penalty|no\.?\s+of\s+hard\s+constraints\s+violated)\s*+:",
    re.IGNORECASE,
)
"""The lines that end the mapping in the dissertation's report."""

_HEAD_LINES = 1000
_ENTITY = re.compile("(?:entity|entities|person)(?:ids?|no|number)?")
_ROOM = re.compile("(?:room|office)s?(?:ids?|no|number)?")
_SUFFIX = re.compile(r"(?<=[a-z]) (?=(?:ids?|no|number)\b)", re.IGNORECASE)


@dataclass(frozen=True)
class CourseLayout:
    """The course format, with a row for each room."""

    first_line: int
    totals_line: int
    broken_line: int | None
    """The line that lists the broken soft constraints."""


@dataclass(frozen=True)
class TableLayout:
    """A layout with a row for each entity: CSV, or the mapping that opens a report."""

    first_line: int
    titles: tuple[str, ...] = ()
    delimiter: str = " "
    entity: int = 0
    room: int = 1


def detect(text: str, source: str) -> CourseLayout | TableLayout:
    """The file's layout.

    Titles that name an entity and a room column make a table. Without them a table has two
    numbers a row, whereas the course format has three totals and then four numbers or more.
    """
    head = list(islice(lines(text), _HEAD_LINES))
    start = next(
        (at for at, (_, line) in enumerate(head) if _starts_with_numbers(cells(line))), len(head)
    )
    above = head[:start]
    rows = list(islice((line for line in head[start:] if cells(line[1])), 3))
    table = _titled_layout(above, len(cells(rows[0][1])) if rows else 0, source)
    # Among words between spaces, "entity" and "room" may be prose about a course file.
    if table and (table.delimiter != " " or len(table.titles) == 2):
        return table
    if course := _course_layout(rows):
        return course
    if table:
        return table
    if not rows:
        cause = "no rows of entity and room, so not an allocation" if head else "an empty file"
        raise InputError(source, None, cause)
    return TableLayout(head[start][0])


def title_cells(line: str) -> tuple[tuple[str, ...], str]:
    """A row read as column titles, in lower case without punctuation, and their separator."""
    line = without_comment(line[:10_000])
    delimiter = next((delimiter for delimiter in ";\t," if delimiter in line.rstrip(",; \t")), " ")
    found = _SUFFIX.sub("", line).split() if delimiter == " " else split(line, delimiter)
    if delimiter == "\t" and len(found) - found.count("") == 2 and found[0]:
        found = [cell for cell in found if cell]  # several tabs align two columns
    return tuple(re.sub(r"[\W_]", "", cell.lower()) for cell in found), delimiter


def id_columns(titles: tuple[str, ...]) -> tuple[list[int], list[int]]:
    """The positions of the titles that name entities, and of those that name rooms."""
    entity = [at for at, title in enumerate(titles) if _ENTITY.fullmatch(title)]
    entity = entity or [at for at, title in enumerate(titles) if title == "id"]
    return entity, [at for at, title in enumerate(titles) if _ROOM.fullmatch(title)]


def _starts_with_numbers(row: list[str]) -> bool:
    return bool(row) and all(map(number_like, row[:2]))


def _titled_layout(above: list[Line], width: int, source: str) -> TableLayout | None:
    """The layout that the last title row gives. That row may be a comment, as NumPy writes it."""
    plain = commented = None
    for number, line in above:
        comment = comment_text(line)
        titles, delimiter = title_cells(line if comment is None else comment)
        if (
            comment is None
            and plain
            and plain.delimiter == delimiter != " "
            and _has_ids(plain, titles)
        ):
            break
        if plain and comment is None and titles == plain.titles:
            break
        entity, room = id_columns(titles)
        if not entity or not room or {"overuse", "count"} <= set(titles):
            continue
        if delimiter == " " and (
            any(map(str.isdigit, titles)) or 0 < width <= max(entity[0], room[0])
        ):
            continue
        if len(entity) > 1 or len(room) > 1:
            raise InputError(source, number, "more than one column of entities or of rooms")
        table = TableLayout(number + 1, titles, delimiter, entity[0], room[0])
        plain, commented = (table, commented) if comment is None else (plain, table)
    return plain or commented


def _has_ids(table: TableLayout, row: tuple[str, ...]) -> bool:
    return any(at < len(row) and row[at].isdigit() for at in (table.entity, table.room))


def _course_layout(rows: list[Line]) -> CourseLayout | None:
    """Detect the course format. Its line of broken constraints may be blank if there are none."""
    for at in (1, 0):
        if len(rows) > at + 1 and _is_totals_row(rows[at][1]):
            number, line = rows[at + 1]
            room = cells(line)
            if len(room) >= 4 and all(map(number_like, room[:3])):
                return CourseLayout(number, rows[at][0], rows[0][0] if at else None)
    return None


def _is_totals_row(line: str) -> bool:
    """Whether the line holds three totals. It begins with no id, so any comma may be decimal."""
    bare = without_comment(line).rstrip(",; \t")
    readings = (cells(line), bare.split(None, 3), split(bare, ";"))
    return any(len(row) == 3 and all(map(number_like, row)) for row in readings)
