"""The Alembic environment of the run database."""
