"""`osa plot`: drawing a figure of the chosen runs."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

from osa_runner.analysis.compare.summary import summarise
from osa_runner.analysis.plots import allocation, canvas
from osa_runner.analysis.plots.drawing import draw
from osa_runner.analysis.plots.kinds import X_IS_TIME, PlotKind, PlotOptions
from osa_runner.analysis.plots.plot_data import (
    MAX_PANELS,
    MAX_SERIES,
    PLOT_COLUMNS,
    PlotData,
    blocks_of,
)
from osa_runner.analysis.text import short_list
from osa_runner.errors import OsaError, suggest
from osa_runner.files import check_suffix, check_writable, replacing
from osa_runner.paths import PathLike, user_path
from osa_runner.services.query import Query
from osa_runner.store import queries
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


def plot(request: PlotRequest) -> PlotResult:
    """Draw the figure, and save it if a file is named."""
    kind, options = _checked_kind(request), request.options
    path = None if request.file is None else user_path(request.file)
    if path:
        check_suffix(path, _SUFFIXES)
        check_writable(path)
    notes: list[str] = []
    with open_view(request.db) as view, canvas.styled():
        if kind is PlotKind.ALLOCATION:
            run_id = _best_run(view, request.filters) if options.run_id is None else options.run_id
            figure = allocation.building(stored_run(view, run_id), options.floors)
        else:
            data = _plot_data(view, request.filters, kind, options)
            figure, notes = draw(kind, data, options), data.summary.notes
        if path:
            with replacing(path) as draft:
                draft.write_bytes(canvas.rendered(figure, path.suffix.lower().removeprefix(".")))
    return PlotResult(figure, path, tuple(notes))


def _checked_kind(request: PlotRequest) -> PlotKind:
    """An option that the kind does not take is refused, since it would be ignored."""
    try:
        kind, options = PlotKind(request.kind), request.options
    except ValueError:
        hint = suggest(request.kind, [kind.value for kind in PlotKind])
        raise OsaError(f"unknown plot '{request.kind}': {hint}") from None
    for option in fields(options):
        if option.name not in kind.options and getattr(options, option.name) != option.default:
            raise OsaError(f"the {kind} plot takes no `{option.name}`")
    if options.x not in (None, *X_IS_TIME):
        raise OsaError(f"`x` is iteration or time, not '{options.x}'")
    if options.run_id is not None and request.filters != Filters():
        raise OsaError("`run_id` names one run, so it takes no filters")
    return kind


def _plot_data(
    view: DatabaseView, filters: Filters, kind: PlotKind, options: PlotOptions
) -> PlotData:
    summary = summarise(view, filters, options.metric, alpha=options.alpha, also=PLOT_COLUMNS)
    blocks = blocks_of(summary)
    if not blocks:
        raise OsaError("no run matches, so there is nothing to plot")
    if len(blocks) > MAX_PANELS and kind is not PlotKind.CRITICAL_DIFFERENCE:
        raise OsaError(
            f"{len(blocks)} instances are too many for one figure: choose with `instance`"
        )
    if len(summary.treatments) > MAX_SERIES:
        raise OsaError(f"{len(summary.treatments)} configurations are too many for one figure")
    return PlotData(view, summary, blocks)


def _best_run(view: DatabaseView, filters: Filters) -> int:
    blocks = blocks_of(summarise(view, filters))
    if len(blocks) != 1:
        raise OsaError(
            "choose a run with `run_id`, or filter down to one instance under one scoring; "
            f"these runs are of: {short_list(blocks) or 'none'}"
        )
    (best,) = queries.run_fields(view, filters, "penalty", 1)
    return int(best.id)
