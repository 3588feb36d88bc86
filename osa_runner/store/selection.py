"""Turning filters into SQL."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from sqlalchemy import ColumnElement, Table, or_, select

from osa_runner.errors import warn
from osa_runner.store import matching
from osa_runner.store.filters import Filters
from osa_runner.store.launches import Launch
from osa_runner.store.models import members, runs
from osa_runner.store.row_conditions import among, in_cells, with_seeds
from osa_runner.store.run_ids import with_ids
from osa_runner.store.run_row import HEADINGS, RESULT_COLUMNS
from osa_runner.store.superseded import find_superseded
from osa_runner.store.view import DatabaseView
from osa_runner.store.where.syntax import parse, unquoted_words
from osa_runner.store.where.translation import translate
from osa_runner.text import short_list

_MANY = 50_000
"""Up to so many runs are found more quickly from their campaigns than by testing every run."""
_FEW_CAMPAIGNS = 20
"""Testing a run against the ids of so many campaigns is still quicker than looking it up."""
_OUTCOMES = {*RESULT_COLUMNS, *HEADINGS, "optimal", "gap"} - {"finished_at"}


def conditions(filters: Filters, view: DatabaseView) -> list[ColumnElement[bool]]:
    """The filters as SQL. A value that matches nothing is probably a typo, and is warned of."""
    conditions = cell_conditions(filters, view, runs)
    if filters.feasible is not None:
        conditions.append(runs.c.feasible == filters.feasible)
    if filters.latest:
        conditions.append(_in_latest_launches(chosen_campaigns(filters, view), view))
    elif filters.campaign:
        conditions.append(_in_campaigns(chosen_campaigns(filters, view), view))
    if filters.cells is not None:
        conditions.append(in_cells(filters.cells))
    if filters.seeds is not None:
        conditions.append(with_seeds(filters.seeds))
    if filters.ids is not None:
        conditions.append(with_ids(filters.ids))
    if filters.last_id is not None:
        conditions.append(runs.c.id + 0 <= filters.last_id)  # `with_ids` explains the sum.
    return conditions + [translate(parse(text), view) for text in filters.where]


def cell_conditions(
    filters: Filters, view: DatabaseView, table: Table
) -> list[ColumnElement[bool]]:
    """The filters by instance, algorithm and parameter, for any table that has a cell's ids."""
    configurations = [matching.having(name, own, view) for name, own in filters.params.items()]
    if filters.algorithm:
        configurations.append(matching.algorithms_named(filters.algorithm, view))
    conditions = [among(table.c.configuration_id, rows) for rows in configurations]
    if filters.instance:
        instances = matching.instances_named(filters.instance, view)
        conditions.append(among(table.c.instance_id, instances))
    return conditions


def chooses_by_result(filters: Filters) -> bool:
    """Whether a run's passing the filters depends on how it turned out."""
    return filters.feasible is not None or not condition_words(filters).isdisjoint(_OUTCOMES)


def condition_words(filters: Filters) -> set[str]:
    """The words of the conditions that may name a column, in lower case."""
    return {word.text.lower() for text in filters.where for word in unquoted_words(parse(text))}


def chosen_campaigns(filters: Filters, view: DatabaseView) -> set[int]:
    """The row ids of the campaigns that are named, or else of all."""
    if not filters.campaign:
        return set(view.campaigns)
    return matching.campaigns_named(filters.campaign, view)


def _in_campaigns(campaigns: Collection[int], view: DatabaseView) -> ColumnElement[bool]:
    """The runs of any of these campaigns."""
    if _are_few_and_large(campaigns, view):
        return with_ids(np.concatenate([view.run_ids(own) for own in campaigns]))
    chosen = among(members.c.campaign_id, campaigns)
    return runs.c.id.in_(select(members.c.run_id).where(chosen))


def _are_few_and_large(campaigns: Collection[int], view: DatabaseView) -> bool:
    """Whether it pays to read the ids of their runs, and to test every run against them."""
    return len(campaigns) <= _FEW_CAMPAIGNS and sum(map(view.run_count, campaigns)) > _MANY


def _in_latest_launches(campaigns: Collection[int], view: DatabaseView) -> ColumnElement[bool]:
    """Each campaign's runs of the configurations that its latest launch had."""
    latest = {campaign: _latest_configurations(campaign, view) for campaign in campaigns}
    if len(latest) == 1:
        ((campaign, rows),) = latest.items()
        return _in_campaigns([campaign], view) & among(runs.c.configuration_id, rows)
    if _are_few_and_large(latest, view):
        configuration = runs.c.configuration_id
        return or_(
            *(among(configuration, latest[own]) & with_ids(view.run_ids(own)) for own in latest)
        )
    # Each campaign and configuration is tested as one number.
    pairs = [campaign * 2**32 + row for campaign, rows in latest.items() for row in rows]
    pair = members.c.campaign_id * 2**32 + runs.c.configuration_id
    own = select(members).where(members.c.run_id == runs.c.id, among(pair, pairs))
    return own.correlate(runs).exists()


def _latest_configurations(campaign: int, view: DatabaseView) -> set[int]:
    """Imported runs were never launched, so they always count."""
    imported = {row for row, own in view.settings.items() if own["origin"] == "imported"}
    if launch := view.latest_launches.get(campaign):
        _warn_of_other_instances(launch, view)
        return imported | {row for _, row in launch.cells}
    own = select(runs.c.configuration_id).join(members).where(members.c.campaign_id == campaign)
    rows = set(view.connection.scalars(own.distinct()))
    if view.spec_counts[campaign] > 1:
        warn(
            f"an older release launched campaign {view.campaigns[campaign]} in several ways, so "
            "`latest` can only leave out superseded code; launch it again to record its plan"
        )
    used = {row: view.configurations[row] for row in rows & view.configurations.keys()}
    return rows - find_superseded(used, ())


def _warn_of_other_instances(latest: Launch, view: DatabaseView) -> None:
    """A default that follows an instance's size makes other configurations on other instances."""
    instances, rows = {row for row, _ in latest.cells}, {row for _, row in latest.cells}
    earlier = (own for own in view.launches if own.campaign == latest.campaign)
    elsewhere = {cell for own in earlier for cell in own.cells if cell[0] not in instances}
    kept = {instance for instance, row in elsewhere if row in rows}
    algorithms = {view.configurations[row].algorithm for row in rows}
    if partly := {
        view.instances[instance].label
        for instance, row in elsewhere
        if instance in kept and row not in rows and view.configurations[row].algorithm in algorithms
    }:
        warn(
            f"the latest launch of {view.campaigns[latest.campaign]} did not have "
            f"{short_list(sorted(partly))}, where `latest` keeps only the very same settings"
        )
