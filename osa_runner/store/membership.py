"""Testing many runs for their campaign.

Looking up each run's membership takes about a second for a million. So a campaign's ids are read
once, and go back to the database as a *mask* with one byte for each id, which is far quicker.
"""

from __future__ import annotations

import numpy as np
from sqlalchemy import (
    ColumnElement,
    Connection,
    Integer,
    LargeBinary,
    Text,
    cast,
    false,
    func,
    literal,
    select,
)

from osa_runner.problem.instance import Ints
from osa_runner.store.models import members, runs
from osa_runner.store.row_conditions import among

_LONGEST_MASK = 50_000_000
"""In bytes. Ids that lie further apart are listed instead."""
_IS_MEMBER = b"\x01"


def read_run_ids(connection: Connection, campaign: int, count: int) -> Ints:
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
    # One text is fetched several times as quickly as a row for each run.
    listed = connection.execute(select(func.aggregate_strings(cast(run_id, Text), ",")).where(own))
    return np.fromstring(listed.scalar_one(), np.int64, sep=",")


def with_ids(ids: Ints) -> ColumnElement[bool]:
    """The runs that have any of these ids. It is a test of each run, and no way to find a few."""
    if not len(ids):
        return false()
    first, last = int(ids.min()), int(ids.max())
    if last - first >= _LONGEST_MASK:
        return among(runs.c.id, ids.tolist())
    # The sum keeps SQLite off the primary key, and free to use the index of cells.
    is_between = (runs.c.id + 0).between(first, last)
    mask = np.zeros(last - first + 1, np.bool_)
    mask[ids - first] = True
    if mask.all():
        return is_between
    place = cast(runs.c.id - (first - 1), Integer)  # SQL counts from 1.
    byte = func.substr(literal(mask.tobytes(), LargeBinary), place, 1, type_=LargeBinary)
    return is_between & (byte == _IS_MEMBER)
