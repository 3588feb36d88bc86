"""Instances, configurations, runs and campaigns."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

INT = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def _required(name: str, kind: Any, *more: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False, **options)


def _id() -> sa.Column[Any]:
    return _required("id", INT, primary_key=True)


def _reference(name: str, table: str, **options: Any) -> sa.Column[Any]:
    return _required(name, INT, sa.ForeignKey(f"{table}.id"), **options)


def upgrade() -> None:
    op.create_table(
        "instances",
        _id(),
        _required("digest", sa.Text, unique=True),
        _required("name", sa.Text),
        _required("entities", INT),
        _required("rooms", INT),
        _required("text", sa.Text),
    )
    op.create_table(
        "instance_names",
        _reference("instance_id", "instances", primary_key=True),
        _required("name", sa.Text, primary_key=True),
    )
    op.create_table(
        "configurations",
        _id(),
        _required("digest", sa.Text, unique=True),
        _required("algorithm", sa.Text),
        _required("revision", INT),
        _required("params", sa.Text),
        _required("weights", sa.Text),
        sa.Column("iteration_limit", INT),
        sa.Column("time_limit", sa.Double),
        sa.Column("start", sa.Text),
        sa.Column("source", sa.Text),
    )
    op.create_table("environments", _id(), _required("description", sa.Text, unique=True))
    op.create_table(
        "runs",
        _id(),
        _reference("instance_id", "instances"),
        _reference("configuration_id", "configurations"),
        _required("seed", INT),
        _reference("environment_id", "environments"),
        _required("finished_at", sa.DateTime),
        _required("status", sa.Text),
        sa.Column("seconds", sa.Double),
        _required("feasible", sa.Boolean),
        sa.Column("penalty", sa.Double),
        sa.Column("space_penalty", sa.Double),
        sa.Column("underuse", sa.Double),
        sa.Column("overuse", sa.Double),
        sa.Column("soft_penalty", sa.Double),
        sa.Column("hard_violations", INT),
        sa.Column("first_feasible_iteration", INT),
        sa.Column("best_feasible_iteration", INT),
        sa.Column("iterations", INT),
        sa.Column("evaluations", INT),
        sa.Column("initial_penalty", sa.Double),
        sa.Column("initial_hard_violations", INT),
        sa.UniqueConstraint("instance_id", "configuration_id", "seed"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "run_details",
        _reference("run_id", "runs", primary_key=True),
        sa.Column("allocation", sa.LargeBinary),
        sa.Column("trace", sa.LargeBinary),
        sa.Column("stage_ends", sa.LargeBinary),
        sa.Column("violations", sa.Text),
        sa.Column("error", sa.Text),
    )
    op.create_table(
        "campaigns",
        _id(),
        _required("name", sa.Text, unique=True),
        _required("created_at", sa.DateTime),
    )
    op.create_table(
        "campaign_specs",
        _reference("campaign_id", "campaigns", primary_key=True),
        _required("digest", sa.Text, primary_key=True),
        _required("launched_at", sa.DateTime),
        _required("spec", sa.Text),
    )
    op.create_table(
        "campaign_runs",
        _reference("campaign_id", "campaigns", primary_key=True),
        _reference("run_id", "runs", primary_key=True, index=True),
        sqlite_with_rowid=False,
    )
