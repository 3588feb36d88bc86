"""Deciding which cells are rivals (one *block*), and what each stands for (its *treatment*)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, cast

from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.sample import sort_key
from osa_runner.errors import OsaError, suggest
from osa_runner.store.labels import (
    SUPERSEDED,
    display_names,
    is_scoring,
    label,
    label_settings,
    scoring_settings,
    setting_text,
    settings,
)

_VERSIONS = ("source", "revision")
"""The settings that tell a superseded configuration from its successor."""


def arrange(cells: Sequence[SummaryRow], by: str | None) -> list[str]:
    """Set each cell's `block` and `treatment`; the treatments in order. Nothing is pooled.

    Without `by`, a block is an instance under one way of scoring. With it, the treatments are that
    setting's values, and a block is an instance with the rest of a configuration.
    """
    if by is not None and cells:
        known = {name for cell in cells for name in settings(cell)} | {"algorithm"}
        if by not in known:
            raise OsaError(f"cannot group by '{by}': {suggest(by, known)}")
    order: dict[str, list[Any]] = defaultdict(list)
    # A display label may stand for the very setting that goes across, so it is not used then.
    named = cells if by is None else [cast(SummaryRow, {**cell, "label": None}) for cell in cells]
    each = zip(
        cells, display_names(named), label_settings(named), scoring_settings(cells), strict=True
    )
    for cell, display_name, shown, scoring in each:
        searching = {name: value for name, value in shown.items() if not is_scoring(name)}
        if by is None:
            cell["block"] = label(cell["instance"], scoring)
            cell["treatment"], key = label(display_name, searching), sort_key(cell)[1:]
        elif by == "algorithm":
            cell["block"] = label(cell["instance"], searching | scoring)
            cell["treatment"], key = cell["algorithm"], (cell["algorithm"],)
        else:
            rest = {name: value for name, value in shown.items() if name != by}
            is_marked = by in _VERSIONS and rest.pop(SUPERSEDED, None) is not None
            cell["block"] = f"{cell['instance']} {label(cell['algorithm'], rest)}"
            value = setting_text(cell, by)
            cell["treatment"] = f"{by}={value}" + f" {SUPERSEDED}" * is_marked
            key = value_order(value)
        order[cell["treatment"]].append(key)
    return sorted(order, key=lambda treatment: min(order[treatment]))


def value_order(value: str) -> tuple[Any, ...]:
    """Numbers by size, then words."""
    try:
        return 0, float(value), ""
    except ValueError:
        return 1, 0.0, value
