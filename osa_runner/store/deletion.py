"""Deleting a campaign."""

from __future__ import annotations

from sqlalchemy import Connection, Select, delete, exists, func, select

from osa_runner.errors import OsaError, suggest
from osa_runner.store import database
from osa_runner.store.backends.location import Db
from osa_runner.store.tables import among, campaigns, details, members, runs, specs

_CHUNK = 10_000


def count_runs(db: Db, name: str) -> tuple[int, int]:
    """How many runs belong to this campaign alone, and how many it shares."""
    with database.reading(db) as connection:
        campaign = _campaign(connection, name)
        count = select(func.count())
        own = connection.execute(count.select_from(_own_runs(campaign).subquery())).scalar_one()
        every = connection.execute(count.where(members.c.campaign_id == campaign)).scalar_one()
    return own, every - own


def delete_campaign(db: Db, name: str) -> int:
    """Delete it, and the runs that no other campaign holds, all or nothing; how many those were."""
    with database.writing(db, create=False) as connection, connection.begin():
        campaign = _campaign(connection, name)
        own = connection.scalars(_own_runs(campaign)).all()
        connection.execute(delete(members).where(members.c.campaign_id == campaign))
        connection.execute(delete(specs).where(specs.c.campaign_id == campaign))
        connection.execute(delete(campaigns).where(campaigns.c.id == campaign))
        for first in range(0, len(own), _CHUNK):
            chunk = own[first : first + _CHUNK]
            connection.execute(delete(details).where(among(details.c.run_id, chunk)))
            connection.execute(delete(runs).where(among(runs.c.id, chunk)))
    return len(own)


def _campaign(connection: Connection, name: str) -> int:
    known = {row.name: int(row.id) for row in connection.execute(select(campaigns))}
    if name not in known:
        raise OsaError(f"there is no campaign '{name}': {suggest(name, known)}")
    return known[name]


def _own_runs(campaign: int) -> Select[int]:
    other = members.alias()
    shared = exists().where(other.c.run_id == members.c.run_id, other.c.campaign_id != campaign)
    return select(members.c.run_id).where(members.c.campaign_id == campaign, ~shared)
