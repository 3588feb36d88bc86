"""The models' tables, for statements that need no objects."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from sqlalchemy import ColumnElement, Table, and_, bindparam

from osa_runner.problem.instance import Ints
from osa_runner.store.models import Base

_tables = Base.metadata.tables
instances = _tables["instances"]
instance_names = _tables["instance_names"]
configurations = _tables["configurations"]
environments = _tables["environments"]
runs = _tables["runs"]
details = _tables["run_details"]
campaigns = _tables["campaigns"]
specs = _tables["campaign_specs"]
members = _tables["campaign_runs"]
launches = _tables["launches"]
launch_cells = _tables["launch_cells"]
code_files = _tables["code_files"]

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
    """Rows of any of these cells. Each pair of ids is tested as one number."""
    pair = table.c.instance_id * 2**32 + table.c.configuration_id
    return and_(
        among(table.c.instance_id, {instance for instance, _ in cells}),
        among(table.c.configuration_id, {configuration for _, configuration in cells}),
        among(pair, (instance * 2**32 + configuration for instance, configuration in cells)),
    )
