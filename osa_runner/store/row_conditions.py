"""Conditions on row ids and seeds, for any number of them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from sqlalchemy import ColumnElement, Table, and_, bindparam

from osa_runner.problem.instance import Ints
from osa_runner.store.models import runs

CellKey = tuple[int, int]
"""The row ids of an instance and a configuration."""


def among(column: ColumnElement[Any], numbers: Iterable[int]) -> ColumnElement[bool]:
    """`column IN (...)` for any count of whole numbers; drivers limit bound parameters."""
    values = [int(number) for number in numbers]
    return column.in_(bindparam(None, values, column.type, expanding=True, literal_execute=True))


def with_seeds(seeds: Ints) -> ColumnElement[bool]:
    """Runs with one of these seeds, which are ascending and distinct."""
    if len(seeds) and seeds[-1] - seeds[0] + 1 == len(seeds):
        return runs.c.seed.between(int(seeds[0]), int(seeds[-1]))
    return among(runs.c.seed, seeds.tolist())


def in_cell(cell: CellKey) -> tuple[ColumnElement[bool], ColumnElement[bool]]:
    """Runs of this instance and configuration."""
    return runs.c.instance_id == cell[0], runs.c.configuration_id == cell[1]


def in_cells(cells: Collection[CellKey], table: Table = runs) -> ColumnElement[bool]:
    """Rows of any of these cells."""
    instances, configurations = {row for row, _ in cells}, {row for _, row in cells}
    tests = [among(table.c.instance_id, instances), among(table.c.configuration_id, configurations)]
    if len(set(cells)) < len(instances) * len(configurations):  # Each pair is tested as one number.
        pair = table.c.instance_id * 2**32 + table.c.configuration_id
        tests.append(among(pair, (i * 2**32 + c for i, c in cells)))
    return and_(*tests)
