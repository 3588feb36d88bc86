"""Numbers rounded for people, and the tables that hold them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from osa_runner.analysis.compare.metrics import GAP
from osa_runner.analysis.tables.writers import FormattedNumber


@dataclass(frozen=True)
class Table:
    """A table for any format that people read."""

    title: str
    columns: Sequence[str]
    rows: list[dict[str, Any]]
    legend: str = ""
    remarks: Mapping[str, str] = field(default_factory=dict)
    """For a terminal, what to say beside each instance's name."""
    optional: Sequence[str] = ()
    """Columns that a narrow terminal does without."""
    closing: int = 0
    """How many rows at the end sum up the others."""


def rounded(value: float | None, decimals: int, best: bool = False) -> FormattedNumber:
    """A dash stands for no value."""
    return FormattedNumber("-" if value is None else f"{value:z.{decimals}f}", best, value)


def decimals_for(values: Iterable[float | None]) -> int:
    """Enough decimals to show each value exactly: a rounded best penalty would be a wrong one."""
    return max((len(f"{v:.6f}".rstrip("0").partition(".")[2]) for v in values if v), default=0)


def metric_decimals(metric: str, rows: Iterable[Mapping[str, Any]]) -> int:
    """One number of decimals for all of a metric's figures in these rows of a summary.

    It shows each best and worst exactly. A mean that had fewer could appear to lie outside them.
    """
    if metric == "seconds":
        return 4
    if metric == GAP:
        return 2
    exact = decimals_for(row[name] for row in rows for name in ("best", "worst", "best_gap"))
    return max(exact, 0 if "iteration" in metric or metric == "evaluations" else 1)


def rounded_count(value: float | None) -> FormattedNumber:
    """In five characters at most."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value is not None and value >= max(size * 0.9995, 99_999.5):
            return FormattedNumber(f"{value / size:.3g}{suffix}", value=value)
    return rounded(value, 0)


def rounded_seconds(value: float | None) -> FormattedNumber:
    """About three digits."""
    return rounded(value, 3 if (value or 0) < 1 else 2 if (value or 0) < 10 else 1)
