"""A campaign's runs as ranges of ids.

Runs that were stored one after another have consecutive ids, so even a campaign of a million runs
is a few ranges. Testing a run against those is far quicker than looking up its membership.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from sqlalchemy import ColumnElement, Connection, Text, cast, false, func, select

from osa_runner.store.models import members, runs
from osa_runner.store.row_conditions import step_function

_MOST_RANGES = 200
"""With more, as when campaigns ran side by side, looking up each run's membership is as quick."""


def read_id_ranges(connection: Connection, campaign: int) -> list[range] | None:
    """In ascending order, or None if the campaign's ids are too scattered."""
    run_id, own = members.c.run_id, members.c.campaign_id == campaign
    # Each has a query of its own, since only then does SQLite find an end without a scan.
    first, last, count = (
        connection.scalar(select(measure).where(own)) or 0
        for measure in (func.min(run_id), func.max(run_id), func.count())
    )
    if not count:
        return []
    if count == last - first + 1:
        return [range(first, last + 1)]
    # One text is fetched several times as quickly as a row for each run.
    listed = connection.execute(select(func.aggregate_strings(cast(run_id, Text), ",")).where(own))
    ids = np.sort(np.fromstring(listed.scalar_one(), np.int64, sep=","))
    gaps = np.flatnonzero(np.diff(ids) > 1) + 1
    if len(gaps) >= _MOST_RANGES:
        return None
    return [range(part[0], part[-1] + 1) for part in np.split(ids, gaps)]


def joined(ranges: Iterable[range]) -> list[range]:
    """The same ids in ascending ranges that neither overlap nor touch."""
    found: list[range] = []
    for ids in sorted(ranges, key=lambda own: own.start):
        if found and ids.start <= found[-1].stop:
            found[-1] = range(found[-1].start, max(found[-1].stop, ids.stop))
        else:
            found.append(ids)
    return found


def in_id_ranges(ranges: Sequence[range]) -> ColumnElement[bool]:
    """The runs in these ranges, which must neither overlap nor touch."""
    if not ranges:
        return false()
    if len(ranges) == 1:
        # The sum keeps SQLite off the primary key, and free to use the index of cells.
        return (runs.c.id + 0).between(ranges[0][0], ranges[0][-1])
    is_inside_from = {ids.start: 1 for ids in ranges} | {ids.stop: 0 for ids in ranges}
    return step_function("runs.id", {ranges[0].start - 1: 0, **is_inside_from}) == 1
