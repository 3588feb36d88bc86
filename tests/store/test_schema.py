"""The schema and its revisions."""

import numpy as np
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from hypothesis import given
from hypothesis import strategies as st

from osa_runner.store import codec, database, schema
from osa_runner.store.models import HEAD, VERSION_TABLE, metadata


def test_migrations_match_the_models(either_engine):
    with database.writing(None) as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, metadata) == []
        assert context.get_current_revision() == HEAD


def test_the_known_head_is_alembics():
    assert ScriptDirectory.from_config(schema.alembic_config()).get_heads() == [HEAD]


@given(st.lists(st.integers(0, 2**62), max_size=30))
def test_a_series_reads_back(values):
    assert codec.decode_series(codec.encode_series(np.array(values, np.int64))).tolist() == values


@given(st.sampled_from([1, 256, 257, 65536, 65537]))
def test_an_allocation_reads_back_at_each_width(rooms):
    data = codec.encode_allocation(np.array([0, rooms - 1]), rooms)
    assert codec.decode_allocation(data, rooms).tolist() == [0, rooms - 1]
