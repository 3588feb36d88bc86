"""The figures of the HTML report."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from osa_runner.analysis.compare.mean_ranks import MeanRanks
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.plots import ranks, style
from osa_runner.analysis.plots.applicable import applicable_figures, blocks_with_fronts
from osa_runner.analysis.plots.drawing import draw
from osa_runner.analysis.plots.kinds import PlotKind, PlotOptions
from osa_runner.analysis.plots.looks import LookBook
from osa_runner.analysis.plots.plot_data import MAX_SERIES, PlotData, blocks_of
from osa_runner.errors import OsaError
from osa_runner.store.view import DatabaseView

_PANELS = 9
"""The most instances with a panel in a figure."""


def section_figures(view: DatabaseView, summary: Summary) -> dict[str, Any]:
    """The page's `figures`, as images by title, and `sampled`, which says what they leave out."""
    if len(summary.treatments) > MAX_SERIES:
        return {"figures": {}, "sampled": "There are too many configurations to draw."}
    blocks = blocks_of(summary)
    everything = PlotData(view, summary, blocks)
    sample = PlotData(view, summary, _evenly_spaced(blocks))
    with_fronts = PlotData(view, summary, _evenly_spaced(blocks_with_fronts(summary)))
    figures, remarks = {}, []
    if len(sample.blocks) < len(blocks):
        remarks.append(
            f"Figures with panels show {len(sample.blocks)} of {len(blocks)} instances, evenly "
            "spaced; osa plot draws any others."
        )
    with style.styled():
        for title, (kind, options) in applicable_figures(summary).items():
            data = sample if kind.has_panels else everything
            try:
                figure = draw(kind, with_fronts if kind is PlotKind.FRONT else data, options)
            except OsaError as error:
                remarks.append(f"{title} is not drawn: {str(error).split(';')[0]}.")
            else:
                figures[title] = _image(figure)
    return {"figures": figures, "sampled": " ".join(remarks)}


def _evenly_spaced(blocks: list[str]) -> list[str]:
    places = np.linspace(0, len(blocks) - 1, min(len(blocks), _PANELS)).round().astype(int)
    return [blocks[place] for place in places]


def rank_diagram(mean_ranks: MeanRanks, alpha: float, view: DatabaseView) -> str:
    """The critical-difference diagram, as an image."""
    cells = {
        name: [row[name] for row in mean_ranks.grid.values() if name in row]
        for name in mean_ranks.treatments
    }
    looks = LookBook(view).looks(cells)
    with style.styled():
        return _image(ranks.critical_difference(mean_ranks, looks, PlotOptions(alpha=alpha)))


def _image(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(style.rendered(figure, "svg")).decode()
