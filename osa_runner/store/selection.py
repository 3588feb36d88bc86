"""Turning filters into SQL."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict
from fnmatch import fnmatchcase

from sqlalchemy import ColumnElement, select

from osa_runner.errors import suggest, warn
from osa_runner.problem.computed import nearest_on_scale, without_noise
from osa_runner.problem.instance import full_name
from osa_runner.problem.units import COST_SCALE
from osa_runner.store.filters import Filters
from osa_runner.store.settings import setting_values
from osa_runner.store.tables import among, in_cells, members, runs, with_seeds
from osa_runner.store.view import DatabaseView

_MANY = 50_000
_COSTS = ("hard_penalty", "move_penalty")


def conditions(filters: Filters, view: DatabaseView) -> list[ColumnElement[bool]]:
    """The filters as SQL. A value that matches nothing is probably a typo, and is warned of."""
    conditions: list[ColumnElement[bool]] = (
        [] if filters.feasible is None else [runs.c.feasible == filters.feasible]
    )
    if filters.instance:
        names: dict[int, tuple[str, ...]] = {
            row: (*i.names, full_name(i.names[0], i.digest)) for row, i in view.instances.items()
        }
        conditions.append(among(runs.c.instance_id, _named("instance", filters.instance, names)))
    if filters.algorithm:
        names = {row: (c.algorithm,) for row, c in view.configurations.items()}
        rows = _named("algorithm", filters.algorithm, names)
        conditions.append(among(runs.c.configuration_id, rows))
    if filters.campaign:
        conditions.append(_in_campaigns(named_campaigns(filters, view), view))
    for name, values in filters.params.items():
        conditions.append(among(runs.c.configuration_id, _having(name, values, view)))
    if filters.cells is not None:
        conditions.append(in_cells(filters.cells))
    if filters.seeds is not None:
        conditions.append(with_seeds(filters.seeds))
    return conditions


def named_campaigns(filters: Filters, view: DatabaseView) -> set[int]:
    """The row ids of the campaigns that are named."""
    names = {row: (name,) for row, name in view.campaigns.items()}
    return _named("campaign", filters.campaign, names)


def _in_campaigns(campaigns: Collection[int], view: DatabaseView) -> ColumnElement[bool]:
    """Runs that were stored one after another are a range of ids, which is far quicker to test."""
    ids = view.id_range(*campaigns) if len(campaigns) == 1 else None
    if ids and len(ids) > _MANY:
        # The sum keeps SQLite off the primary key, and free to use the index of cells.
        return (runs.c.id + 0).between(ids[0], ids[-1])
    chosen = among(members.c.campaign_id, campaigns)
    return runs.c.id.in_(select(members.c.run_id).where(chosen))


def _named(what: str, patterns: Iterable[str], names: Mapping[int, Collection[str]]) -> set[int]:
    """An exact name wins over reading it as a glob, since a name may hold brackets."""
    everything, chosen = {name for known in names.values() for name in known}, set()
    for pattern in patterns:
        if pattern in everything:
            chosen.add(pattern)
        elif found := {n for n in everything if fnmatchcase(n.lower(), pattern.lower())}:
            chosen |= found
        else:
            hint = suggest(pattern, [name for name in everything if "@" not in name])
            warn(f"no stored {what} matches '{pattern}': {hint}")
    return {row for row, known in names.items() if not chosen.isdisjoint(known)}


def _having(name: str, values: Sequence[object], view: DatabaseView) -> set[int]:
    params = {
        row: setting_values({**view.settings[row], "weights": asdict(settings.weights)})
        for row, settings in view.configurations.items()
    }
    stored = {row: known[name] for row, known in params.items() if name in known}
    if any(f"param.{name}" in known for known in params.values()):
        warn(f"{name} means the run's own; for the parameter of that name, write param.{name}")
    if not stored:
        hint = suggest(name, {key for known in params.values() for key in known})
        warn(f"no stored run has a setting '{name}': {hint}")
        return set()
    rows: set[int] = set()
    for value in values:
        found = {row for row, held in stored.items() if _equal(name, held, value)}
        if not found:
            hint = suggest(str(value), {str(held) for held in stored.values()})
            warn(f"no stored run has {name}={value}: {hint}")
        rows |= found
    return rows


def _equal(name: str, held: object, wanted: object) -> bool:
    """Numbers are read as a plan reads them: without noise, and a cost to six decimals."""
    if isinstance(held, int | float) and not isinstance(held, bool):
        with contextlib.suppress(ValueError):
            number = without_noise(float(str(wanted)))
            if name in _COSTS or name.startswith("weight."):
                number = nearest_on_scale(number, COST_SCALE) or number
            return number == without_noise(float(held))
    return str(held).lower() == str(wanted).lower() or fnmatchcase(str(held), str(wanted))
