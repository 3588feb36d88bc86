"""Numbers rounded for people, and the tables that hold them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from osa_runner.analysis.compare.metrics import GAP
from osa_runner.analysis.tables.formatted import PLUS_MINUS, FormattedNumber, is_numeric
from osa_runner.analysis.tables.formatted import decimals_for as decimals_for

GAP_DECIMALS = 2
"""For a gap in per cent."""


class Heading(NamedTuple):
    """What stands above a column."""

    text: str
    group: str = ""
    """A heading above that, which neighbouring columns share."""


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
    """Columns that a narrow terminal does without, in the order in which it gives them up."""
    explanations: Mapping[str, str] = field(default_factory=dict)
    """By optional column, the part of the legend that goes when it does."""
    closing: int = 0
    """How many rows at the end sum up the others."""
    headings: Mapping[str, Heading] = field(default_factory=dict)
    """For the columns whose heading is not simply their name."""

    def heading(self, column: str) -> Heading:
        """What stands above a column."""
        return self.headings.get(column) or Heading(column)

    @property
    def numeric_columns(self) -> set[str]:
        """Those that a page aligns to the right."""
        return {name for name in self.columns if is_numeric(row[name] for row in self.rows)}


def rounded(value: float | None, decimals: int, best: bool = False) -> FormattedNumber:
    """A dash stands for no value."""
    return FormattedNumber("-" if value is None else f"{value:z.{decimals}f}", best, value)


def metric_decimals(metric: str, rows: Iterable[Mapping[str, Any]]) -> int:
    """One number of decimals for all of a metric's figures in these rows of a summary.

    It shows each best and worst exactly. A mean that had fewer could appear to lie outside them.
    """
    if metric == "seconds":
        return 4
    if metric == GAP:
        return GAP_DECIMALS
    exact = decimals_for(row[name] for row in rows for name in ("best", "worst", "best_gap"))
    return max(exact, 0 if "iteration" in metric or metric == "evaluations" else 1)


def rounded_count(value: float | None) -> FormattedNumber:
    """In five characters at most, or in full in a document."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value is not None and value >= max(size * 0.9995, 99_999.5):
            return FormattedNumber(f"{value / size:.3g}{suffix}", False, value, rounded(value, 0))
    return rounded(value, 0)


def rounded_seconds(value: float | None) -> FormattedNumber:
    """About three digits, or milliseconds throughout in a document."""
    decimals = 3 if (value or 0) < 1 else 2 if (value or 0) < 10 else 1
    return FormattedNumber(rounded(value, decimals), False, value, rounded(value, 3))


def rounded_p(value: float | None) -> FormattedNumber:
    """A small p-value has an exponent, or is only said to be small in a document."""
    if value is None or value >= 0.001:
        return rounded(value, 3)
    return FormattedNumber(f"{value:.1e}", False, value, "<0.001")


def with_spreads(
    means: Sequence[FormattedNumber], spreads: Sequence[float | None], decimals: int
) -> list[FormattedNumber]:
    """Each mean with its spread. Spreads are padded to one width, so that the means line up."""
    texts = [rounded(spread, decimals) for spread in spreads]
    width = max(map(len, texts))
    return [
        mean
        if mean.value is None
        else FormattedNumber(f"{mean}{PLUS_MINUS}{text:>{width}}", mean.best, mean.value)
        for mean, text in zip(means, texts, strict=True)
    ]


def with_share(figure: FormattedNumber, counted: int, total: int) -> FormattedNumber:
    """A figure that is of only some runs or instances says of how many."""
    if counted == total:
        return figure
    return FormattedNumber(f"({counted}/{total}) {figure}", figure.best, figure.value)
