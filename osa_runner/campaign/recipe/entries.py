"""Describing stored configurations as the `[[algorithms]]` of a campaign file."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from osa_runner.solvers.dissertation.constructive import HARD_PENALTY, INIT, SUBSET
from osa_runner.solvers.parameters import Parameter
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.store.records import Configuration, canonical
from osa_runner.store.row_conditions import CellKey
from osa_runner.store.view import DatabaseView

Entry = dict[str, Any]


def why_not_repeatable(configuration: Configuration) -> str | None:
    """Why no campaign file can make this configuration's runs, if none can."""
    name = configuration.algorithm
    if configuration.origin == "imported":
        return f"the runs of {name} were imported"
    if configuration.origin == "built-in" and (
        name not in BUILT_IN or BUILT_IN[name].revision != configuration.revision
    ):
        return f"this release has no revision {configuration.revision} of {name}"
    return None


def stated_params(view: DatabaseView, cells: Iterable[CellKey]) -> dict[int, dict[str, Any]]:
    """By configuration, its parameters less those which its algorithm never had changed.

    A default may follow the instance's size. Leaving it out lets one entry serve all instances.
    """
    changed: dict[str, set[str]] = defaultdict(set)
    known: dict[tuple[str, str], dict[str, Parameter]] = {}
    used = {}
    for instance, row in cells:
        used[row] = found = view.configurations[row]
        if (kind := (found.algorithm, found.origin)) not in known:
            known[kind] = {parameter.name: parameter for parameter in _known_parameters(found)}
        for name, value in found.params.items():
            parameter = known[kind].get(name)
            if parameter is None or parameter.default_for(view.instance(instance)) != value:
                changed[found.algorithm].add(name)
    return {
        row: {
            name: value for name, value in found.params.items() if name in changed[found.algorithm]
        }
        for row, found in used.items()
    }


def _known_parameters(configuration: Configuration) -> Sequence[Parameter]:
    """Those whose defaults can be known without running a user's code."""
    if configuration.origin == "built-in":
        return BUILT_IN[configuration.algorithm].parameters
    return (HARD_PENALTY, SUBSET, INIT) if configuration.origin == "python" else ()


def entry_of(configuration: Configuration, params: dict[str, Any], python: str | None) -> Entry:
    """`python` is the `file.py:object` of a user's Python algorithm."""
    source = configuration.source or {}
    entry = {
        "name": configuration.algorithm,
        "label": configuration.label,
        "python": python,
        "command": source.get("command"),
        "files": source.get("place", {}).get("files"),
        "iterations": configuration.iteration_limit,
        "time_limit": configuration.time_limit,
        "params": params,
    }
    return {key: value for key, value in entry.items() if value not in (None, [], {})}


def as_grids(entries: Iterable[Entry]) -> list[Entry]:
    """Entries that make up every combination of some values become one, with lists of values."""
    families: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        families[canonical({**entry, "params": sorted(entry.get("params", ()))})].append(entry)
    joined = []
    for family in families.values():
        grid = {
            name: list({canonical(e["params"][name]): e["params"][name] for e in family}.values())
            for name in family[0].get("params", ())
        }
        if len(family) > 1 and math.prod(map(len, grid.values())) == len(family):
            params = {
                name: values if len(values) > 1 else values[0] for name, values in grid.items()
            }
            joined.append({**family[0], "params": params})
        else:
            joined += family
    return joined
