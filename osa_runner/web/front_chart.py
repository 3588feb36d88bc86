"""Where to draw a front's points, in a chart whose points are links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from osa_runner.services.presentation import plain_text
from osa_runner.services.run_overview import PointRow

_STEPS = 5
"""An axis has at most so many steps between its ticks."""
_MARGIN = 4
"""Points keep this far from the chart's edges, in per cent."""


class Tick(NamedTuple):
    """A number on an axis. Like a point's, its place is in per cent from the left or the bottom."""

    place: float
    label: str


class Dot(NamedTuple):
    """A point of the front."""

    number: int
    x: float
    y: float
    label: str


@dataclass(frozen=True)
class Axis:
    """One objective."""

    title: str
    ticks: list[Tick]
    places: list[float]
    """That of each point."""


@dataclass(frozen=True)
class FrontChart:
    """The axes and the points."""

    x: Axis
    y: Axis
    dots: list[Dot]


def front_chart(front: Sequence[PointRow]) -> FrontChart:
    """The front must not be empty."""
    if front[0]["moved"] is None:
        titles = "space penalty", "soft penalty"
        pairs = [(point["space_penalty"], point["soft_penalty"]) for point in front]
    else:
        titles = "moves", "space + soft penalty"
        pairs = [(point["moved"] or 0, point["penalty_without_moves"] or 0) for point in front]
    x, y = (_axis(title, [pair[side] for pair in pairs]) for side, title in enumerate(titles))
    dots = [
        Dot(point["point"], across, up, ", ".join(map(_value_text, titles, pair)))
        for point, pair, across, up in zip(front, pairs, x.places, y.places, strict=True)
    ]
    return FrontChart(x, y, dots)


def _value_text(title: str, value: float) -> str:
    return f"{title} {plain_text(value)}"


def _axis(title: str, values: Sequence[float]) -> Axis:
    from matplotlib.ticker import MaxNLocator

    low, high = min(values), max(values)
    if low == high:
        low, high = max(low - 1, 0), high + 1
    locator = MaxNLocator(_STEPS, steps=[1, 2, 5, 10], integer=True)
    marks = [float(mark) for mark in locator.tick_values(low, high)]

    def place(value: float) -> float:
        share = (value - marks[0]) / (marks[-1] - marks[0])
        return round(_MARGIN + share * (100 - 2 * _MARGIN), 2)

    ticks = [Tick(place(mark), plain_text(mark)) for mark in marks]
    return Axis(title, ticks, [place(value) for value in values])
