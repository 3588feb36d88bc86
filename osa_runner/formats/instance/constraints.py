"""The CONSTRAINTS section of an instance file."""

from __future__ import annotations

from array import array
from dataclasses import dataclass

import numpy as np

from osa_runner.formats.instance.counts import Tally
from osa_runner.formats.instance.layout import Layout
from osa_runner.formats.instance.titles import COLUMNS
from osa_runner.formats.numerals import whole
from osa_runner.formats.rows import quote
from osa_runner.problem.constraints import ENTITY_TARGET, ROOM_TARGET, Kind
from osa_runner.problem.instance import Ints

_UNUSED, _ONE_OF = -1, 2
_KINDS = {int(kind): kind for kind in Kind}
_FLAGS = {"0": 0, "1": 1, "false": 0, "true": 1, "soft": 0, "hard": 1}

Index = dict[int, int] | None
"""The index of each id. None where a fault leaves the ids in doubt: then any id passes."""


@dataclass(frozen=True)
class Constraints:
    """What the section holds."""

    columns: Ints
    """Five rows: ids, codes, hardness, subjects and targets, sorted by id."""
    tallies: dict[str, Tally]
    """The numbers of all, of hard and of soft constraints, under the header's names for them."""
    warnings: list[str]


def read_constraints(layout: Layout, entities: Index, rooms: Index) -> Constraints:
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
            code = whole(row[1], "code", signed=True)
            if code == _UNUSED:
                numbers = [whole(cell, "a cell of an unused row", signed=True) for cell in row]
                unused_flags.append(numbers[2] if len(row) > 2 else None)
                unused_ids.append(numbers[0])
                continue
            kind = _kind(code)
            if len(row) < 4 or (len(row) == 4 and kind in (*ROOM_TARGET, *ENTITY_TARGET)):
                raise ValueError(f"expected '{COLUMNS['constraints']}', found {quote(line)}")
            id_ = whole(row[0], "constraint id")
            if line_of.setdefault(id_, number) != number:
                raise ValueError(f"constraint {id_} is repeated from line {line_of[id_]}")
            subject, target = _ends(kind, row, entities, rooms)
            values.extend((id_, code, _hard(row[2]), subject, target))
        except ValueError as error:
            layout.refuse_row("constraints", number, str(error))
            break
        if subject == target and kind in ENTITY_TARGET:
            reflexive.append(number)
    table = np.array(values, np.int64).reshape(-1, 5)
    hard, unused_hard = int(table[:, 2].sum()), unused_flags.count(1)
    tallies = {
        "constraints": Tally(len(table), len(unused_flags), [*line_of, *unused_ids]),
        "hard constraints": Tally(hard, unused_hard),
        "soft constraints": Tally(len(table) - hard, len(unused_flags) - unused_hard),
    }
    warnings = []
    if reflexive:
        warnings.append(
            f"{layout.source}, line {reflexive[0]}: the constraint joins an entity to itself, so "
            f"it always holds or never does (such constraints in this file: {len(reflexive)})"
        )
    return Constraints(np.ascontiguousarray(table[np.argsort(table[:, 0])].T), tallies, warnings)


def _kind(code: int) -> Kind:
    if code == _ONE_OF:
        raise ValueError("code 2 (one-of) is reserved and has no definition")
    if code not in _KINDS:
        raise ValueError(f"unknown code {code}: the codes are 0, 1 and 3 to 9")
    return _KINDS[code]


def _hard(cell: str) -> int:
    flag = _FLAGS.get(cell.lower())
    if flag is None:
        flag = whole(cell, "hard", signed=True)
    if flag not in (0, 1):
        raise ValueError(f"hard must be 1 or 0, not {quote(cell)}")
    return flag


def _ends(kind: Kind, row: list[str], entities: Index, rooms: Index) -> tuple[int, int]:
    """The indices of a constraint's subject and target."""
    if kind is Kind.CAPACITY:
        subject = _index(row[3], "subject", rooms, "room")
    else:
        subject = _index(row[3], "subject", entities, "entity")
    if kind in ENTITY_TARGET:
        return subject, _index(row[4], "target", entities, "entity")
    if kind in ROOM_TARGET:
        return subject, _index(row[4], "target", rooms, "room")
    if len(row) == 5 and whole(row[4], "target", signed=True) != -1:
        raise ValueError(f"a {kind.key} constraint's target must be -1, not {quote(row[4])}")
    return subject, -1


def _index(cell: str, what: str, index_of: Index, noun: str) -> int:
    id_ = whole(cell, what, signed=True)
    if index_of is None:
        return id_
    if id_ not in index_of:
        raise ValueError(f"unknown {noun} {id_} as the {what}")
    return index_of[id_]
