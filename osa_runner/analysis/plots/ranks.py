"""The critical-difference diagram of Demsar (2006)."""

from __future__ import annotations

import math

from matplotlib.figure import Figure

from osa_runner.analysis.compare.mean_ranks import FEW_BLOCKS, MeanRanks
from osa_runner.analysis.plots.canvas import BLUE, GREY
from osa_runner.errors import OsaError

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


def critical_difference(mean_ranks: MeanRanks, alpha: float) -> Figure:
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
    half = math.ceil(count / 2)
    depth = 0.6 + 0.4 * len(bars) + half
    margin = 0.75 + 0.072 * max(len(name) for _, name in ranked)
    width, height = 2 * margin + 4, 1.5 + 0.24 * depth
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((margin / width, 0.65 / height, 4 / width, 0.24 * depth / height))
    axes.set(
        xlim=(1, count), ylim=(depth, 0), yticks=[], xticks=range(1, count + 1, 1 + count // 16)
    )
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    reach = (count - 1) * 0.03
    for place, (rank, name) in enumerate(ranked):
        left = place < half
        y = 0.4 * len(bars) + 1 + (place if left else count - 1 - place)
        x = 1 - reach if left else count + reach
        axes.plot([rank, rank, x], [0, y, y], color=GREY, linewidth=0.9, clip_on=False)
        text = f"{name} ({rank:.2f}) " if left else f" ({rank:.2f}) {name}"
        axes.text(x, y, text, ha="right" if left else "left", va="center")
    for level, (first, last) in enumerate(bars):
        ends = [ranks[first] - reach / 4, ranks[last] + reach / 4]
        axes.plot(ends, [0.4 * level + 0.45] * 2, color=BLUE, linewidth=3.5, clip_on=False)
    if test.statistic is not None:
        length = min(test.critical_difference, count - 1)
        axes.plot([1, 1 + length], [-1.7] * 2, "|-", color="black", linewidth=1, clip_on=False)
        axes.text(1, -2.1, f"critical difference {test.critical_difference:.2f}")
    caption = (
        f"Mean ranks over {mean_ranks.complete} instances; 1 is best.\n"
        f"{test.test.capitalize()} test: {test.p_text}.\n"
        f"A bar joins those that do not differ at level {alpha:g}."
    )
    figure.text(0.5, 0.08 / height, caption, ha="center", size=8, color="#444444")
    return figure
