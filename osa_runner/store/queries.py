"""Reading runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from sqlalchemy import ColumnElement, Row, func, select

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Ints
from osa_runner.problem.limits import MAX_ID
from osa_runner.store import models
from osa_runner.store.filters import Filters
from osa_runner.store.models import runs
from osa_runner.store.ordering import sort_keys
from osa_runner.store.records import FAILED, OPTIMAL
from osa_runner.store.row_conditions import CellKey, in_cell
from osa_runner.store.run_ids import read_ids
from osa_runner.store.run_row import (
    RESULT_COLUMNS,
    RUN_COLUMNS,
    CellSettings,
    RunRow,
)
from osa_runner.store.selection import conditions
from osa_runner.store.view import DatabaseView

_BLANK_ROW = dict.fromkeys(column.name for column in RUN_COLUMNS)
_CHUNK = 20_000
_KEYS = (runs.c.id, runs.c.instance_id, runs.c.configuration_id, runs.c.environment_id, runs.c.seed)
RUN_FIELDS = (*_KEYS, *(runs.c[name] for name in RESULT_COLUMNS))


def run_fields(
    view: DatabaseView, filters: Filters, sort: str | None = None, limit: int | None = None
) -> Iterator[Row[Any]]:
    """The `RUN_FIELDS` of each run, streamed."""
    if limit is not None and not 0 <= limit <= MAX_ID:
        raise OsaError(f"the limit must be from 0 to 2^53, not {limit}")
    query = select(*RUN_FIELDS).where(*conditions(filters, view))
    query = query.order_by(*(key.ordering for key in sort_keys(view, sort))).limit(limit)
    return iter(view.connection.execute(query.execution_options(yield_per=_CHUNK)))


def run_row(view: DatabaseView, fields: Sequence[Any]) -> RunRow:
    """The run, from a row of the database that begins with `RUN_FIELDS`."""
    run, instance, configuration, environment, seed, *values = fields
    row: dict[str, Any] = _BLANK_ROW.copy()
    row.update(zip(RESULT_COLUMNS, values, strict=False))
    try:
        row.update(view.settings[configuration])
        stored = view.instances[instance]
        row["host"] = view.environments[environment].get("host")
    except KeyError:
        raise OsaError(f"run {run} is damaged: it refers to a row that is gone") from None
    row.update(id=run, instance=stored.label, instance_digest=stored.digest[:16], seed=seed)
    row["finished_at"] = f"{row['finished_at'].isoformat()}Z"
    if row["lower_bound"] is not None or row["proof"]:
        row["optimal"] = row["proof"] == OPTIMAL
        if row["feasible"]:
            row["gap"] = round(row["penalty"] - row["lower_bound"], 6)
    return cast(RunRow, row)


class CellSize(NamedTuple):
    """How many of the chosen runs one configuration has on one instance."""

    settings: CellSettings
    key: CellKey
    runs: int


def cell_sizes(view: DatabaseView, filters: Filters) -> list[CellSize]:
    """One item for each cell that has chosen runs."""
    counts = run_counts(view, filters)
    return [CellSize(own, key, counts[key]) for key, own in cell_settings(view, counts).items()]


def run_counts(view: DatabaseView, filters: Filters) -> dict[CellKey, int]:
    """How many chosen runs each cell has, if it has any."""
    return counts_by_cell(view, *conditions(filters, view))


def counts_by_cell(view: DatabaseView, *tests: ColumnElement[bool]) -> dict[CellKey, int]:
    """The same for the runs that pass these tests."""
    key = runs.c.instance_id, runs.c.configuration_id
    query = select(*key, func.count()).where(*tests).group_by(*key)
    return {(i, c): count for i, c, count in view.connection.execute(query)}


def cell_settings(view: DatabaseView, cells: Iterable[CellKey]) -> dict[CellKey, CellSettings]:
    """In the order of their keys. The cell of a damaged run is left out."""
    return {
        (i, c): {**view.settings[c], "instance": view.instances[i].label}
        for i, c in sorted(cells)
        if i in view.instances and c in view.settings
    }


def evaluated_once(view: DatabaseView, filters: Filters) -> Filters:
    """Filters for the same runs, which later queries can test without reading each run again."""
    if not filters.reads_each_run:
        return filters
    return Filters(ids=read_ids(view.connection, runs.c.id, *conditions(filters, view)))


def chosen_cells(view: DatabaseView, filters: Filters) -> dict[CellKey, CellSettings]:
    """The cells that have chosen runs."""
    return cell_settings(view, run_counts(view, evaluated_once(view, filters)))


def count_runs(view: DatabaseView, filters: Filters) -> int:
    """How many runs pass the filters."""
    query = select(func.count()).select_from(runs).where(*conditions(filters, view))
    return view.connection.execute(query).scalar_one()


def measures(view: DatabaseView, filters: Filters, names: Sequence[str]) -> dict[str, Any]:
    """Numeric columns as float arrays (null is NaN), with the run's key and `failed`."""
    columns: dict[str, ColumnElement[Any]] = {column.name: column for column in _KEYS}
    columns |= {"failed": runs.c.status == FAILED} | {name: runs.c[name] for name in names}
    query = select(*columns.values()).where(*conditions(filters, view))
    result = view.connection.execute(query)
    chunks = [np.empty((0, len(columns)))]
    # Straight from the driver: building a million Row objects would take most of the time.
    while rows := result.cursor.fetchmany(_CHUNK):
        chunks.append(np.array(rows, dtype=np.float64))
    result.close()
    return {name: np.concatenate([c[:, i] for c in chunks]) for i, name in enumerate(columns)}


def seeds_by_cell(measured: Mapping[str, Any]) -> dict[CellKey, Ints]:
    """The ascending seeds of each cell, among the runs that `measures` gave."""
    instances, configurations, seeds = (
        measured[name].astype(np.int64) for name in ("instance_id", "configuration_id", "seed")
    )
    order = np.lexsort((seeds, configurations, instances))
    pairs, firsts = np.unique(instances[order] << 32 | configurations[order], return_index=True)
    groups = np.split(seeds[order], firsts)[1:]
    return {divmod(pair, 2**32): own for pair, own in zip(pairs.tolist(), groups, strict=True)}


def stored_seeds(view: DatabaseView, cell: tuple[int, int]) -> tuple[Ints, Ints]:
    """The seeds of a cell's finished runs, and of its failed ones."""
    query = select(runs.c.seed, runs.c.status == FAILED).where(*in_cell(cell))
    with view.connection.execute(query) as result:
        seeds, failed = np.array(result.cursor.fetchall(), np.int64).reshape(-1, 2).T
    return seeds[failed == 0], seeds[failed == 1]


def failures(view: DatabaseView, filters: Filters, limit: int) -> list[tuple[RunRow, str]]:
    """The first failed runs, each with its error."""
    query = select(*RUN_FIELDS, models.details.c.error).join(models.details)
    query = query.where(runs.c.status == FAILED, *conditions(filters, view))
    rows = view.connection.execute(query.order_by(runs.c.id).limit(limit))
    return [(run_row(view, row), row.error) for row in rows]
