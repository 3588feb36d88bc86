"""The kinds of figure, and the options that each takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import assert_never


class PlotKind(StrEnum):
    """A kind of figure. With a new member, mypy points at every place that must handle it."""

    DISTRIBUTION = "distribution"
    CONVERGENCE = "convergence"
    TIME_TO_TARGET = "time-to-target"
    PARAMETER = "parameter"
    COMPONENTS = "components"
    CRITICAL_DIFFERENCE = "critical-difference"
    ALLOCATION = "allocation"

    @property
    def options(self) -> tuple[str, ...]:
        """The fields of `PlotOptions` that this kind takes."""
        match self:
            case PlotKind.DISTRIBUTION:
                return ("metric",)
            case PlotKind.CONVERGENCE:
                return ("x",)
            case PlotKind.TIME_TO_TARGET:
                return ("x", "target")
            case PlotKind.PARAMETER:
                return ("metric", "by", "alpha")
            case PlotKind.COMPONENTS:
                return ()
            case PlotKind.CRITICAL_DIFFERENCE:
                return ("metric", "alpha")
            case PlotKind.ALLOCATION:
                return ("run_id", "floors")
            case _:
                assert_never(self)


X_IS_TIME = {"iteration": False, "iterations": False, "time": True, "seconds": True}
"""The values that the option `x` may have."""


@dataclass(frozen=True)
class PlotOptions:
    """How to draw a figure. `osa_runner.plot` describes each option."""

    metric: str = "penalty"
    x: str | None = None
    target: str | None = None
    by: str | None = None
    run_id: int | None = None
    floors: Sequence[int] = ()
    alpha: float = 0.05
