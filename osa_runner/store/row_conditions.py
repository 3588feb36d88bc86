"""Conditions on row ids and seeds, for any number of them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Table, bindparam, literal_column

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


def in_grid_of(cells: Collection[CellKey], table: Table = runs) -> ColumnElement[bool]:
    """Rows that have the instance of any of these cells, and the configuration of any."""
    instances, configurations = {row for row, _ in cells}, {row for _, row in cells}
    return among(table.c.instance_id, instances) & among(table.c.configuration_id, configurations)


def in_cells(cells: Collection[CellKey], table: Table = runs) -> ColumnElement[bool]:
    """Rows of any of these cells."""
    grid_size = len({row for row, _ in cells}) * len({row for _, row in cells})
    if len(set(cells)) == grid_size:
        return in_grid_of(cells, table)
    pair = table.c.instance_id * 2**32 + table.c.configuration_id  # Each is tested as one number.
    return in_grid_of(cells, table) & among(pair, (i * 2**32 + c for i, c in cells))


def step_function(key: str, values: Mapping[int, int]) -> ColumnElement[int]:
    """The value that goes with the whole number that the SQL `key` gives. There must be some.

    A row meets few comparisons however many there are. A key that is not listed gets a neighbour's.
    """
    steps: list[tuple[int, int]] = []
    for number, value in sorted(values.items()):
        if not steps or steps[-1][1] != value:
            steps.append((number, value))
    return literal_column(_bisected(key, steps))


def _bisected(key: str, steps: Sequence[tuple[int, int]]) -> str:
    if len(steps) == 1:
        return f"{steps[0][1]:d}"
    half = len(steps) // 2
    below, above = _bisected(key, steps[:half]), _bisected(key, steps[half:])
    return f"CASE WHEN {key} < {steps[half][0]:d} THEN {below} ELSE {above} END"
