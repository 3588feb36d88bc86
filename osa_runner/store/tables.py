"""The models' tables, for statements that need no objects."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, bindparam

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


def among(column: ColumnElement[Any], numbers: Iterable[int]) -> ColumnElement[bool]:
    """`column IN (...)` for any count of whole numbers; drivers limit bound parameters."""
    values = [int(number) for number in numbers]
    return column.in_(bindparam(None, values, column.type, expanding=True, literal_execute=True))


def with_seeds(seeds: Ints) -> ColumnElement[bool]:
    """Runs with one of these seeds, which are ascending and distinct."""
    first, last = int(seeds[0]), int(seeds[-1])
    if last - first + 1 == len(seeds):
        return runs.c.seed.between(first, last)
    return among(runs.c.seed, seeds.tolist())


def in_cell(cell: tuple[int, int]) -> tuple[ColumnElement[bool], ColumnElement[bool]]:
    """Runs of this instance and configuration."""
    return runs.c.instance_id == cell[0], runs.c.configuration_id == cell[1]
