"""The options of a comparison."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    """What to compare, and how."""

    metric: str = "penalty"
    wide: bool = False
    by: str | None = None
    """A setting whose values go across; it implies `wide`."""
    baseline: str | None = None
    intervals: bool = False
    """Show confidence intervals to people; data always has them."""
    alpha: float = 0.05
