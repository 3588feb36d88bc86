"""Alembic runs this file. `osa_runner.store.schema` supplies the connection and the transaction."""

from alembic import context

from osa_runner.store.models import VERSION_TABLE, metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    version_table=VERSION_TABLE,
    render_as_batch=True,
)
context.run_migrations()
