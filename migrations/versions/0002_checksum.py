"""A checksum for each run, so that an edit to any of its figures shows. Older runs have none."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("run_details", sa.Column("checksum", sa.LargeBinary))
