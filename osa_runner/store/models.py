"""The schema. Any change here needs a new revision in `migrations/versions`.

Scores are in `runs` and the bulky parts in `run_details`, so that a scan over a million runs
reads little. Text columns that hold JSON say so.
"""

from __future__ import annotations

from datetime import datetime
from typing import Any, ClassVar

from sqlalchemy import (
    BigInteger,
    Boolean,
    DateTime,
    Double,
    ForeignKey,
    Integer,
    MetaData,
    Text,
    UniqueConstraint,
)
from sqlalchemy import Column as SqlColumn
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from osa_runner.store.columns import Column, Trait
from osa_runner.store.run_row import RUN_COLUMNS

HEAD = "0004"
"""The newest revision. Known here, since importing Alembic to ask would slow every command."""

VERSION_TABLE = "osa_schema_version"


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        int: BigInteger().with_variant(Integer, "sqlite"),
        float: Double,
        str: Text,
    }


class InstanceModel(Base):
    """An instance's whole content."""

    __tablename__ = "instances"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    """The name under which it was first stored."""
    entities: Mapped[int]
    rooms: Mapped[int]
    text: Mapped[str]


class InstanceNameModel(Base):
    """Each name under which an instance was run."""

    __tablename__ = "instance_names"

    instance_id: Mapped[int] = mapped_column(ForeignKey("instances.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)


class ConfigurationModel(Base):
    """All of a run's identity but its instance and seed."""

    __tablename__ = "configurations"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    algorithm: Mapped[str]
    revision: Mapped[int]
    params: Mapped[str]
    """JSON."""
    weights: Mapped[str]
    """JSON."""
    iteration_limit: Mapped[int | None]
    time_limit: Mapped[float | None]
    start: Mapped[str | None]
    """JSON: the room index of each entity before a reorganisation, or -1."""
    source: Mapped[str | None]
    """JSON: where an algorithm that is not built in came from."""
    label: Mapped[str | None]
    """What tables and figures call it. It is no part of the digest."""


class CodeFileModel(Base):
    """A file of a user's algorithm, as it was when it was launched."""

    __tablename__ = "code_files"

    source: Mapped[str] = mapped_column(primary_key=True)
    """See `Configuration.code_digest`."""
    path: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class EnvironmentModel(Base):
    """A machine and its software."""

    __tablename__ = "environments"

    id: Mapped[int] = mapped_column(primary_key=True)
    description: Mapped[str] = mapped_column(unique=True)
    """JSON."""


class RunModel(Base):
    """One result. A row whose status is `done` never changes, and an id is never used twice.

    The result's own columns are added below, from the registry in `run_row.py`.
    """

    __tablename__ = "runs"
    __table_args__ = (
        UniqueConstraint("instance_id", "configuration_id", "seed"),
        {"sqlite_autoincrement": True},
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = mapped_column(ForeignKey("instances.id"))
    configuration_id: Mapped[int] = mapped_column(ForeignKey("configurations.id"))
    seed: Mapped[int]
    environment_id: Mapped[int] = mapped_column(ForeignKey("environments.id"))


def _result_column(column: Column) -> SqlColumn[Any]:
    sql_types = {bool: Boolean, **Base.type_annotation_map}
    sql_type = DateTime if Trait.TIMESTAMP in column.traits else sql_types[column.type]
    return SqlColumn(column.name, sql_type, nullable=column.nullable)


for _column in RUN_COLUMNS:
    if Trait.STORED in _column.traits:
        Base.metadata.tables["runs"].append_column(_result_column(_column))


class RunDetailModel(Base):
    """The bulky parts of a result; `codec` has the binary formats."""

    __tablename__ = "run_details"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True)
    allocation: Mapped[bytes | None]
    trace: Mapped[bytes | None]
    stage_ends: Mapped[bytes | None]
    """What the clock decided in a time-limited run."""
    violations: Mapped[str | None]
    """JSON: broken soft and hard constraints by kind."""
    error: Mapped[str | None]
    checksum: Mapped[bytes | None]
    """See `Result.checksum`."""
    note: Mapped[str | None]


class CampaignModel(Base):
    """A named set of runs."""

    __tablename__ = "campaigns"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime]
    note: Mapped[str | None]


class CampaignSpecModel(Base):
    """Each different way in which a campaign was launched."""

    __tablename__ = "campaign_specs"

    campaign_id: Mapped[int] = mapped_column(ForeignKey("campaigns.id"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    launched_at: Mapped[datetime]
    spec: Mapped[str]
    """JSON, with the keys of a campaign file."""


class LaunchModel(Base):
    """Each different plan with which a campaign was launched. Its cells are in the next table."""

    __tablename__ = "launches"
    __table_args__ = (UniqueConstraint("campaign_id", "digest"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    campaign_id: Mapped[int] = mapped_column(ForeignKey("campaigns.id"))
    digest: Mapped[str]
    """Of its cells' row ids and its seeds, so it means nothing in another database."""
    launched_at: Mapped[datetime]
    """The last time, to the microsecond."""
    seeds: Mapped[bytes]
    """A series, as `codec` has it."""


class LaunchCellModel(Base):
    """A configuration on an instance, which a launch planned to run with each of its seeds."""

    __tablename__ = "launch_cells"
    __table_args__ = ({"sqlite_with_rowid": False},)

    launch_id: Mapped[int] = mapped_column(ForeignKey("launches.id"), primary_key=True)
    instance_id: Mapped[int] = mapped_column(ForeignKey("instances.id"), primary_key=True)
    configuration_id: Mapped[int] = mapped_column(ForeignKey("configurations.id"), primary_key=True)


class CampaignRunModel(Base):
    """A run's membership of a campaign."""

    __tablename__ = "campaign_runs"
    __table_args__ = ({"sqlite_with_rowid": False},)

    campaign_id: Mapped[int] = mapped_column(ForeignKey("campaigns.id"), primary_key=True)
    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True, index=True)
