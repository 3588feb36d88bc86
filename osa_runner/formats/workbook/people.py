"""The sheet People."""

from __future__ import annotations

import itertools

from osa_runner.formats.workbook.cells import Sheet, folded
from osa_runner.formats.workbook.data_rows import keep_data_rows
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import Synonyms, word_key
from osa_runner.formats.workbook.limits import MAX_TITLE_ROWS
from osa_runner.formats.workbook.lookalikes import group_meaning
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.name_columns import distinct_names, shared_names
from osa_runner.formats.workbook.table import Row, Table, find_table
from osa_runner.formats.workbook.units import is_only_unit
from osa_runner.formats.workbook.unread import warn_of_unread_columns
from osa_runner.formats.workbook.vocabulary import NO_ROOM_YET, NOTHING, PEOPLE_COLUMNS
from osa_runner.problem.building import Person
from osa_runner.problem.limits import MAX_ENTITIES

_NAME_PARTS = ["first name", "name", "surname"]
_UNIT = "unit"


class PeopleSheet:
    """The people's names and groups, to which wishes refer."""

    def __init__(self, sheet: Sheet | None, findings: Findings) -> None:
        table = find_table(sheet, _columns_for(sheet), [], findings) if sheet else None
        parts = _name_columns(table) if table else []
        self.table = table if parts else None
        self.lookup = Lookup("person or group", is_complete=False)
        self._names: dict[int, str] = {}
        self._groups: dict[int, str] = {}
        if not (table and parts):
            return
        keep_data_rows(table, parts)
        warn_of_unread_columns(table, ["group", "room"])
        is_whole = table.limit_rows(MAX_ENTITIES, "people")
        if not table.rows:
            table.fault(None, None, "there are no people under the header")
        self._names, self.lookup = distinct_names(
            table, "person", parts[0], lambda row: _full_name(table, row, parts)
        )
        self.lookup.noun = "person or group"
        self.lookup.is_complete = is_whole and bool(table.rows)
        self._groups = {
            number: "" if folded(group) in NOTHING else group
            for number, group in shared_names(table, "group", group_meaning).items()
        }
        for group in dict.fromkeys(filter(None, self._groups.values())):
            self.lookup.add(group)
        _warn_of_groups_given_once(table, list(self._groups.values()))

    def people(self, areas: dict[int, int], rooms: Lookup) -> tuple[Person, ...]:
        """Read the rest of each row."""
        people = []
        for row in self.table.rows if self.table else ():
            number, room = row.number, self._room_today(row, rooms)
            if name := self._names.get(number):
                people.append(Person(name, areas.get(number, 0), self._groups[number], room))
        return tuple(people)

    def _room_today(self, row: Row, rooms: Lookup) -> str:
        text = row.cell("room").text
        if not (self.table and text) or (folded(text) in NO_ROOM_YET and not rooms.exact(text)):
            return ""
        return rooms.find(self.table, row, "room") or ""


def _columns_for(sheet: Sheet) -> Synonyms:
    """A column `unit` is a group, unless it holds the areas' units."""
    for top, header in itertools.islice(sheet.rows.items(), MAX_TITLE_ROWS):
        for column in (at for at, cell in header.items() if word_key(cell.text) == _UNIT):
            below = [
                cells[column] for row, cells in sheet.rows.items() if row > top and column in cells
            ]
            if below and all(is_only_unit(cell.text) for cell in below):
                groups = tuple(word for word in PEOPLE_COLUMNS["group"] if word != _UNIT)
                return {**PEOPLE_COLUMNS, "group": groups}
    return PEOPLE_COLUMNS


def _name_columns(table: Table) -> list[str]:
    """The columns that make up a name. Beside one part alone, `name` is the other part."""
    parts = [ours for ours in _NAME_PARTS if ours in table.columns]
    if not parts:
        table.fault(None, None, "the header has no column 'name'")
    if "name" not in parts or len(parts) == 1:
        return parts
    if not table.is_filled("name"):
        return [ours for ours in parts if ours != "name"]
    is_whole = all(
        folded(row.cell(ours).text) in folded(row.cell("name").text)
        for row in table.rows
        for ours in parts
    )
    return ["name"] if is_whole or {"first name", "surname"} <= set(parts) else parts


def _full_name(table: Table, row: Row, columns: list[str]) -> str | None:
    parts = [table.name(row, ours) for ours in columns]
    return None if None in parts else " ".join(filter(None, parts))


def _warn_of_groups_given_once(table: Table, groups: list[str]) -> None:
    """That is how merged cells look in CSV, and how some people write a list."""
    named = list(filter(None, groups))
    heads = sum(bool(group) and not below for group, below in itertools.pairwise(groups))
    if heads > 1 and groups[0] and len(set(named)) == len(named):
        table.warn(
            None,
            "each group is named in just one row, and the people below it are in no group; "
            "if they belong to it, name it in their rows too",
        )
