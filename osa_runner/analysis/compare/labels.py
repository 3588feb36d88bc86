"""Naming configurations by what differs between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from osa_runner.analysis.text import short_list, value_text
from osa_runner.problem.constraints import Weights
from osa_runner.store.run_row import CellSettings
from osa_runner.store.settings import setting_values

UNSET = "unset"
"""What stands for the value of a setting that a configuration does not have."""


def settings(row: CellSettings) -> dict[str, str]:
    """Everything but the algorithm's name that sets a configuration apart."""
    return {name: value_text(value) for name, value in setting_values(row).items()}


def setting_text(row: CellSettings, name: str) -> str:
    """One setting's value. A weight that `settings` leaves out has its default."""
    kind = name.removeprefix("weight.")
    default = value_text(getattr(Weights, kind)) if kind != name else UNSET
    return settings(row).get(name, default)


def labels(rows: Sequence[CellSettings]) -> list[str]:
    """The algorithm's name, then each setting in which its runs differ on any one instance.

    So two configurations on one instance never share a label, and a default that follows the
    instance's size does not split a column. `differences_between_instances` tells the rest.
    """
    return [label(r["algorithm"], own) for r, own in zip(rows, label_settings(rows), strict=True)]


def label_settings(rows: Sequence[CellSettings]) -> list[dict[str, str]]:
    """The settings that each row's label shows."""
    found = [settings(row) for row in rows]
    shown = _shown(rows, found)
    return [
        {name: value for name, value in own.items() if name in shown[row["algorithm"]]}
        for row, own in zip(rows, found, strict=True)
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
    return " ".join([name, *(f"{key}={value}" for key, value in shown.items())])


def differences_between_instances(rows: Sequence[CellSettings]) -> list[str]:
    """A sentence for each setting that a label leaves out although it varies by instance."""
    found = [settings(row) for row in rows]
    shown = _shown(rows, found)
    where: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for algorithm, numbers in _grouped(row["algorithm"] for row in rows).items():
        for name in sorted(_varying([found[n] for n in numbers]) - shown[algorithm]):
            for n in numbers:
                where[name][found[n].get(name, UNSET)][rows[n]["instance"]] = None
    return [
        f"{name} differs by instance: "
        + "; ".join(f"{value} on {short_list(list(names))}" for value, names in values.items())
        + "."
        for name, values in where.items()
    ]


def _shown(rows: Sequence[CellSettings], found: Sequence[dict[str, str]]) -> dict[str, set[str]]:
    shown: dict[str, set[str]] = defaultdict(set)
    for (algorithm, _), numbers in _grouped((r["algorithm"], r["instance"]) for r in rows).items():
        shown[algorithm] |= _varying([found[n] for n in numbers])
    # Penalties under different weights are not comparable, whichever algorithm made them.
    scoring = _varying_scoring(rows, found)
    for row in rows:
        shown[row["algorithm"]] |= scoring[row["instance"]]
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
    return name.startswith("weight.") or name in ("start", "move_penalty")


def _grouped(keys: Iterable[Any]) -> dict[Any, list[int]]:
    groups = defaultdict(list)
    for number, key in enumerate(keys):
        groups[key].append(number)
    return groups


def _varying(found: Sequence[dict[str, str]]) -> set[str]:
    names = {name for own in found for name in own}
    return {name for name in names if len({own.get(name) for own in found}) > 1}
