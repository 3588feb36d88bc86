"""The critical-difference diagram of Demsar (2006). Lengths are in inches."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from osa_runner.analysis.compare.mean_ranks import FEW_BLOCKS, MeanRanks
from osa_runner.analysis.plots.kinds import PlotOptions
from osa_runner.analysis.plots.lettering import line_height, text_height, text_width, wrapped
from osa_runner.analysis.plots.looks import Look
from osa_runner.analysis.plots.sheet import MARGIN, Sheet
from osa_runner.analysis.plots.style import DARK_GREY, GREY, font_size
from osa_runner.errors import OsaError, plural

_AXIS_LENGTH, _LONGEST_LABEL, _LABEL_SHARE = 4.0, 3.0, 0.29
"""By default; and where a name is wrapped, by default and as a share of a chosen width."""
_OVERHANG = 0.08
"""How far a line goes past the end of the axis, to its name."""
_BAR_PITCH = 0.075
_BAR: Any = {"color": DARK_GREY, "linewidth": 3.2, "solid_capstyle": "butt"}
"""A bar ends squarely, so that it does not seem to take in a neighbour."""
_NOISE = 1e-9
"""Two mean ranks may be exactly the critical difference apart, but for floating point."""


def cliques(ranks: list[float], difference: float) -> list[tuple[int, int]]:
    """The longest spans of these ascending ranks within which no two differ significantly."""
    spans: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = max(i for i, other in enumerate(ranks) if other - rank < difference - _NOISE)
        if last > first and (not spans or last > spans[-1][1]):
            spans.append((first, last))
    return spans


def critical_difference(
    mean_ranks: MeanRanks, looks: Mapping[str, Look], options: PlotOptions
) -> Figure:
    """Mean ranks on an axis; a bar joins those that cannot be told apart."""
    if (test := mean_ranks.friedman) is None:
        raise OsaError(
            f"the diagram needs two configurations that all ran on {FEW_BLOCKS} instances"
        )
    ranked = sorted((rank or 0.0, name) for name, rank in mean_ranks.mean_rank.items())
    ranks, count = [rank for rank, _ in ranked], len(ranked)
    if not test.significant:
        bars = [(0, count - 1)]
    else:
        bars = [] if test.statistic is None else cliques(ranks, test.critical_difference)
    size, font, half = options.inches, font_size(), math.ceil(count / 2)
    longest = _LABEL_SHARE * size.width if size else _LONGEST_LABEL
    labels = [wrapped(f"{name} ({rank:.2f})", longest, font) for rank, name in ranked]
    left, right = (
        max(text_width(label, font) for label in side) + _OVERHANG + 2 * MARGIN
        for side in (labels[:half], labels[half:])
    )
    line = line_height(font)
    heading = line * (3.0 if test.statistic is None else 5.0)
    bars_depth = _BAR_PITCH * (len(bars) + 1)
    least_pitch = max(text_height(label, font) for label in labels)
    caption = (
        f"Mean ranks over {mean_ranks.complete} instances; 1 is best. A thick bar joins those "
        f"that do not differ at level {options.alpha:g}. {test.test.capitalize()} test: "
        f"{test.p_text}."
    )
    height = heading + bars_depth + half * (least_pitch + 0.6 * line)
    sheet = Sheet(options, left + _AXIS_LENGTH + right, height, caption=caption)
    length, depth = sheet.width - left - right, sheet.top - sheet.bottom - heading
    if (pitch := (depth - bars_depth) / half) < least_pitch:
        raise sheet.too_small(plural(count, "configuration"))
    axes = sheet.figure.add_axes(
        (
            left / sheet.width,
            sheet.bottom / sheet.height,
            length / sheet.width,
            depth / sheet.height,
        )
    )
    tick_step = math.ceil(count * text_width(f"{count} ", font) / length)
    axes.set(xlim=(1, count), ylim=(depth, 0), yticks=[], xticks=range(1, count + 1, tick_step))
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.set_xlabel(f"mean rank by {mean_ranks.metric}", va="top")
    axes.xaxis.set_label_coords(0.5, 1 + (heading - MARGIN) / depth)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    reach = _OVERHANG * (count - 1) / length
    for place, ((rank, name), label) in enumerate(zip(ranked, labels, strict=True)):
        is_left = place < half
        y = bars_depth + pitch * (0.5 + (place if is_left else count - 1 - place))
        x, gap, side = (1 - reach, -reach, "right") if is_left else (count + reach, reach, "left")
        style = looks[name].line if name in looks else {"color": GREY}
        axes.plot([rank, rank, x], [0, y, y], markevery=[1], clip_on=False, **style)
        axes.text(x + gap / 2, y, label, ha=side, va="center")
    for level, (first, last) in enumerate(bars, 1):
        ends = [ranks[first] - reach / 6, ranks[last] + reach / 6]
        axes.plot(ends, [_BAR_PITCH * level] * 2, clip_on=False, **_BAR)
    if test.statistic is not None:
        ends = [1, 1 + min(test.critical_difference, count - 1)]
        axes.plot(ends, [-2 * line] * 2, "|-", color="black", linewidth=1, clip_on=False)
        axes.text(1, -2.5 * line, f"critical difference {test.critical_difference:.2f}")
    return sheet.figure
