"""Rows as a Parquet file, written in pieces."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from osa_runner.analysis.tables.columns import kind_of
from osa_runner.analysis.tables.writers import Rows
from osa_runner.errors import encodable

_TYPES = {int: pa.int64(), float: pa.float64(), bool: pa.bool_(), str: pa.string()}


def write_parquet(rows: Rows, columns: Sequence[str], path: Path) -> None:
    """Nested values are JSON text, as in CSV."""
    schema, rest = pa.schema([(name, _TYPES[kind_of(name)]) for name in columns]), iter(rows)
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        while piece := list(itertools.islice(rest, 20_000)):
            data = {name: [_flat(row[name]) for row in piece] for name in columns}
            writer.write_table(pa.table(data, schema=schema))


def _flat(value: Any) -> Any:
    if isinstance(value, dict | list):
        return encodable(json.dumps(value, ensure_ascii=False))
    return value
