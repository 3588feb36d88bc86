"""Choosing many runs by their ids.

Looking up each run's campaign takes about a second for a million runs, and testing a user's
condition means reading each run. So the chosen ids are read once, and go back to the database as a
*mask* with one byte for each id. That is quick to test, and needs no more than an index.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sqlalchemy import (
    ColumnElement,
    Connection,
    Integer,
    LargeBinary,
    Text,
    cast,
    func,
    literal,
    select,
)

from osa_runner.problem.instance import Ints
from osa_runner.store.models import members, runs
from osa_runner.store.row_conditions import among, step_function

_FEW = 5000
"""So many runs are found more quickly one by one than by testing every run."""
_FEW_RANGES = 16
"""Ids that form so few ranges are tested more quickly against their ends than against a mask."""
_LONGEST_MASK = 50_000_000
"""In bytes. Ids that lie further apart are listed instead."""
_IS_CHOSEN = b"\x01"


def ids_of_campaign(connection: Connection, campaign: int, count: int) -> Ints:
    """Those of a campaign that has `count` runs, in any order."""
    if not count:
        return np.empty(0, np.int64)
    run_id, own = members.c.run_id, members.c.campaign_id == campaign
    # Each has a query of its own, since only then does SQLite find an end without a scan.
    first, last = (
        connection.execute(select(end(run_id)).where(own)).scalar_one()
        for end in (func.min, func.max)
    )
    if count == last - first + 1:
        return np.arange(first, last + 1, dtype=np.int64)
    return read_ids(connection, run_id, own)


def read_ids(
    connection: Connection, column: ColumnElement[int], *tests: ColumnElement[bool]
) -> Ints:
    """The column's value in each row that passes the tests, in any order."""
    # One text is fetched several times as quickly as a row for each run.
    query = select(func.aggregate_strings(cast(column, Text), ",")).where(*tests)
    listed = connection.scalar(query)
    return np.fromstring(listed, np.int64, sep=",") if listed else np.empty(0, np.int64)


def with_ids(ids: Sequence[int] | Ints) -> ColumnElement[bool]:
    """The runs that have any of these ids."""
    ids = np.asarray(ids, np.int64)
    if len(ids) <= _FEW or np.ptp(ids) >= _LONGEST_MASK:
        return among(runs.c.id, ids.tolist())
    first, last = int(ids.min()), int(ids.max())
    mask = np.zeros(last - first + 1, np.bool_)
    mask[ids - first] = True
    edges = first + np.flatnonzero(np.diff(mask, prepend=False, append=False))
    if len(edges) <= 2 * _FEW_RANGES:
        starts, stops = edges[::2].tolist(), edges[1::2].tolist()
        is_chosen_from = dict.fromkeys([first - 1, *stops], 0) | dict.fromkeys(starts, 1)
        return step_function("runs.id", is_chosen_from) == 1
    place = cast(runs.c.id - (first - 1), Integer)  # SQL counts from 1.
    byte = func.substr(literal(mask.tobytes(), LargeBinary), place, 1, type_=LargeBinary)
    # The sum keeps SQLite off the primary key, and free to use the index of cells.
    return (runs.c.id + 0).between(first, last) & (byte == _IS_CHOSEN)
