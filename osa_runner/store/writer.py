"""Storing runs. One process of a campaign writes, in short transactions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from sqlalchemy import Connection, Table, delete, insert, literal, select
from sqlalchemy.dialects import postgresql, sqlite

from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.instance_writer import instance_text
from osa_runner.store import tables
from osa_runner.store.records import (
    DETAIL_COLUMNS,
    FAILED,
    RESULT_COLUMNS,
    Configuration,
    Result,
    canonical,
    digest_of,
    now,
)
from osa_runner.store.tables import details, members, runs, with_seeds

CellKey = tuple[int, int]
"""The row ids of an instance and a configuration."""

_KEY = (runs.c.instance_id, runs.c.configuration_id, runs.c.seed)


class Writer:
    """Adds to a database. Other processes may be adding the same things at the same time."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._environments: dict[str, int] = {}

    def register(
        self, cells: Iterable[tuple[Instance, Configuration]], twins: Iterable[Instance] = ()
    ) -> list[CellKey]:
        """Store the instances and configurations that are new, and further names of instances."""
        instances: dict[int, int] = {}
        configurations: dict[str, int] = {}
        keys = []
        with self.connection.begin():
            for instance, configuration in cells:
                if id(instance) not in instances:
                    instances[id(instance)] = self._instance(instance)
                if configuration.digest not in configurations:
                    configurations[configuration.digest] = self._configuration(configuration)
                keys.append((instances[id(instance)], configurations[configuration.digest]))
            for twin in twins:
                self._instance(twin)
        return keys

    def launch(self, name: str, spec: Mapping[str, Any] | None) -> int:
        """The id of the campaign of that name, which remembers this spec."""
        with self.connection.begin():
            campaign = self._row_id(tables.campaigns, "name", name=name, created_at=now())
            if spec is None:
                return campaign
            row = {"digest": digest_of(spec), "launched_at": now(), "spec": canonical(spec)}
            self.connection.execute(self.insert_new(tables.specs), row | {"campaign_id": campaign})
        return campaign

    def adopt(self, campaign: int, cells: Sequence[CellKey], seeds: Ints) -> None:
        """Make the stored runs of these cells and seeds members of the campaign."""
        for start in range(0, len(cells), 50):
            with self.connection.begin():
                for cell in cells[start : start + 50]:
                    self._adopt(campaign, cell, seeds)

    def store(self, campaign: int, results: Sequence[tuple[CellKey, Result]]) -> None:
        """Commit results. One that is stored already stays as it is, unless it had failed."""
        with self.connection.begin():
            environments = dict(self._environments)
            for text in {result.environment for _, result in results} - environments.keys():
                environments[text] = self._row_id(
                    tables.environments, "description", description=text
                )
            waiting = {(*cell, result.seed): result for cell, result in results}
            self._insert(campaign, waiting, environments)
            for key, result in waiting.items():
                self._replace_if_failed(key, result, environments)
                self._adopt(campaign, key[:2], np.array([key[2]]))
        self._environments = environments

    def insert_new(self, table: Table) -> postgresql.Insert | sqlite.Insert:
        """An insert that skips rows which are there already."""
        if self.connection.dialect.name == "postgresql":
            return postgresql.insert(table).on_conflict_do_nothing()
        return sqlite.insert(table).on_conflict_do_nothing()

    def _insert(
        self, campaign: int, waiting: dict[tuple[int, int, int], Result], places: dict[str, int]
    ) -> None:
        """Insert the results, and leave in `waiting` those whose key is taken."""
        rows = [_run_row(key, result, places) for key, result in waiting.items()]
        added = self.connection.execute(self.insert_new(runs).returning(runs.c.id, *_KEY), rows)
        new = [(run, waiting.pop((i, c, seed))) for run, i, c, seed in added.all()]
        if new:
            self.connection.execute(insert(details), [_detail_row(*pair) for pair in new])
            links = [{"campaign_id": campaign, "run_id": run} for run, _ in new]
            self.connection.execute(insert(members), links)

    def _replace_if_failed(
        self, key: tuple[int, int, int], result: Result, places: dict[str, int]
    ) -> None:
        """A retried run takes the failed one's place, with its id and its campaigns."""
        same = [column == value for column, value in zip(_KEY, key, strict=True)]
        change = runs.update().where(*same, runs.c.status == FAILED).returning(runs.c.id)
        run = self.connection.scalar(change.values(_run_row(key, result, places)))
        if run is not None:
            self.connection.execute(delete(details).where(details.c.run_id == run))
            self.connection.execute(insert(details), _detail_row(run, result))

    def _adopt(self, campaign: int, cell: CellKey, seeds: Ints) -> None:
        wanted = select(literal(campaign), runs.c.id).where(
            runs.c.instance_id == cell[0],
            runs.c.configuration_id == cell[1],
            with_seeds(seeds),
        )
        adding = self.insert_new(members).from_select(["campaign_id", "run_id"], wanted)
        self.connection.execute(adding)

    def _instance(self, instance: Instance) -> int:
        row = self._row_id(
            tables.instances,
            "digest",
            digest=instance.digest,
            name=instance.name,
            entities=instance.entities,
            rooms=instance.rooms,
            text=instance_text(instance),
        )
        name = {"instance_id": row, "name": instance.name}
        self.connection.execute(self.insert_new(tables.instance_names), name)
        return row

    def _configuration(self, configuration: Configuration) -> int:
        row = asdict(configuration) | {"digest": configuration.digest}
        for name in ("params", "weights", "start", "source"):
            row[name] = None if row[name] is None else canonical(row[name])
        return self._row_id(tables.configurations, "digest", **row)

    def _row_id(self, table: Table, key: str, /, **row: Any) -> int:
        """The id of the row with this value in its `key` column, inserted if need be."""
        find = select(table.c.id).where(table.c[key] == row[key])
        if (found := self.connection.scalar(find)) is None:
            self.connection.execute(self.insert_new(table), row)
            found = self.connection.execute(find).scalar_one()
        return int(found)


def _run_row(key: tuple[int, int, int], result: Result, places: dict[str, int]) -> dict[str, Any]:
    row = {name: result.values[name] for name in RESULT_COLUMNS}
    row["instance_id"], row["configuration_id"], row["seed"] = key
    row["environment_id"] = places[result.environment]
    return row


def _detail_row(run: int, result: Result) -> dict[str, Any]:
    return {name: result.values[name] for name in DETAIL_COLUMNS} | {"run_id": run}
