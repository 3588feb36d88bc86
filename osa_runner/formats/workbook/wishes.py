"""The sheet Wishes."""

from __future__ import annotations

from osa_runner.formats.rows import quote
from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook.amounts import NumberColumn
from osa_runner.formats.workbook.answers import read_answer, says_nothing
from osa_runner.formats.workbook.cells import Cell, Sheet, folded
from osa_runner.formats.workbook.data_rows import keep_data_rows
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.headings import word_key
from osa_runner.formats.workbook.lookup import Lookup
from osa_runner.formats.workbook.suggestions import Suggestions
from osa_runner.formats.workbook.table import Row, Table, find_table
from osa_runner.formats.workbook.unread import warn_of_unread_columns
from osa_runner.formats.workbook.vocabulary import KIND_OF_WISH, MUST_ANSWERS, WISH_COLUMNS
from osa_runner.problem.building import Building, Wish, wish_key
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.limits import MAX_CONSTRAINTS, MAX_WEIGHT
from osa_runner.problem.numbering import GATHERING
from osa_runner.problem.units import COST_SCALE

_NO_NEIGHBOURS = (
    "no room in use has a neighbour, so 'next to' can be met only by sharing a room; "
    "fill in the rooms' column 'neighbours'"
)
_WISH_SUGGESTIONS = Suggestions(WISH_WORDS.values())


def read_wishes(
    sheet: Sheet | None, building: Building, lookups: dict[Operand, Lookup], findings: Findings
) -> tuple[Wish, ...]:
    """The wishes about a building's people and rooms. An empty sheet has none."""
    if not (sheet and sheet.rows):
        return ()
    if not (table := find_table(sheet, WISH_COLUMNS, ["who", "wish"], findings)):
        return ()
    keep_data_rows(table, ["who"])
    warn_of_unread_columns(table, ["must", "weight"])
    table.limit_rows(MAX_CONSTRAINTS, "wishes")
    return _WishReader(table, building, lookups).wishes()


def _has_neighbours(building: Building) -> bool:
    """Whether any two rooms in use are next to each other."""
    in_use = {room.name for room in building.rooms if room.in_use}
    return any(
        near in in_use and near != room.name
        for room in building.rooms
        if room.in_use
        for near in room.neighbours
    )


