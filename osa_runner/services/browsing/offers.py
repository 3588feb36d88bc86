"""The values that a database offers to filter by."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from osa_runner.analysis.compare.arrange import value_order
from osa_runner.errors import NoDatabaseError
from osa_runner.natural_order import natural_key
from osa_runner.paths import PathLike
from osa_runner.store.view import DatabaseView, open_view
from osa_runner.text import value_text

MAX_OFFERED = 500
"""The longest list that a form shows."""
_VALUES_OF_A_SETTING = 40
"""A setting with more, such as one that was tuned, would crowd the others out of the list."""


@dataclass(frozen=True)
class Offer:
    """The values of one filter."""

    values: Sequence[str]
    is_whole: bool
    """Whether the database has no others."""


def offers(db: PathLike | None) -> dict[str, Offer]:
    """By the filter's name. Only what has runs is offered, apart from campaigns."""
    with open_view(db) as view:
        if not (cells := view.cells_with_runs):
            raise NoDatabaseError("the database has no runs yet")
        rows = {row for _, row in cells}
        instances = {view.instances[row].label for row, _ in cells}
        found = [view.configurations[row] for row in rows]
        algorithms = {name for own in found for name in (own.algorithm, own.label) if name}
        return {
            "campaign": _offer([view.campaigns[row] for row in sorted(view.campaigns)[::-1]]),
            "instance": _offer(sorted(instances, key=natural_key)),
            "algorithm": _offer(sorted(algorithms, key=natural_key)),
            "param": _settings(view, rows),
        }


def _offer(values: Sequence[str], *, is_whole: bool = True) -> Offer:
    return Offer(values[:MAX_OFFERED], is_whole and len(values) <= MAX_OFFERED)


def _settings(view: DatabaseView, rows: set[int]) -> Offer:
    """Each as `name=value`. One that has a single value tells no runs of an algorithm apart."""
    values = defaultdict(set)
    for row in rows:
        for name, value in view.setting_values[row].items():
            values[name].add(value_text(value))
    listed = [
        f"{name}={value}"
        for name in sorted(values)
        if 1 < len(values[name]) <= _VALUES_OF_A_SETTING
        for value in sorted(values[name], key=value_order)
    ]
    return _offer(listed, is_whole=all(len(own) <= _VALUES_OF_A_SETTING for own in values.values()))
