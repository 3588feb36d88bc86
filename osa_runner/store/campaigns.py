"""Reading campaigns."""

from __future__ import annotations

import json
from typing import Annotated, Any, TypedDict, cast

from sqlalchemy import case, func, select

from osa_runner.store import tables
from osa_runner.store.filters import Filters
from osa_runner.store.records import FAILED
from osa_runner.store.selection import conditions, named_campaigns
from osa_runner.store.tables import among, members, runs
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


def campaign_rows(view: DatabaseView) -> list[CampaignRow]:
    """Every campaign, the oldest first."""
    campaigns = tables.campaigns
    query = (
        select(
            campaigns.c.name,
            func.count(runs.c.instance_id.distinct()).label("instances"),
            func.count(runs.c.configuration_id.distinct()).label("configurations"),
            func.count(runs.c.id).label("runs"),
            func.count(case((runs.c.feasible, 1))).label("feasible_runs"),
            func.count(case((runs.c.status == FAILED, 1))).label("failed"),
            func.coalesce(func.sum(runs.c.seconds), 0.0).label("seconds"),
            campaigns.c.created_at,
        )
        .select_from(campaigns.outerjoin(members).outerjoin(runs))
        .group_by(campaigns.c.id)
        .order_by(campaigns.c.id)
    )
    return [
        cast(CampaignRow, {**row, "created_at": f"{row['created_at'].isoformat()}Z"})
        for row in view.connection.execute(query).mappings()
    ]


def campaign_specs(view: DatabaseView, filters: Filters) -> list[dict[str, Any]]:
    """Every spec under which a campaign that holds any of these runs was launched."""
    holding = select(members.c.campaign_id).join(runs).where(*conditions(filters, view))
    specs = tables.specs.c
    query = select(specs.spec).where(specs.campaign_id.in_(holding))
    if filters.campaign:
        query = query.where(among(specs.campaign_id, named_campaigns(filters, view)))
    query = query.order_by(specs.campaign_id, specs.launched_at)
    return [json.loads(text) for text in view.connection.scalars(query)]
