"""Drawing a configuration's curve, and its entry in the legend."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.analysis.plots.looks import Look

_MARKERS_ACROSS = 5
"""How many markers a curve gets if it spans the whole axis."""


def line_legend(looks: Mapping[str, Look]) -> dict[str, Line2D]:
    """A handle for each name."""
    return {name: Line2D([], [], **look.line) for name, look in looks.items()}


def step_line(axes: Axes, x: Floats, y: Floats, name: str, looks: Mapping[str, Look]) -> None:
    """A curve that holds each y until the next x. The x axis must have its limits already.

    Markers stand at its end, and at even distances. Each curve has its own places for them, so
    that curves which coincide can all be seen.
    """
    look, offset = looks[name], (list(looks).index(name) + 0.5) / len(looks)
    (line,) = axes.plot(x, y, drawstyle="steps-post", markevery=[-1], label=name, **look.line)
    line.set(clip_on=False, in_layout=False)  # a heuristic's run may end on the very edge
    scale = axes.xaxis.get_transform()
    left, right = scale.transform(np.array(axes.get_xlim()))
    shares = (np.arange(_MARKERS_ACROSS) + offset) / _MARKERS_ACROSS
    places = scale.inverted().transform(left + 0.94 * shares * (right - left))
    places = places[(places >= x[0]) & (places < x[-1])]
    heights = y[np.searchsorted(x, places, "right") - 1]
    axes.scatter(places, heights, color=look.colour, marker=look.marker, lw=0.6, zorder=3)
