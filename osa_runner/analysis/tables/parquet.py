"""Rows as a Parquet file, written in pieces."""

from __future__ import annotations

import itertools
import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from osa_runner.errors import encodable
from osa_runner.store.columns import Row, RowSet

_TYPES = {int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
_TYPES |= dict.fromkeys((str, dict, list), pa.string())
_ROWS_AT_ONCE = 20_000


def write_parquet(data: RowSet[Row], path: Path) -> None:
    """Nested values are JSON text, as in CSV."""
    schema = pa.schema([(column.name, _TYPES[column.type]) for column in data.columns])
    rest = iter(data.rows)
    with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        while piece := list(itertools.islice(rest, _ROWS_AT_ONCE)):
            values = {name: [_flat(row[name]) for row in piece] for name in data.names}
            writer.write_table(pa.table(values, schema=schema))


def _flat(value: Any) -> Any:
    if isinstance(value, dict | list):
        return encodable(json.dumps(value, ensure_ascii=False))
    return value
