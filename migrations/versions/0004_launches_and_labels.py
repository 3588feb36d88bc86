"""What each launch planned, the text of users' code, display labels and campaigns' notes."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

INT = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def _required(name: str, kind: Any, *more: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False, **options)


def _reference(name: str, table: str, **options: Any) -> sa.Column[Any]:
    return _required(name, INT, sa.ForeignKey(f"{table}.id"), **options)


def upgrade() -> None:
    op.add_column("configurations", sa.Column("label", sa.Text))
    op.add_column("campaigns", sa.Column("note", sa.Text))
    op.create_table(
        "launches",
        _required("id", INT, primary_key=True),
        _reference("campaign_id", "campaigns"),
        _required("digest", sa.Text),
        _required("launched_at", sa.DateTime),
        _required("seeds", sa.LargeBinary),
        sa.UniqueConstraint("campaign_id", "digest"),
    )
    op.create_table(
        "launch_cells",
        _reference("launch_id", "launches", primary_key=True),
        _reference("instance_id", "instances", primary_key=True),
        _reference("configuration_id", "configurations", primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "code_files",
        _required("source", sa.Text, primary_key=True),
        _required("path", sa.Text, primary_key=True),
        _required("content", sa.LargeBinary),
    )
