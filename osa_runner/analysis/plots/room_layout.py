"""Laying rooms out as boxes in rows that fill a width. Lengths are in inches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

from osa_runner.analysis.plots.lettering import flowed, line_height, text_height, text_width
from osa_runner.analysis.plots.occupancy import Room

T = TypeVar("T")

_LINES_AIMED_AT = 2
"""A crowded room's box grows wider, until its occupants fit on about this many lines."""
PADDING = 0.3
"""Inside a box and between boxes, in lines."""


@dataclass(frozen=True)
class Box:
    """A room with its place in a row, and its texts wrapped to fit."""

    room: Room
    left: float
    width: float
    occupants: str
    marks: str


@dataclass(frozen=True)
class Row:
    """Boxes side by side, under a line that has their headings."""

    boxes: list[Box]
    opens_floor: bool
    """Whether a line with the floor's name comes before it."""
    heading_height: float
    box_height: float


def rows_of(rooms: Sequence[Room], width: float, font: float) -> list[Row]:
    """Each floor begins a row, and its rows are about equally full."""
    line, rows = line_height(font), []
    gap = PADDING * line
    for _, on_floor in groupby(rooms, lambda room: room.floor):
        needs = [(room, min(_least_width(room, font) + gap, width + gap)) for room in on_floor]
        for number, part in enumerate(balanced(needs, width + gap)):
            spare = (width + gap - sum(need for _, need in part)) / len(part)
            boxes, left = [], 0.0
            for room, need in part:
                own = need + spare - gap
                occupants = flowed(_listed(room.occupants), own - 2 * gap, font)
                boxes.append(
                    Box(room, left, own, occupants, flowed(room.marks, own - 2 * gap, font))
                )
                left += own + gap
            text = max(_text_height(box, font) for box in boxes)
            heading = (line + gap) * (1 if number else 2)
            rows.append(Row(boxes, number == 0, heading, max(text, line) + 2 * gap))
    return rows


def height_of(rows: Sequence[Row]) -> float:
    """The least that they need."""
    return sum(row.heading_height + row.box_height for row in rows)


def _text_height(box: Box, font: float) -> float:
    """The marks stand beside the occupants where there is room, and otherwise under them."""
    heights = text_height(box.occupants, font), text_height(box.marks, font)
    beside = text_width(box.occupants, font) + text_width(box.marks, font)
    return max(heights) if beside + 4 * PADDING * line_height(font) <= box.width else sum(heights)


def _listed(names: Sequence[str]) -> list[str]:
    return [f"{name}," for name in names[:-1]] + list(names[-1:])


def _least_width(room: Room, font: float) -> float:
    texts = [room.heading, *_listed(room.occupants)]
    everything = text_width(" ".join(_listed(room.occupants) + room.marks), font)
    widest = max(everything / _LINES_AIMED_AT, *(text_width(text, font) for text in texts))
    return widest + 2.1 * PADDING * line_height(font)


def balanced(needs: list[tuple[T, float]], width: float) -> list[list[tuple[T, float]]]:
    """As few rows as will do, with the lowest limit on a row that still gives so few."""
    best = filled(needs, width)
    low, high = sum(need for _, need in needs) / len(best), width
    while not math.isclose(low, high, rel_tol=0.01):
        middle = (low + high) / 2
        if len(rows := filled(needs, middle)) <= len(best):
            best, high = rows, middle
        else:
            low = middle
    return best


def filled(needs: list[tuple[T, float]], limit: float) -> list[list[tuple[T, float]]]:
    """Things with their lengths, in rows that each take as many as fit."""
    rows: list[list[tuple[T, float]]] = []
    used = math.inf
    for room, need in needs:
        if used + need > limit:
            rows.append([])
            used = 0
        rows[-1].append((room, need))
        used += need
    return rows
