"""Lower bounds and proofs, and the moves of a reorganisation."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("runs", sa.Column("move_penalty", sa.Double))
    op.add_column("runs", sa.Column("moved", sa.BigInteger().with_variant(sa.Integer, "sqlite")))
    op.add_column("runs", sa.Column("lower_bound", sa.Double))
    op.add_column("runs", sa.Column("proof", sa.Text))
    op.add_column("run_details", sa.Column("note", sa.Text))
