"""How many runs of each campaign are still to be made.

For each instance and algorithm, a campaign's plan is that of the last launch which had both. So a
launch that mends a parameter, the seeds or the code takes the place of the one before it, and
launches of different instances or algorithms under one name add up.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from sqlalchemy import exists, select

from osa_runner.errors import Caution, plural
from osa_runner.store.filters import Filters
from osa_runner.store.launches import Launch
from osa_runner.store.models import members, runs
from osa_runner.store.queries import counts_by_cell
from osa_runner.store.row_conditions import CellKey, in_grid_of, with_seeds
from osa_runner.store.run_ids import with_ids
from osa_runner.store.selection import chosen_campaigns, conditions
from osa_runner.store.view import DatabaseView


def pending_counts(
    view: DatabaseView, campaigns: Collection[int], *, latest: bool = False
) -> dict[int, int]:
    """By campaign, for those with a recorded launch. With `latest`, only the last counts."""
    launches = view.latest_launches.values() if latest else view.launches
    plans = _standing_cells(view, (launch for launch in launches if launch.campaign in campaigns))
    pending: dict[int, int] = defaultdict(int)
    for launch, cells in plans.items():
        stored = sum(_stored_counts(view, launch, cells).values())
        pending[launch.campaign] += len(cells) * len(launch.seeds) - stored
    return dict(pending)


def standing_plans(view: DatabaseView, campaigns: Collection[int]) -> dict[Launch, list[CellKey]]:
    """What these campaigns plan: each of the cells with each seed of the launch beside it."""
    return _standing_cells(view, (own for own in view.launches if own.campaign in campaigns))


def _stored_counts(view: DatabaseView, launch: Launch, cells: list[CellKey]) -> dict[CellKey, int]:
    """How many of the launch's seeds are stored, for each of these cells that has any."""
    planned = with_seeds(launch.seeds), with_ids(view.run_ids(launch.campaign))
    # Other cells of the grid are counted too, which is quicker than testing each run's cell.
    counts = counts_by_cell(view, in_grid_of(cells), *planned)
    return {cell: counts[cell] for cell in cells if cell in counts}


def _standing_cells(view: DatabaseView, launches: Iterable[Launch]) -> dict[Launch, list[CellKey]]:
    """The cells that no later launch has replaced."""
    standing: dict[tuple[int, int, str], tuple[Launch, list[CellKey]]] = {}
    for launch in launches:
        for instance, configuration in launch.cells:
            if configuration not in view.configurations:  # Damage, which verifying reports.
                continue
            key = launch.campaign, instance, view.configurations[configuration].algorithm
            if key not in standing or standing[key][0] is not launch:
                standing[key] = launch, []
            standing[key][1].append((instance, configuration))
    return _by_seeds(standing.values())


def _by_seeds(cells: Iterable[tuple[Launch, list[CellKey]]]) -> dict[Launch, list[CellKey]]:
    """One launch stands for all of its campaign that have the same seeds, which saves queries."""
    first_with: dict[tuple[int, bytes], Launch] = {}
    stand_in = functools.cache(
        lambda launch: first_with.setdefault((launch.campaign, launch.seeds.tobytes()), launch)
    )
    plans: dict[Launch, list[CellKey]] = defaultdict(list)
    for launch, own in cells:
        plans[stand_in(launch)] += own
    return plans


def unfinished_cautions(view: DatabaseView, filters: Filters) -> list[Caution]:
    """One for each unfinished campaign that is named, or else that holds any of the chosen runs.

    Filters that name cells or ids stand for a plan or a list of their own, and get none.
    """
    if filters.cells is not None or filters.ids is not None:
        return []
    campaigns = chosen_campaigns(filters, view)
    pending, cautions = pending_counts(view, campaigns, latest=filters.latest), []
    for campaign, count in sorted(pending.items()):
        if count and (filters.campaign or _holds_any(view, campaign, filters)):
            planned = plural(count + view.run_count(campaign), "run")
            state = f"{count:,} of its {planned} {'is' if count == 1 else 'are'} pending"
            cautions.append(f"Campaign {view.campaigns[campaign]} is unfinished: {state}.")
    for campaign, cells in sorted(_abandoned_cells(view, campaigns).items()):
        if _holds_any(view, campaign, replace(filters, cells=cells)):
            cautions.append(
                f"An earlier launch of campaign {view.campaigns[campaign]} was never finished, so "
                "some configurations lack seeds; `latest` leaves them out."
            )
    return list(map(Caution, cautions))


def _abandoned_cells(view: DatabaseView, campaigns: Collection[int]) -> dict[int, list[CellKey]]:
    """By campaign, the cells that had only some of their runs when a later launch replaced them."""
    launches = [launch for launch in view.launches if launch.campaign in campaigns]
    last = {(launch.campaign, cell): launch for launch in launches for cell in launch.cells}
    for launch, cells in _standing_cells(view, launches).items():
        for cell in cells:
            del last[launch.campaign, cell]
    abandoned = defaultdict(list)
    for launch, cells in _by_seeds((own, [cell]) for (_, cell), own in last.items()).items():
        for cell, stored in _stored_counts(view, launch, cells).items():
            if stored < len(launch.seeds):
                abandoned[launch.campaign].append(cell)
    return abandoned


def _holds_any(view: DatabaseView, campaign: int, filters: Filters) -> bool:
    own = members.c.campaign_id == campaign, members.c.run_id == runs.c.id
    return bool(view.connection.scalar(select(exists().where(*own, *conditions(filters, view)))))
