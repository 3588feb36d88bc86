"""Finding the instances, configurations and campaigns that a user's words name.

Each function gives row ids. A value that matches nothing is probably a typo, and is warned of.
"""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from osa_runner.errors import suggest, warn
from osa_runner.problem.computed import nearest_on_scale, without_noise
from osa_runner.problem.instance import full_name
from osa_runner.problem.units import COST_SCALE
from osa_runner.store.labels import labels
from osa_runner.store.view import DatabaseView
from osa_runner.text import value_text

_COSTS = ("hard_penalty", "move_penalty")


def named(what: str, patterns: Iterable[str], names: Mapping[int, Collection[str]]) -> set[int]:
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


def instances_named(patterns: Iterable[str], view: DatabaseView) -> set[int]:
    """By any name under which they were run, or by `name@digest`."""
    names = {row: (*i.names, full_name(i.names[0], i.digest)) for row, i in view.instances.items()}
    return named("instance", patterns, names)


def algorithms_named(patterns: Sequence[str], view: DatabaseView) -> set[int]:
    """The configurations of these algorithms, or else those with exactly such a display label."""
    names = {row: (found.algorithm,) for row, found in view.configurations.items()}
    display_labels = {found.label for found in view.configurations.values()}
    wanted = display_labels.intersection(patterns) - {algorithm for (algorithm,) in names.values()}
    labelled = {row for row, found in view.configurations.items() if found.label in wanted}
    return labelled | named("algorithm", [p for p in patterns if p not in wanted], names)


def campaigns_named(patterns: Iterable[str], view: DatabaseView) -> set[int]:
    """The campaigns of these names."""
    return named("campaign", patterns, {row: (name,) for row, name in view.campaigns.items()})


def configurations_labelled(label: str, view: DatabaseView) -> set[int]:
    """By the label that a list of all runs shows, which other filters therefore do not change."""
    cells = view.cells_with_runs
    found = labels([{**view.settings[c], "instance": view.instances[i].label} for i, c in cells])
    return named(
        "configuration", [label], {c: (own,) for (_, c), own in zip(cells, found, strict=True)}
    )


def setting_names(view: DatabaseView) -> set[str]:
    """Every setting that some configuration has."""
    return {name for settings in view.setting_values.values() for name in settings}


def values_of_setting(name: str, view: DatabaseView) -> dict[int, Any]:
    """The setting's value in each configuration that has it."""
    return {row: own[name] for row, own in view.setting_values.items() if name in own}


def having(name: str, values: Sequence[object], view: DatabaseView) -> set[int]:
    """The configurations in which the setting has one of these values.

    As in `named`, a text that is stored means only itself.
    """
    if values_of_setting(f"param.{name}", view):
        warn(f"{name} means the run's own; for the parameter of that name, write param.{name}")
    if not (stored := values_of_setting(name, view)):
        warn(f"no stored run has a setting '{name}': {suggest(name, setting_names(view))}")
        return set()
    rows: set[int] = set()
    for value in values:
        if isinstance(value, str) and value in stored.values():
            found = {row for row, held in stored.items() if value_text(held) == value}
        else:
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