class _WishReader:
    def __init__(self, table: Table, building: Building, lookups: dict[Operand, Lookup]) -> None:
        self._table, self._building, self._lookups = table, building, lookups
        self._weights = NumberColumn(table, "weight")
        self._out_of_use = {room.name for room in building.rooms if not room.in_use}
        self._groups = {folded(group) for group in building.members}
        self._lacks_neighbours = bool(building.rooms) and not _has_neighbours(building)
        self._people = {person.name for person in building.people}

    def wishes(self) -> tuple[Wish, ...]:
        if "with" not in self._table.columns:
            self._refuse_unread_names()
        wishes = []
        first_rows: dict[object, int] = {}
        constraints = len(self._building.rooms) - len(self._out_of_use)
        constraints *= self._building.by_seats
        for row in self._table.rows:
            if not (wish := self._wish(row)):
                continue
            wishes.append(wish)
            if (first := first_rows.setdefault(wish_key(wish), row.number)) != row.number:
                self._table.warn(row, f"this repeats row {first}, and counts again", "repeat")
            before, constraints = constraints, constraints + self._constraints_of(wish)
            if before <= MAX_CONSTRAINTS < constraints:
                cause = (
                    f"here the wishes pass the limit of {MAX_CONSTRAINTS:,} constraints; a wish "
                    "between groups, or to keep a group apart, has one for each pair of people"
                )
                self._table.fault(row, "who", cause)
        return tuple(wishes)

    def _refuse_unread_names(self) -> None:
        """Without its other side, a wish between two groups would pass for one within the first."""
        table = self._table
        reported = set(table.columns.values())
        for row in table.rows:
            kind = KIND_OF_WISH.get(word_key(row.cell("wish").text))
            if kind is None or not (target := kind.operands.target):
                continue
            for column, cell in table.sheet.rows[row.number].items():
                if column not in reported and self._lookups[target].exact(cell.text):
                    cause = (
                        f"{quote(cell.text)} is in a column that is not read; head that column "
                        "'with', or else add an empty column 'with'"
                    )
                    table.findings.fault(table.sheet, row.number, column, cause)
                    reported.add(column)

    def _wish(self, row: Row) -> Wish | None:
        table = self._table
        kind = table.read(row, "wish", _kind)
        must = bool(read_answer(table, row, "must", MUST_ANSWERS))
        weight = None if says_nothing(row.cell("weight")) else table.read(row, "weight", self._cost)
        if must and weight is not None:
            table.warn(row, "the weight is not used, since the wish is a must")
            weight = None
        if kind is None:
            if not self._lookups[Operand.ROOM].candidates(row.cell("who")):
                self._name(row, "who", Operand.ENTITY)
            return None
        who = self._name(row, "who", kind.operands.subject)
        other = self._other(row, kind, who)
        if who is None or other is None:
            return None
        if kind is Kind.ALLOCATION and other in self._out_of_use:
            table.fault(row, "with", f"the room {quote(other)} is out of use")
            return None
        if kind is Kind.ADJACENCY and self._lacks_neighbours:
            table.warn(row, _NO_NEIGHBOURS)
        if kind.operands.target is Operand.ENTITY and other in ("", who):
            if who in self._people:
                table.warn(row, f"{quote(who)} is in both columns of the wish", "itself")
            elif len(self._building.members[who]) == 1:
                table.warn(row, f"this asks nothing, as {quote(who)} has one member", "lone")
        return Wish(who, kind, other, must, weight, table.sheet.place(row.number))

    def _other(self, row: Row, kind: Kind, who: str | None) -> str | None:
        target, cell, word = kind.operands.target, row.cell("with"), quote(WISH_WORDS[kind])
        if target and (not says_nothing(cell) or self._lookups[target].exact(cell.text)):
            return self._name(row, "with", target)
        if not says_nothing(cell):
            cause = f"{word} takes nothing in the column 'with', but it has {quote(cell.text)}"
        elif target is Operand.ROOM:
            cause = f"{word} needs a room in the column 'with'"
        elif target and who in self._people:
            cause = f"{word} needs a person or group in the column 'with'"
        else:
            return ""
        self._table.fault(row, "with", cause)
        return None

    def _name(self, row: Row, column: str, operand: Operand) -> str | None:
        """The room, or else the person or group, in a cell. It is None after a fault."""
        cell, lookup = row.cell(column), self._lookups[operand]
        is_room = operand is Operand.ROOM
        others = self._lookups[Operand.ENTITY if is_room else Operand.ROOM]
        if not cell.text:
            cause = f"the {lookup.noun} is missing"
        elif lookup.is_complete and others.exact(cell.text) and not lookup.candidates(cell):
            cause = f"{quote(cell.text)} is a {others.noun}, but this wish needs a {lookup.noun}"
        else:
            name = lookup.find(self._table, row, column, cell)
            if is_room or name is None:
                return name
            if name in self._people and folded(name) in self._groups:
                cause = f"{quote(name)} is both a person and a group; rename one of them"
            elif name in self._people or name in self._building.members:
                return name
            else:  # a group whose members' rows are all faulty
                return None
        self._table.fault(row, column, cause)
        return None

    def _cost(self, cell: Cell) -> int:
        return round(self._weights.number(cell, MAX_WEIGHT) * COST_SCALE)

    def _constraints_of(self, wish: Wish) -> int:
        """How many `instance_of` will make, worked out without making them."""
        subject, target = wish.kind.operands
        if subject is Operand.ROOM:
            return wish.who not in self._out_of_use
        who = self._building.named(wish.who)
        if target is not Operand.ENTITY:
            return 0 if wish.other in self._out_of_use else len(who)
        if wish.other in ("", wish.who) and wish.who not in self._people:
            return len(who) - 1 if wish.kind in GATHERING else len(who) * (len(who) - 1) // 2
        others = self._building.named(wish.other)
        is_own_group = who[0].group == wish.other or others[0].group == wish.who
        return len(who) * len(others) - is_own_group


def _kind(cell: Cell) -> Kind:
    if (kind := KIND_OF_WISH.get(word_key(cell.text))) is not None:
        return kind
    if not cell.text:
        raise ValueError("the wish is missing")
    hint = _WISH_SUGGESTIONS.hint(cell.text) or f"; choose from {', '.join(WISH_WORDS.values())}"
    raise ValueError(f"{quote(cell.text)} is not a wish{hint}")
