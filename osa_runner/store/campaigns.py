"""Reading campaigns."""

from __future__ import annotations

import json
from datetime import datetime
from typing import Annotated, Any, TypedDict

from sqlalchemy import case, func, select

from osa_runner.store import models
from osa_runner.store.filters import Filters
from osa_runner.store.models import members, runs
from osa_runner.store.records import FAILED
from osa_runner.store.row_conditions import among
from osa_runner.store.selection import chosen_campaigns, conditions
from osa_runner.store.unfinished import pending_counts
from osa_runner.store.view import DatabaseView


class CampaignRow(TypedDict):
    """One campaign."""

    name: Annotated[str, "The campaign's name."]
    instances: Annotated[int, "On how many instances it has runs."]
    configurations: Annotated[int, "Of how many configurations it has runs."]
    runs: Annotated[int, "How many runs it has, including those that it shares."]
    feasible_runs: Annotated[int, "How many of them are feasible."]
    failed: Annotated[int, "How many of them failed."]
    seconds: Annotated[float, "The sum of their times."]
    created_at: Annotated[str, "When it was first launched, in UTC."]
    planned: Annotated[int | None, "How many runs it will have when none is pending."]
    pending: Annotated[
        int | None,
        "How many runs are still to be made. This and `planned` are empty for a campaign that has "
        "not been launched since its database had a schema before 0004.",
    ]
    last_activity: Annotated[str, "When it was last launched or a run of it ended, in UTC."]
    note: Annotated[str | None, "Your note on it."]


def campaign_rows(view: DatabaseView) -> list[CampaignRow]:
    """Every campaign, the oldest first."""
    campaigns = models.campaigns
    query = (
        select(
            campaigns,
            func.count(runs.c.instance_id.distinct()).label("instances"),
            func.count(runs.c.configuration_id.distinct()).label("configurations"),
            func.count(runs.c.id).label("runs"),
            func.count(case((runs.c.feasible, 1))).label("feasible_runs"),
            func.count(case((runs.c.status == FAILED, 1))).label("failed"),
            func.coalesce(func.sum(runs.c.seconds), 0.0).label("seconds"),
            func.max(runs.c.finished_at).label("last_run"),
        )
        .select_from(campaigns.outerjoin(members).outerjoin(runs))
        .group_by(campaigns.c.id)
        .order_by(campaigns.c.id)
    )
    counts, rows = pending_counts(view, view.campaigns), []
    launched = {launch.campaign for launch in view.launches}
    for row in view.connection.execute(query).all():
        launch = view.latest_launches.get(row.id)
        is_unrecorded = row.id not in launched and view.spec_counts[row.id]
        pending = None if is_unrecorded else counts.get(row.id, 0)
        times = row.created_at, row.last_run, launch.launched_at if launch else None
        rows.append(
            CampaignRow(
                name=row.name,
                instances=row.instances,
                configurations=row.configurations,
                runs=row.runs,
                feasible_runs=row.feasible_runs,
                failed=row.failed,
                seconds=row.seconds,
                created_at=_time_text(row.created_at),
                planned=None if pending is None else row.runs + pending,
                pending=pending,
                last_activity=_time_text(max(filter(None, times))),
                note=row.note,
            )
        )
    return rows


def _time_text(time: datetime) -> str:
    return f"{time.isoformat(timespec='seconds')}Z"


def campaigns_holding(view: DatabaseView, filters: Filters) -> list[int]:
    """The row ids of the chosen campaigns that hold any of the chosen runs, the oldest first."""
    query = select(members.c.campaign_id).join(runs).where(*conditions(filters, view)).distinct()
    return sorted(set(view.connection.scalars(query)) & chosen_campaigns(filters, view))


def campaign_notes(view: DatabaseView, campaigns: list[int]) -> dict[str, str]:
    """The note of each of these campaigns that has one, by its name."""
    c = models.campaigns.c
    query = select(c.name, c.note).where(among(c.id, campaigns), c.note.is_not(None))
    return {row.name: row.note for row in view.connection.execute(query.order_by(c.id))}


def specs_of(view: DatabaseView, campaign: int) -> list[dict[str, Any]]:
    """Each way in which the campaign was asked for, with the keys of a campaign file."""
    specs = models.specs.c
    query = select(specs.spec).where(specs.campaign_id == campaign).order_by(specs.launched_at)
    return [json.loads(text) for text in view.connection.scalars(query)]
