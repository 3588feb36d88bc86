"""The CONSTRAINTS section of an instance file."""

from __future__ import annotations

from array import array
from dataclasses import dataclass
from typing import assert_never

import numpy as np

from osa_runner.formats.instance.counts import RowCount
from osa_runner.formats.instance.layout import InstanceLayout
from osa_runner.formats.instance.titles import COLUMNS
from osa_runner.formats.numerals import parse_integer
from osa_runner.formats.rows import quote
from osa_runner.problem.constraints import ENTITY_TARGET, Kind, Operand
from osa_runner.problem.instance import Ints

_UNUSED, _ONE_OF = -1, 2
_KINDS = {int(kind): kind for kind in Kind}
_OPERANDS = {kind: kind.operands for kind in Kind}
_FLAGS = {"0": 0, "1": 1, "false": 0, "true": 1, "soft": 0, "hard": 1}

Index = dict[int, int] | None
"""The index of each id. It is None if a fault leaves the ids in doubt; any id is then accepted."""


@dataclass(frozen=True)
class Constraints:
    """The parsed CONSTRAINTS section."""

    columns: Ints
    """Five rows: ids, codes, hardness, subjects and targets, sorted by id."""
    row_counts: dict[str, RowCount]
    """The numbers of all, of hard and of soft constraints, under the header's names for them."""
    warnings: list[str]


def read_constraints(layout: InstanceLayout, entities: Index, rooms: Index) -> Constraints:
    """The constraints up to the first faulty row, which is noted in `layout`."""
    values = array("q")
    line_of: dict[int, int] = {}
    unused_flags: list[int | None] = []
    unused_ids: list[int] = []
    reflexive: list[int] = []
    for number, line, row in layout.rows("constraints"):
        try:
            if not 2 <= len(row) <= 5:
                raise ValueError(f"expected '{COLUMNS['constraints']}', found {quote(line)}")
            code = parse_integer(row[1], "code", signed=True)
            if code == _UNUSED:
                numbers = [
                    parse_integer(cell, "a cell of an unused row", signed=True) for cell in row
                ]
                unused_flags.append(numbers[2] if len(row) > 2 else None)
                unused_ids.append(numbers[0])
                continue
            kind = _kind(code)
            if len(row) < 4 or (len(row) == 4 and _OPERANDS[kind].target is not None):
                raise ValueError(f"expected '{COLUMNS['constraints']}', found {quote(line)}")
            id_ = parse_integer(row[0], "constraint id")
            if line_of.setdefault(id_, number) != number:
                raise ValueError(f"constraint {id_} is repeated from line {line_of[id_]}")
            subject, target = _operands(kind, row, entities, rooms)
            values.extend((id_, code, _hard(row[2]), subject, target))
        except ValueError as error:
            layout.refuse_row("constraints", number, str(error))
            break
        if subject == target and kind in ENTITY_TARGET:
            reflexive.append(number)
    table = np.array(values, np.int64).reshape(-1, 5)
    hard, unused_hard = int(table[:, 2].sum()), unused_flags.count(1)
    row_counts = {
        "constraints": RowCount(len(table), len(unused_flags), [*line_of, *unused_ids]),
        "hard constraints": RowCount(hard, unused_hard),
        "soft constraints": RowCount(len(table) - hard, len(unused_flags) - unused_hard),
    }
    warnings = []
    if reflexive:
        warnings.append(
            f"{layout.source}, line {reflexive[0]}: the constraint joins an entity to itself, so "
            f"it always holds or never does (such constraints in this file: {len(reflexive)})"
        )
    return Constraints(np.ascontiguousarray(table[np.argsort(table[:, 0])].T), row_counts, warnings)


def _kind(code: int) -> Kind:
    if code == _ONE_OF:
        raise ValueError("code 2 (one-of) is reserved and has no definition")
    if code not in _KINDS:
        raise ValueError(f"unknown code {code}: the codes are 0, 1 and 3 to {max(Kind):d}")
    return _KINDS[code]


def _hard(cell: str) -> int:
    flag = _FLAGS.get(cell.lower())
    if flag is None:
        flag = parse_integer(cell, "hard", signed=True)
    if flag not in (0, 1):
        raise ValueError(f"hard must be 1 or 0, not {quote(cell)}")
    return flag


def _operands(kind: Kind, row: list[str], entities: Index, rooms: Index) -> tuple[int, int]:
    """The indices of a constraint's subject and target."""

    def index(operand: Operand, cell: str, what: str) -> int:
        match operand:
            case Operand.ENTITY:
                return _index(cell, what, entities, "entity")
            case Operand.ROOM:
                return _index(cell, what, rooms, "room")
            case _:
                assert_never(operand)

    operands = _OPERANDS[kind]
    subject = index(operands.subject, row[3], "subject")
    if operands.target is not None:
        return subject, index(operands.target, row[4], "target")
    if len(row) == 5 and parse_integer(row[4], "target", signed=True) != -1:
        raise ValueError(f"a {kind.key} constraint's target must be -1, not {quote(row[4])}")
    return subject, -1


def _index(cell: str, what: str, index_of: Index, noun: str) -> int:
    id_ = parse_integer(cell, what, signed=True)
    if index_of is None:
        return id_
    if id_ not in index_of:
        raise ValueError(f"unknown {noun} {id_} as the {what}")
    return index_of[id_]
