"""The parts of a report that follow its mapping of entities to rooms.

They are derived from the mapping and are not read. They are checked only so that no row of the
mapping, and no second allocation, is lost among them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import chain

from osa_runner.errors import InputError
from osa_runner.formats.allocation.layout import COMPONENT, id_columns, title_cells
from osa_runner.formats.allocation.placements import Placements
from osa_runner.formats.left_out import is_name_and_value, is_rule
from osa_runner.formats.numerals import number_like, parse_integers
from osa_runner.formats.rows import Line, cells, is_filled, quote


class _Part(Enum):
    TOTALS = auto()
    ROOM_USE = auto()
    STATUSES = auto()
    MOVES = auto()
    UNKNOWN = auto()


_HEADINGS = {
    _Part.ROOM_USE: re.compile(r'[\s"]*+room[ _]?id\W++space\W++used', re.IGNORECASE),
    _Part.STATUSES: re.compile(r'[\s"]*+constraint[\W_]*+(?:id)?\W++status', re.IGNORECASE),
    _Part.MOVES: re.compile(r'[\s"]*+(?:moved\W++)?entity\W++from\b', re.IGNORECASE),
}
_WIDTHS = {_Part.ROOM_USE: 3, _Part.STATUSES: 2, _Part.MOVES: 3}


def ends_mapping(line: str) -> bool:
    """Whether the line opens a report's totals or its table of the rooms' use."""
    return bool(COMPONENT.match(line) or _HEADINGS[_Part.ROOM_USE].match(line))


def check_report_end(first: Line, rest: Iterator[Line], placements: Placements) -> None:
    """Refuse more of the mapping from the `first` line on, and note what no report holds."""
    part, has_tables, has_rows = _Part.TOTALS, False, False
    statuses_are_flags = False
    for number, line in chain([first], rest):
        row = cells(line)
        if not row or not is_filled(line) or is_rule(line):
            continue
        if heading := next((p for p, words in _HEADINGS.items() if words.match(line)), None):
            part, has_tables, has_rows = heading, True, False
        elif is_name_and_value(line):
            continue
        elif not any(map(number_like, row[:2])):
            if _are_mapping_titles(line):
                cause = f"{quote(line)} begins a second allocation; a file holds only one"
                raise InputError(placements.source, number, cause)
            part, has_tables = _Part.UNKNOWN, has_tables or "status" in line.lower()
            placements.left_out.add(number, line, "is left out, with any rows under it")
        elif not has_tables:
            cause = f"the report's totals begin here, but line {number} has more rows"
            raise InputError(placements.source, first[0], cause)
        elif part is not _Part.UNKNOWN:
            is_flag = part is _Part.STATUSES and row[1:] in (["0"], ["1"])
            if not has_rows:
                statuses_are_flags, has_rows = is_flag, True
            if not (is_flag and statuses_are_flags):
                _check_row(number, line, row, part, placements)


def _are_mapping_titles(line: str) -> bool:
    titles, delimiter = title_cells(line)
    return all(id_columns(titles)) and "id" not in titles and (delimiter != " " or len(titles) == 2)


def _check_row(number: int, line: str, row: list[str], part: _Part, placements: Placements) -> None:
    if _is_placement(row, placements):
        cause = f"{quote(line)} may be a row of the allocation, but stands below its end"
        raise InputError(placements.source, number, cause)
    is_pair_of_numbers = len(row) == 2 and number_like(row[1])
    if len(row) < _WIDTHS[part] or is_pair_of_numbers or not number_like(row[0]):
        placements.left_out.add(number, line, "is left out, and fits no part of a report")


def _is_placement(row: list[str], placements: Placements) -> bool:
    try:
        entity, room = parse_integers(row, "id")
    except ValueError:
        return False
    return entity in placements.entities and room in placements.rooms
