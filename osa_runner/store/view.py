"""A database that is open for queries. The small tables that runs refer to are read only once."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row, exists, func, select

from osa_runner.errors import OsaError, warn
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance, Ints, full_name
from osa_runner.store import database, models
from osa_runner.store.backends.location import Db
from osa_runner.store.launches import Launch, read_launches
from osa_runner.store.records import Configuration
from osa_runner.store.row_conditions import CellKey
from osa_runner.store.run_ids import ids_of_campaign
from osa_runner.store.run_row import Settings
from osa_runner.store.settings import setting_values
from osa_runner.store.superseded import find_superseded, has_several_versions

_MANY_DIGITS = re.compile(r"[0-9][0-9.]{11}")


@dataclass(frozen=True)
class StoredInstance:
    """An instance's names and size."""

    label: str
    """Its name, or `name@digest` where different instances have that name."""
    digest: str
    names: tuple[str, ...]
    """Those under which it was run, the first one first."""
    entities: int
    rooms: int


class DatabaseView:
    """Instances, configurations, environments and campaigns by row id."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._parsed: dict[int, Instance] = {}
        self._run_counts: dict[int, int] = {}
        self._run_ids: dict[int, Ints] = {}

    @cached_property
    def instances(self) -> dict[int, StoredInstance]:
        """Each instance's names."""
        names: dict[int, list[str]] = {}
        for instance, name in self.connection.execute(select(models.instance_names)):
            names.setdefault(instance, []).append(name)
        found, c = {}, models.instances.c
        with_runs = select(c.id).where(exists().where(models.runs.c.instance_id == c.id))
        in_use = self.connection.scalars(with_runs)
        uses = Counter(name for row in in_use for name in names.get(row, []))
        for row, name, digest, *size in self.connection.execute(
            select(c.id, c.name, c.digest, c.entities, c.rooms)
        ):
            label = full_name(name, digest) if uses[name] > 1 else name
            others = [other for other in names.get(row, []) if other != name]
            found[row] = StoredInstance(label, digest, (name, *others), *size)
        return found

    @cached_property
    def configurations(self) -> dict[int, Configuration]:
        """Each configuration."""
        rows = self.connection.execute(select(models.configurations))
        return {row.id: _configuration(row) for row in rows}

    @cached_property
    def environment_texts(self) -> dict[int, str]:
        """Each machine and its software, as stored."""
        return {r.id: r.description for r in self.connection.execute(select(models.environments))}

    @cached_property
    def environments(self) -> dict[int, dict[str, Any]]:
        """The same, decoded."""
        return {row: json.loads(text) for row, text in self.environment_texts.items()}

    @cached_property
    def campaigns(self) -> dict[int, str]:
        """Each campaign's name."""
        return {row.id: row.name for row in self.connection.execute(select(models.campaigns))}

    @cached_property
    def settings(self) -> dict[int, Settings]:
        """Each configuration under the keys that commands print."""
        settings = {row: found.settings for row, found in self.configurations.items()}
        for row in self._superseded():
            settings[row]["superseded"] = True
        return settings

    @cached_property
    def launches(self) -> list[Launch]:
        """Every launch of every campaign, the oldest first."""
        return read_launches(self.connection)

    @cached_property
    def latest_launches(self) -> dict[int, Launch]:
        """By campaign. One that only an older release has launched, or an import, has none."""
        return {launch.campaign: launch for launch in self.launches if launch.cells}

    @cached_property
    def spec_counts(self) -> Counter[int]:
        """In how many different ways each campaign was asked for."""
        return Counter(self.connection.scalars(select(models.specs.c.campaign_id)))

    @cached_property
    def setting_values(self) -> dict[int, dict[str, Any]]:
        """Each configuration's settings by the names that filters use, with all of its weights."""
        return {
            row: setting_values({**found.settings, "weights": vars(found.weights)})
            for row, found in self.configurations.items()
        }

    @cached_property
    def cells_with_runs(self) -> list[CellKey]:
        """All of them, apart from those of damaged runs."""
        cells = select(models.runs.c.instance_id, models.runs.c.configuration_id).distinct()
        found = self.connection.execute(cells).all()
        return [(i, c) for i, c in found if i in self.instances and c in self.configurations]

    def configurations_in_use(self) -> set[int]:
        """The row ids of those that have runs, or that a launch plans."""
        rows = {row for _, row in self.cells_with_runs}
        return rows | {row for launch in self.launches for _, row in launch.cells}

    def _superseded(self) -> set[int]:
        """A version whose runs and launches have all been deleted supersedes nothing."""
        if not has_several_versions(self.configurations):
            return set()
        in_use = self.configurations_in_use()
        used = {row: found for row, found in self.configurations.items() if row in in_use}
        return find_superseded(used, self.launches)

    def run_count(self, campaign: int | None = None) -> int:
        """How many runs a campaign has, or else the whole database."""
        if campaign is None:
            every = select(func.count()).select_from(models.runs)
            return self.connection.execute(every).scalar_one()
        if campaign not in self._run_counts:
            own = select(func.count()).where(models.members.c.campaign_id == campaign)
            self._run_counts[campaign] = self.connection.execute(own).scalar_one()
        return self._run_counts[campaign]

    def run_ids(self, campaign: int) -> Ints:
        """Those of a campaign's runs, in any order."""
        if campaign not in self._run_ids:
            count = self.run_count(campaign)
            self._run_ids[campaign] = ids_of_campaign(self.connection, campaign, count)
        return self._run_ids[campaign]

    def intact(self, configuration: int) -> bool:
        """Whether a configuration still has the digest that it was stored under."""
        return self._by_digest.get(self.configurations[configuration].digest) == configuration

    def cell_key(self, instance: Instance, configuration: Configuration) -> tuple[int, int] | None:
        """The row ids of an instance and a configuration, if both are stored."""
        rows = self._by_digest
        if instance.digest in rows and configuration.digest in rows:
            return rows[instance.digest], rows[configuration.digest]
        return None

    def as_stored(self, configuration: Configuration) -> Configuration:
        """Itself, unless it is stored only with floating-point noise in its settings."""
        twin = self._noisy.get(configuration.digest)
        if twin is None or configuration.digest in self._by_digest:
            return configuration
        warn(
            f"stored runs of {twin.algorithm} have floating-point noise in their settings; "
            "they are taken for the runs that were asked for, and keep their settings"
        )
        return replace(configuration, params=twin.params, time_limit=twin.time_limit)

    @cached_property
    def _noisy(self) -> dict[str, Configuration]:
        """The configurations that have such noise, by the digest that they would have without."""
        rows = self.connection.execute(select(models.configurations))
        long = (row for row in rows if _MANY_DIGITS.search(f"{row.params} {row.time_limit}"))
        found = ((stored.without_noise, stored) for stored in map(_configuration, long))
        return {clean.digest: stored for clean, stored in found if clean != stored}

    @cached_property
    def _by_digest(self) -> dict[str, int]:
        return {
            row.digest: row.id
            for table in (models.instances, models.configurations)
            for row in self.connection.execute(select(table.c.id, table.c.digest))
        }

    def instance(self, row: int) -> Instance:
        """An instance's content."""
        if row not in self._parsed:
            c, label = models.instances.c, self.instances[row].label
            text = self.connection.execute(select(c.text).where(c.id == row)).scalar_one()
            instance = parse_instance(text, label, f"stored instance {label}")
            if instance.digest != self.instances[row].digest:
                raise OsaError(f"stored instance {label} has been changed")
            self._parsed[row] = instance
        return self._parsed[row]

    def instance_to_store(self, row: int) -> Instance:
        """The same under its first name. A label that ends in a digest must not become a name."""
        return replace(self.instance(row), name=self.instances[row].names[0])


@contextmanager
def open_view(db: Db) -> Iterator[DatabaseView]:
    """Open a database for queries, which all see it as it is at the first of them."""
    with database.reading(db) as connection:
        yield DatabaseView(connection)


def _configuration(row: Row[Any]) -> Configuration:
    try:
        return Configuration(
            algorithm=row.algorithm,
            revision=row.revision,
            params=dict(json.loads(row.params)),
            weights=Weights.of(json.loads(row.weights)),
            iteration_limit=row.iteration_limit,
            time_limit=row.time_limit,
            start=json.loads(row.start or "null"),
            source=json.loads(row.source or "null"),
            label=row.label,
        )
    except (ValueError, TypeError, OsaError) as error:
        raise OsaError(f"stored configuration {row.id} is damaged: {error}") from None
