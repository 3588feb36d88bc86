"""`osa plot`: drawing a figure of the chosen runs."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from osa_runner.analysis.compare.fronts import objective_spaces
from osa_runner.analysis.compare.summary import summarise
from osa_runner.analysis.plots import style
from osa_runner.analysis.plots.drawing import draw
from osa_runner.analysis.plots.kinds import COMMON_OPTIONS, SCALES, X_IS_TIME, PlotKind, PlotOptions
from osa_runner.analysis.plots.lettering import missing_letters
from osa_runner.analysis.plots.plot_data import (
    MAX_PANELS,
    PLOT_COLUMNS,
    PlotData,
    blocks_of,
)
from osa_runner.catalog.protection import check_holds_no_sheets
from osa_runner.errors import Caution, OsaError, suggest
from osa_runner.files import check_suffix, check_writable, replacing
from osa_runner.paths import PathLike, user_path
from osa_runner.services.query import Query
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import stored_run
from osa_runner.store.view import DatabaseView, open_view

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["PlotOptions", "PlotRequest", "PlotResult", "plot"]

_SUFFIXES = (".png", ".svg", ".pdf")


@dataclass(frozen=True, kw_only=True)
class PlotRequest(Query):
    """A figure to draw, and perhaps to save."""

    kind: str
    options: PlotOptions = field(default_factory=PlotOptions)
    file: PathLike | None = None


@dataclass(frozen=True)
class PlotResult:
    """A figure, and the file that it was saved to."""

    figure: Figure
    path: Path | None
    notes: tuple[str, ...]
    figure_notes: tuple[str, ...]
    """Those of the notes that a comparison of the same runs does not have."""


def plot(request: PlotRequest) -> PlotResult:
    """Draw the figure, and save it if a file is named."""
    kind, options = _checked_kind(request), request.options
    size = options.inches
    path = None if request.file is None else user_path(request.file)
    if path:
        check_suffix(path, _SUFFIXES)
        check_writable(path)
        check_holds_no_sheets(path)
    with open_view(request.db) as view, style.styled(size):
        data = _plot_data(view, request.filters, kind, options)
        figure = draw(kind, data, options)
        if letters := missing_letters(figure):
            hint = "add one that has them to matplotlib's setting font.family"
            data.notes.append(Caution(f"The font lacks the letters {letters}; {hint}."))
        if path:
            format = path.suffix.lower().removeprefix(".")
            with replacing(path) as draft:
                draft.write_bytes(style.rendered(figure, format, for_print=size is not None))
    # An allocation is one run's, so what there is to say about comparing the runs does not apply.
    compared = [] if kind is PlotKind.ALLOCATION else data.summary.notes
    return PlotResult(figure, path, (*compared, *data.notes), tuple(data.notes))


def _checked_kind(request: PlotRequest) -> PlotKind:
    """An option that the kind does not take is refused, since it would be ignored."""
    try:
        kind, options = PlotKind(request.kind), request.options
    except ValueError:
        meant = PlotKind.FRONT if "pareto" in request.kind.lower() else request.kind
        hint = suggest(meant, [kind.value for kind in PlotKind])
        raise OsaError(f"unknown plot '{request.kind}': {hint}") from None
    for option in fields(options):
        is_given = getattr(options, option.name) != option.default
        if is_given and option.name not in (*COMMON_OPTIONS, *kind.options):
            raise OsaError(f"the {kind} plot takes no `{option.name}`")
    if options.x not in (None, *X_IS_TIME):
        raise OsaError(f"`x` is iteration or time, not '{options.x}'")
    for name, scale in (("x_scale", options.x_scale), ("y_scale", options.y_scale)):
        if scale not in (None, *SCALES):
            raise OsaError(f"`{name}` is linear or log, not '{scale}'")
    if options.run_id is not None and request.filters != Filters():
        raise OsaError("`run_id` names one run, so it takes no filters")
    return kind


def _plot_data(
    view: DatabaseView, filters: Filters, kind: PlotKind, options: PlotOptions
) -> PlotData:
    if options.run_id is not None:
        filters = _only(view, options.run_id)
    summary = summarise(
        view,
        filters,
        options.metric,
        alpha=options.alpha,
        also=PLOT_COLUMNS,
        reference=options.reference,
        with_edited=kind is PlotKind.ALLOCATION,  # It draws the run that `show` calls best.
    )
    blocks = blocks_of(summary)
    if not blocks:
        raise OsaError("no run matches, so there is nothing to plot")
    panels = len(set(objective_spaces(summary.rows)) if kind is PlotKind.FRONT else blocks)
    if panels > MAX_PANELS and kind.has_panels:
        raise OsaError(f"{panels} instances are too many for one figure: choose with `instance`")
    return PlotData(view, summary, blocks)


def _only(view: DatabaseView, run_id: int) -> Filters:
    run = stored_run(view, run_id).fields
    return Filters(cells=[(run.instance_id, run.configuration_id)], seeds=np.array([run.seed]))
