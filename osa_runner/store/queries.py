"""Reading runs and campaigns."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Row, case, func, select

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Ints
from osa_runner.problem.limits import MAX_ID
from osa_runner.store import tables
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters
from osa_runner.store.ordering import run_order
from osa_runner.store.records import FAILED, OPTIMAL, RESULT_COLUMNS
from osa_runner.store.tables import among, members, runs

RUN_COLUMNS = (
    *("id", "instance", "algorithm", "params", "seed"),
    *RESULT_COLUMNS,
    *("optimal", "gap"),
    *("iteration_limit", "time_limit", "weights", "revision", "origin", "start", "source"),
    *("instance_digest", "host"),
)
_CHUNK = 20_000
_KEYS = (runs.c.id, runs.c.instance_id, runs.c.configuration_id, runs.c.environment_id, runs.c.seed)
RUN_FIELDS = (*_KEYS, *(runs.c[name] for name in RESULT_COLUMNS))


def run_fields(
    directory: Directory, filters: Filters, sort: str | None = None, limit: int | None = None
) -> Iterator[Row[Any]]:
    """The `RUN_FIELDS` of each run, streamed."""
    if limit is not None and not 0 <= limit <= MAX_ID:
        raise OsaError(f"the limit must be from 0 to 2^53, not {limit}")
    query = select(*RUN_FIELDS).where(*filters.conditions(directory))
    query = query.order_by(*run_order(directory, sort)).limit(limit)
    return iter(directory.connection.execute(query.execution_options(yield_per=_CHUNK)))


def run_row(directory: Directory, fields: Sequence[Any]) -> dict[str, Any]:
    """The `RUN_COLUMNS` of a row that begins with `RUN_FIELDS`."""
    run, instance, configuration, environment, seed, *values = fields
    row: dict[str, Any] = dict.fromkeys(RUN_COLUMNS)
    row.update(zip(RESULT_COLUMNS, values, strict=False))
    try:
        row.update(directory.described[configuration])
        stored = directory.instances[instance]
        row["host"] = directory.environments[environment].get("host")
    except KeyError:
        raise OsaError(f"run {run} is damaged: it refers to a row that is gone") from None
    row.update(id=run, instance=stored.label, instance_digest=stored.digest[:16], seed=seed)
    row["finished_at"] = f"{row['finished_at'].isoformat()}Z"
    if row["lower_bound"] is not None or row["proof"]:
        row["optimal"] = row["proof"] == OPTIMAL
        if row["feasible"]:
            row["gap"] = round(row["penalty"] - row["lower_bound"], 6)
    return row


def cell_sizes(directory: Directory, filters: Filters) -> list[dict[str, Any]]:
    """Each cell that has chosen runs: its `instance`, settings, their `key`, and its `runs`."""
    key = runs.c.instance_id, runs.c.configuration_id
    query = select(*key, func.count()).where(*filters.conditions(directory)).group_by(*key)
    return [
        directory.described[settings]
        | {"instance": directory.instances[instance].label, "runs": count, "key": settings}
        for instance, settings, count in directory.connection.execute(query)
        if instance in directory.instances and settings in directory.described  # else, damaged
    ]


def count_runs(directory: Directory, filters: Filters) -> int:
    """How many runs pass the filters."""
    query = select(func.count()).select_from(runs).where(*filters.conditions(directory))
    return directory.connection.execute(query).scalar_one()


def measures(directory: Directory, filters: Filters, names: Sequence[str]) -> dict[str, Any]:
    """Numeric columns as float arrays (null is NaN), with the run's key and `failed`."""
    columns: dict[str, ColumnElement[Any]] = {column.name: column for column in _KEYS}
    columns |= {"failed": runs.c.status == FAILED} | {name: runs.c[name] for name in names}
    query = select(*columns.values()).where(*filters.conditions(directory))
    result = directory.connection.execute(query)
    chunks = [np.empty((0, len(columns)))]
    # Straight from the driver: building a million Row objects would take most of the time.
    while rows := result.cursor.fetchmany(_CHUNK):
        chunks.append(np.array(rows, dtype=np.float64))
    result.close()
    return {name: np.concatenate([c[:, i] for c in chunks]) for i, name in enumerate(columns)}


def stored_seeds(directory: Directory, cell: tuple[int, int]) -> tuple[Ints, Ints]:
    """The seeds of a cell's finished runs, and of its failed ones."""
    query = select(runs.c.seed, runs.c.status == FAILED).where(*tables.in_cell(cell))
    with directory.connection.execute(query) as result:
        seeds, failed = np.array(result.cursor.fetchall(), np.int64).reshape(-1, 2).T
    return seeds[failed == 0], seeds[failed == 1]


CAMPAIGN_COLUMNS = (
    *("name", "instances", "configurations", "runs", "feasible_runs", "failed", "seconds"),
    "created_at",
)


def campaign_rows(directory: Directory) -> list[dict[str, Any]]:
    """A dict of `CAMPAIGN_COLUMNS` for each campaign, the oldest first."""
    campaigns = tables.campaigns
    query = (
        select(
            campaigns.c.name,
            func.count(runs.c.instance_id.distinct()),
            func.count(runs.c.configuration_id.distinct()),
            func.count(runs.c.id),
            func.count(case((runs.c.feasible, 1))),
            func.count(case((runs.c.status == FAILED, 1))),
            func.coalesce(func.sum(runs.c.seconds), 0.0),
            campaigns.c.created_at,
        )
        .select_from(campaigns.outerjoin(members).outerjoin(runs))
        .group_by(campaigns.c.id)
        .order_by(campaigns.c.id)
    )
    return [
        dict(zip(CAMPAIGN_COLUMNS, [*row[:-1], f"{row[-1].isoformat()}Z"], strict=True))
        for row in directory.connection.execute(query)
    ]


def campaign_specs(directory: Directory, filters: Filters) -> list[dict[str, Any]]:
    """Every spec under which a campaign that holds any of these runs was launched."""
    holding = select(members.c.campaign_id).join(runs).where(*filters.conditions(directory))
    specs = tables.specs.c
    query = select(specs.spec).where(specs.campaign_id.in_(holding))
    if filters.campaign:
        query = query.where(among(specs.campaign_id, filters.campaigns(directory)))
    query = query.order_by(specs.campaign_id, specs.launched_at)
    return [json.loads(text) for text in directory.connection.scalars(query)]


def failures(directory: Directory, filters: Filters, limit: int) -> list[dict[str, Any]]:
    """The first failed runs, each with its `error`."""
    query = select(*RUN_FIELDS, tables.details.c.error).join(tables.details)
    query = query.where(runs.c.status == FAILED, *filters.conditions(directory))
    rows = directory.connection.execute(query.order_by(runs.c.id).limit(limit))
    return [run_row(directory, row) | {"error": row.error} for row in rows]
