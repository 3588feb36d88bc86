"""The figures of the HTML report."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from osa_runner.analysis.compare.mean_ranks import MeanRanks
from osa_runner.analysis.compare.summary import Summary, has_budget
from osa_runner.analysis.plots import canvas, ranks
from osa_runner.analysis.plots.drawing import draw
from osa_runner.analysis.plots.kinds import PlotKind, PlotOptions
from osa_runner.analysis.plots.outcomes import varied_parameters
from osa_runner.analysis.plots.plot_data import MAX_SERIES, PlotData, blocks_of
from osa_runner.store.view import DatabaseView

_PANELS, _PARAMETER_FIGURES = 9, 3
"""The most instances in a figure, and the most figures of a parameter."""


def section_figures(view: DatabaseView, summary: Summary) -> dict[str, Any]:
    """The page's `figures`, as images by title, and `sampled`, which says what they leave out."""
    blocks = blocks_of(summary)
    places = np.linspace(0, len(blocks) - 1, min(len(blocks), _PANELS)).round().astype(int)
    data = PlotData(view, summary, [blocks[place] for place in places])
    kinds = {"Distribution of penalties": (PlotKind.DISTRIBUTION, PlotOptions())}
    if any(map(has_budget, summary.rows)):
        kinds["Convergence"] = PlotKind.CONVERGENCE, PlotOptions()
        kinds["Time to target"] = PlotKind.TIME_TO_TARGET, PlotOptions()
    for name in varied_parameters(summary)[:_PARAMETER_FIGURES]:
        kinds[f"Effect of {name}"] = PlotKind.PARAMETER, PlotOptions(by=name)
    kinds["Components of the penalty"] = PlotKind.COMPONENTS, PlotOptions()
    if len(summary.treatments) > MAX_SERIES:
        return {"figures": {}, "sampled": "There are too many configurations to draw."}
    sampled = f"{len(places)} of {len(blocks)} instances, evenly spaced; osa plot draws any others."
    with canvas.styled():
        figures = {title: _image(draw(kind, data, own)) for title, (kind, own) in kinds.items()}
    return {"figures": figures, "sampled": sampled if len(places) < len(blocks) else ""}


def rank_diagram(mean_ranks: MeanRanks, alpha: float) -> str:
    """The critical-difference diagram, as an image."""
    with canvas.styled():
        return _image(ranks.critical_difference(mean_ranks, alpha))


def _image(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(canvas.rendered(figure, "svg")).decode()
