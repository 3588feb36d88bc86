"""One figure for a page. Importing this loads no Matplotlib, which only a worker needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from osa_runner.analysis.plots.kinds import PlotKind, PlotOptions
from osa_runner.services.query import Filters, Query
from osa_runner.store.stored_run import stored_run
from osa_runner.store.view import open_view

__all__ = ["FigureRequest", "PlotOptions", "write_figure"]


@dataclass(frozen=True, kw_only=True)
class FigureRequest(Query):
    """A figure of some runs, and the file for it."""

    kind: str
    options: PlotOptions
    file: Path
    run: int | None = None
    """Only the run of this id."""
    configurations: Sequence[int] = ()
    """Only the configurations of these row ids, where there are too many to draw them all."""


def write_figure(request: FigureRequest) -> tuple[str, ...]:
    """Draw it as `osa plot` does. Return the notes on the figure, without those on its runs."""
    from osa_runner.services.plot import PlotRequest, plot

    options = request.options
    if request.run is not None and request.kind == PlotKind.CONVERGENCE:
        options = replace(options, caption=False)  # It explains the median of several runs.
    drawing = PlotRequest(
        db=request.db,
        filters=_narrowed(request),
        kind=request.kind,
        options=options,
        file=request.file,
    )
    return plot(drawing).figure_notes


def _narrowed(request: FigureRequest) -> Filters:
    filters, wanted = request.filters, set(request.configurations)
    with open_view(request.db) as view:
        if request.run is not None:
            filters = replace(filters, ids=[stored_run(view, request.run).fields.id])
        if wanted:
            cells = [cell for cell in view.cells_with_runs if cell[1] in wanted]
            filters = replace(filters, cells=cells)
    return filters
