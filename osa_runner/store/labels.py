"""Naming configurations by what differs between them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from osa_runner.problem.constraints import Weights
from osa_runner.store.run_row import CellSettings
from osa_runner.store.settings import setting_values
from osa_runner.text import short_list, value_text

UNSET = "unset"
"""What stands for the value of a setting that a configuration does not have."""

SUPERSEDED = "(superseded)"
"""What follows the label of a configuration that stands beside a newer version of itself."""

_SETTING = re.compile(rf" ([\w.]+=|{re.escape(SUPERSEDED)})")
"""How a label goes on after its name."""


def settings(row: CellSettings) -> dict[str, str]:
    """Everything but the algorithm's name that sets a configuration apart."""
    return {name: value_text(value) for name, value in setting_values(row).items()}


def setting_text(row: CellSettings, name: str) -> str:
    """One setting's value. A weight that `settings` leaves out has its default."""
    kind = name.removeprefix("weight.")
    default = value_text(getattr(Weights, kind)) if kind != name else UNSET
    return settings(row).get(name, default)


def labels(rows: Sequence[CellSettings]) -> list[str]:
    """A name, then each setting in which the runs of that name differ on any one instance.

    So two configurations on one instance never share a label, and a default that follows the
    instance's size does not split a column. `differences_between_instances` tells the rest.
    """
    return list(map(label, display_names(rows), label_settings(rows)))


def display_names(rows: Sequence[CellSettings]) -> list[str]:
    """Each row's display label, or else the name of its algorithm.

    A merge or a later run can leave one display label on two algorithms, or make it read like
    another configuration's label. It is then not used.
    """
    names = {row["label"] or row["algorithm"] for row in rows}
    owners = {(name, row["algorithm"]) for row in rows for name in (row["label"], row["algorithm"])}
    uses = Counter(name for name, _ in owners)

    def is_ambiguous(name: str) -> bool:
        return uses[name] > 1 or any(_SETTING.match(name.removeprefix(other)) for other in names)

    usable = {name for name in names if not is_ambiguous(name)}
    return [row["label"] if row["label"] in usable else row["algorithm"] for row in rows]


def label_settings(rows: Sequence[CellSettings]) -> list[dict[str, str]]:
    """The settings that each row's label shows. The last key may be `SUPERSEDED`."""
    names, found = display_names(rows), [settings(row) for row in rows]
    shown = _shown(rows, names, found)
    current = {row["algorithm"] for row in rows if not row["superseded"]}
    return [
        {setting: value for setting, value in own.items() if setting in shown[name]}
        | ({SUPERSEDED: ""} if row["superseded"] and row["algorithm"] in current else {})
        for row, name, own in zip(rows, names, found, strict=True)
    ]


def scoring_settings(rows: Sequence[CellSettings]) -> list[dict[str, str]]:
    """For each row, its settings that tell apart the ways of scoring on its own instance."""
    found = [settings(row) for row in rows]
    varying = _varying_scoring(rows, found)
    return [
        {name: value for name, value in own.items() if name in varying[row["instance"]]}
        for row, own in zip(rows, found, strict=True)
    ]


def label(name: str, shown: Mapping[str, str]) -> str:
    """A name followed by settings."""
    words = (key if key == SUPERSEDED else f"{key}={value}" for key, value in shown.items())
    return " ".join([name, *words])


def differences_between_instances(rows: Sequence[CellSettings]) -> list[str]:
    """A sentence for each setting that a label leaves out although it varies by instance."""
    names, found = display_names(rows), [settings(row) for row in rows]
    shown = _shown(rows, names, found)
    where: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for display_name, numbers in _grouped(names).items():
        for name in sorted(_varying([found[n] for n in numbers]) - shown[display_name]):
            for n in numbers:
                where[name][found[n].get(name, UNSET)][rows[n]["instance"]] = None
    return [
        f"{name} differs by instance: "
        + "; ".join(f"{value} on {short_list(list(names))}" for value, names in values.items())
        + "."
        for name, values in where.items()
    ]


def _shown(
    rows: Sequence[CellSettings], names: Sequence[str], found: Sequence[dict[str, str]]
) -> dict[str, set[str]]:
    """By display name, the settings that its labels show.

    A display label stands for the settings of the runs that have it. Runs without one still show
    what sets them apart from all other runs of their algorithm.
    """
    shown: dict[str, set[str]] = defaultdict(set)
    instances = [row["instance"] for row in rows]
    for own_names in {tuple(names), tuple(row["algorithm"] for row in rows)}:
        for (name, _), numbers in _grouped(zip(own_names, instances, strict=True)).items():
            shown[name] |= _varying([found[n] for n in numbers])
    # Penalties under different weights are not comparable, whichever algorithm made them.
    scoring = _varying_scoring(rows, found)
    for name, instance in zip(names, instances, strict=True):
        shown[name] |= scoring[instance]
    return shown


def _varying_scoring(
    rows: Sequence[CellSettings], found: Sequence[dict[str, str]]
) -> dict[str, set[str]]:
    """By instance, the names of the scoring settings in which its rows differ."""
    return {
        instance: set(filter(is_scoring, _varying([found[n] for n in numbers])))
        for instance, numbers in _grouped(row["instance"] for row in rows).items()
    }


def is_scoring(name: str) -> bool:
    """Whether a setting changes what a penalty means."""
    return name.startswith("weight.") or name in ("start", "move_penalty", "max_moves")


def _grouped(keys: Iterable[Any]) -> dict[Any, list[int]]:
    groups = defaultdict(list)
    for number, key in enumerate(keys):
        groups[key].append(number)
    return groups


def _varying(found: Sequence[dict[str, str]]) -> set[str]:
    names = {name for own in found for name in own}
    return {name for name in names if len({own.get(name) for own in found}) > 1}
