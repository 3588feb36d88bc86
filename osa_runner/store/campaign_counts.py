"""How far some campaigns have got, quickly enough to be asked every second.

`campaigns.py` reads every run of every campaign. This counts in indexes, and passes over the runs
only once, for the failed ones.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select

from osa_runner.store.models import campaigns, members, runs
from osa_runner.store.records import FAILED
from osa_runner.store.row_conditions import among
from osa_runner.store.unfinished import pending_counts
from osa_runner.store.view import DatabaseView


@dataclass(frozen=True)
class StoredCampaign:
    """A campaign's own row."""

    row: int
    name: str
    note: str | None
    launched_at: datetime
    """The last time, in UTC. For one without a recorded launch, it is when it was created."""


@dataclass(frozen=True)
class LastRun:
    """The run that was stored last."""

    finished_at: datetime
    seconds: float
    host: str


@dataclass(frozen=True)
class Counts:
    """A campaign's runs, counted as `osa campaigns` counts them."""

    stored: int
    failed: int
    pending: int | None
    """None for a campaign that only an older release has launched."""
    last_run: LastRun | None


def newest_first(view: DatabaseView) -> list[StoredCampaign]:
    """Every campaign, by the time of its last launch."""
    launched = {launch.campaign: launch.launched_at for launch in view.launches}
    found = [
        StoredCampaign(row.id, row.name, row.note, launched.get(row.id, row.created_at))
        for row in view.connection.execute(select(campaigns))
    ]
    return sorted(found, key=lambda own: (own.launched_at, own.row), reverse=True)


def campaign_counts(view: DatabaseView, chosen: Collection[int]) -> dict[int, Counts]:
    """By each of these row ids."""
    pending, failed = pending_counts(view, chosen), _failed_counts(view, chosen)
    unrecorded = set(view.spec_counts) - {launch.campaign for launch in view.launches}
    return {
        campaign: Counts(
            stored=view.run_count(campaign),
            failed=failed.get(campaign, 0),
            pending=None if campaign in unrecorded else pending.get(campaign, 0),
            last_run=_last_run(view, campaign),
        )
        for campaign in chosen
    }


def _failed_counts(view: DatabaseView, chosen: Collection[int]) -> dict[int, int]:
    has_failed = members.c.run_id.in_(select(runs.c.id).where(runs.c.status == FAILED))
    query = select(members.c.campaign_id, func.count()).group_by(members.c.campaign_id)
    query = query.where(among(members.c.campaign_id, chosen), has_failed)
    return dict(view.connection.execute(query).all())


def _last_run(view: DatabaseView, campaign: int) -> LastRun | None:
    last = select(func.max(members.c.run_id)).where(members.c.campaign_id == campaign)
    query = select(runs.c.finished_at, runs.c.seconds, runs.c.environment_id)
    row = view.connection.execute(query.where(runs.c.id == last.scalar_subquery())).one_or_none()
    if row is None:
        return None
    host = view.environments.get(row.environment_id, {}).get("host", "")
    return LastRun(row.finished_at, row.seconds or 0, str(host))
