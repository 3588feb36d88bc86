"""Changing what things are called. None of this is part of any run's identity."""

from __future__ import annotations

from sqlalchemy import Connection, func, select

from osa_runner.errors import OsaError, suggest
from osa_runner.store import database
from osa_runner.store.backends.location import Db
from osa_runner.store.filters import Filters
from osa_runner.store.models import campaigns, runs
from osa_runner.store.row_conditions import among
from osa_runner.store.selection import conditions
from osa_runner.store.view import DatabaseView
from osa_runner.store.writer import Writer


def campaign_id(connection: Connection, name: str) -> int:
    """The row id of the campaign with exactly this name."""
    known = {row.name: int(row.id) for row in connection.execute(select(campaigns))}
    if name not in known:
        raise OsaError(f"there is no campaign '{name}': {suggest(name, known)}")
    return known[name]


def rename_campaign(db: Db, name: str, new_name: str) -> None:
    """A name that is taken is refused, since two campaigns could never be parted again."""
    with database.writing(db, create=False) as connection, connection.begin():
        campaign = campaign_id(connection, name)
        holder = connection.scalar(select(campaigns.c.id).where(campaigns.c.name == new_name))
        if holder not in (None, campaign):
            raise OsaError(f"there is a campaign '{new_name}' already")
        own = campaigns.c.id == campaign
        connection.execute(campaigns.update().where(own).values(name=new_name))


def set_note(db: Db, name: str, note: str | None) -> str | None:
    """Give the campaign this note or none, and return the one that it had."""
    with database.writing(db, create=False) as connection, connection.begin():
        own = campaigns.c.id == campaign_id(connection, name)
        earlier: str | None = connection.scalar(select(campaigns.c.note).where(own))
        connection.execute(campaigns.update().where(own).values(note=note))
    return earlier


def set_label(db: Db, filters: Filters, label: str | None) -> int:
    """Give the chosen runs' configurations this display label or none; how many runs they have."""
    with database.writing(db, create=False) as connection, connection.begin():
        view = DatabaseView(connection)
        query = select(runs.c.configuration_id).where(*conditions(filters, view)).distinct()
        if not (rows := connection.scalars(query).all()):
            raise OsaError("no run matches, so no label was changed")
        algorithms = sorted({view.configurations[row].algorithm for row in rows})
        if label is not None and len(algorithms) > 1:
            raise OsaError(
                f"a label is for one algorithm, but these runs are of {', '.join(algorithms)}; "
                "choose one with `algorithm`"
            )
        if label is not None:
            _check_free(label, algorithms[0], view)
        Writer(connection).set_label(rows, label)
        count = select(func.count()).where(among(runs.c.configuration_id, rows))
        return connection.execute(count).scalar_one()


def _check_free(label: str, algorithm: str, view: DatabaseView) -> None:
    for other in map(view.configurations.__getitem__, view.configurations_in_use()):
        if other.algorithm != algorithm and label in (other.label, other.algorithm):
            raise OsaError(f"'{label}' stands for runs of {other.algorithm} already")
