"""How many runs of each campaign are still to be made.

For each instance and algorithm, a campaign's plan is that of the last launch which had both. So a
launch that mends a parameter, the seeds or the code takes the place of the one before it, and
launches of different instances or algorithms under one name add up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from sqlalchemy import exists, func, select

from osa_runner.errors import Caution, plural
from osa_runner.store.filters import Filters
from osa_runner.store.launches import Launch
from osa_runner.store.models import members, runs
from osa_runner.store.row_tests import CellKey, in_cells, with_seeds
from osa_runner.store.selection import chosen_campaigns, conditions, in_campaigns
from osa_runner.store.view import DatabaseView


def pending_counts(
    view: DatabaseView, campaigns: Collection[int], *, latest: bool = False
) -> dict[int, int]:
    """By campaign, for those with a recorded launch. With `latest`, only the last counts."""
    launches = view.latest_launches.values() if latest else view.launches
    plans = _standing_cells(view, (launch for launch in launches if launch.campaign in campaigns))
    pending: dict[int, int] = defaultdict(int)
    for launch, cells in plans.items():
        planned = in_campaigns([launch.campaign], view), in_cells(cells), with_seeds(launch.seeds)
        stored = view.connection.execute(select(func.count()).select_from(runs).where(*planned))
        pending[launch.campaign] += len(cells) * len(launch.seeds) - stored.scalar_one()
    return dict(pending)


def _standing_cells(view: DatabaseView, launches: Iterable[Launch]) -> dict[Launch, list[CellKey]]:
    """The cells that no later launch has replaced. One launch stands for all that are like it."""
    standing: dict[tuple[int, int, str], tuple[Launch, list[CellKey]]] = {}
    for launch in launches:
        for instance, configuration in launch.cells:
            if configuration not in view.configurations:  # Damage, which verifying reports.
                continue
            key = launch.campaign, instance, view.configurations[configuration].algorithm
            if key not in standing or standing[key][0] is not launch:
                standing[key] = launch, []
            standing[key][1].append((instance, configuration))
    alike: dict[tuple[int, bytes], Launch] = {}
    seeds = {launch: launch.seeds.tobytes() for launch in {own for own, _ in standing.values()}}
    plans: dict[Launch, list[CellKey]] = defaultdict(list)
    for launch, cells in standing.values():
        plans[alike.setdefault((launch.campaign, seeds[launch]), launch)] += cells
    return plans


def unfinished_cautions(view: DatabaseView, filters: Filters) -> list[Caution]:
    """One for each unfinished campaign that is named, or else that holds any of the chosen runs.

    Filters that name cells or ids stand for a plan or a list of their own, and get none.
    """
    if filters.cells is not None or filters.ids is not None:
        return []
    pending = pending_counts(view, chosen_campaigns(filters, view), latest=filters.latest)
    cautions = []
    for campaign, count in sorted(pending.items()):
        if count and (filters.campaign or _holds_any(view, campaign, filters)):
            planned = plural(count + view.run_count(campaign), "run")
            state = f"{count:,} of its {planned} {'is' if count == 1 else 'are'} pending"
            name = view.campaigns[campaign]
            cautions.append(Caution(f"Campaign {name} is unfinished: {state}."))
    return cautions


def _holds_any(view: DatabaseView, campaign: int, filters: Filters) -> bool:
    own = members.c.campaign_id == campaign, members.c.run_id == runs.c.id
    return bool(view.connection.scalar(select(exists().where(*own, *conditions(filters, view)))))
