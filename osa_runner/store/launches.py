"""Launches: what each start of a campaign planned. Pending runs are worked out from them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, delete, func, insert, select

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Ints
from osa_runner.store import codec
from osa_runner.store.models import launch_cells, launches
from osa_runner.store.records import digest_of
from osa_runner.store.row_conditions import CellKey, among

_TICK = timedelta(microseconds=1)


@dataclass(frozen=True, eq=False)
class Launch:
    """Each of these cells was to be run with each of these seeds."""

    campaign: int
    launched_at: datetime
    cells: Sequence[CellKey]
    """Deleting all runs of a cell removes it, so there may be none."""
    seeds: Ints
    """Ascending and distinct."""


def next_launch_time(connection: Connection) -> datetime:
    """Now in UTC, but after every stored launch, even if another machine's clock is ahead."""
    now = datetime.now(UTC).replace(tzinfo=None)
    last = connection.scalar(select(func.max(launches.c.launched_at)))
    return now if last is None else max(now, last + _TICK)


def record_launch(connection: Connection, launch: Launch) -> None:
    """In the caller's transaction. A plan that is launched again keeps only its last time."""
    cells, seeds = sorted(set(launch.cells)), codec.encode_series(launch.seeds)
    key = {"campaign_id": launch.campaign, "digest": digest_of([cells, seeds.hex()])}
    launched_at = launch.launched_at
    if earlier := connection.execute(select(launches).filter_by(**key)).one_or_none():
        launched_at = max(launched_at, earlier.launched_at)
        forget_launches(connection, [earlier.id])  # Some of its cells may have been deleted.
    row = {**key, "launched_at": launched_at, "seeds": seeds}
    added = connection.execute(insert(launches).returning(launches.c.id), row).scalar_one()
    if rows := [{"launch_id": added, "instance_id": i, "configuration_id": c} for i, c in cells]:
        connection.execute(insert(launch_cells), rows)


def forget_launches(connection: Connection, ids: Collection[int]) -> None:
    """In the caller's transaction: remove the launches with these row ids."""
    connection.execute(delete(launch_cells).where(among(launch_cells.c.launch_id, ids)))
    connection.execute(delete(launches).where(among(launches.c.id, ids)))


def read_launches(connection: Connection) -> list[Launch]:
    """Every launch, the oldest first."""
    cells: dict[int, list[CellKey]] = defaultdict(list)
    for launch, instance, configuration in connection.execute(select(launch_cells)):
        cells[launch].append((instance, configuration))
    rows = connection.execute(select(launches).order_by(launches.c.launched_at, launches.c.id))
    try:
        return [
            Launch(row.campaign_id, row.launched_at, cells[row.id], codec.decode_series(row.seeds))
            for row in rows
        ]
    except ValueError:
        raise OsaError("the seeds of a stored launch are damaged") from None
