"""Rectangles and lines of text, which can be drawn as SVG or as PNG. Lengths are in inches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from osa_runner.analysis.plots.lettering import line_height, text_width, wrapped
from osa_runner.analysis.plots.room_layout import filled

FONT = 8.0
"""In points."""
INK, NO_COLOUR = "#111111", "none"
_BOLD_WIDTH = 1.16
"""Bold letters are up to this much wider than those that are measured."""
_BASELINE = 0.78
"""How far down its line a text stands."""


@dataclass(frozen=True)
class Shape:
    """A rectangle."""

    left: float
    top: float
    width: float
    height: float
    fill: str
    edge: str = NO_COLOUR
    edge_points: float = 0.0


@dataclass(frozen=True)
class Label:
    """A line of text."""

    left: float
    baseline: float
    text: str
    font: float
    colour: str
    is_bold: bool


@dataclass
class Drawing:
    """Its top left corner is at 0, 0. Later shapes cover earlier ones, and labels cover all."""

    width: float = 0.0
    height: float = 0.0
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def put(self, part: Drawing, left: float, top: float) -> None:
        """Add another drawing at this place, and grow to hold it."""
        self.shapes += [replace(s, left=s.left + left, top=s.top + top) for s in part.shapes]
        self.labels += [
            replace(one, left=one.left + left, baseline=one.baseline + top) for one in part.labels
        ]
        self.width = max(self.width, left + part.width)
        self.height = max(self.height, top + part.height)


def lettered(
    text: str, width: float, *, font: float = FONT, colour: str = INK, is_bold: bool = False
) -> Drawing:
    """The text, wrapped to at most this width."""
    wider, line = _BOLD_WIDTH if is_bold else 1.0, line_height(font)
    block = wrapped(text, width / wider, font)
    labels = [
        Label(0.0, (number + _BASELINE) * line, part, font, colour, is_bold)
        for number, part in enumerate(block.split("\n"))
    ]
    return Drawing(wider * text_width(block, font), len(labels) * line, [], labels)


def in_rows(parts: Sequence[Drawing], width: float, gap: float) -> Drawing:
    """The parts from left to right, in as many rows as this width needs."""
    whole, top = Drawing(), 0.0
    for row in filled([(part, part.width + gap) for part in parts], width + gap):
        left = 0.0
        for part, need in row:
            whole.put(part, left, top)
            left += need
        top = whole.height + gap
    return whole


def stacked(parts: Sequence[Drawing], gap: float) -> Drawing:
    """The parts from top to bottom."""
    whole = Drawing()
    for part in parts:
        if part.height:
            whole.put(part, 0.0, whole.height + gap if whole.height else 0.0)
    return whole
