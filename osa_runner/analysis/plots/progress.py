"""Figures of how runs got there on each instance: convergence, and time to a target."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.analysis.plots.canvas import Canvas, say
from osa_runner.analysis.plots.histories import Clock, Histories
from osa_runner.analysis.plots.kinds import LINEAR, LOG, X_IS_TIME, PlotOptions
from osa_runner.analysis.plots.lines import line_legend, step_line
from osa_runner.analysis.plots.looks import Look
from osa_runner.analysis.plots.plot_data import PlotData
from osa_runner.analysis.plots.quantiles import quantiles
from osa_runner.analysis.plots.scales import set_progress_axis, set_scale, set_share_axis
from osa_runner.errors import Caution, OsaError
from osa_runner.text import plain_text, short_list

_POINTS = 240
"""Along a convergence curve."""
_WIDE_BUDGETS, _WIDE_PENALTIES = 8, 4
"""By default, an axis is logarithmic if runs' lengths or penalties differ by such a factor."""

_Curves = Mapping[str, tuple[Floats, Floats]]
"""Each treatment's places on the x axis and its three quartiles, from where it has a median."""


class _Span(NamedTuple):
    """An x axis. `start` counts only if it is logarithmic."""

    scale: str
    start: float
    end: float


def convergence(data: PlotData, options: PlotOptions) -> Figure:
    """The median and quartiles of the best feasible penalty so far."""
    timed = any(row["time_limit"] for row in data.summary.rows)
    clock = Clock(X_IS_TIME[options.x] if options.x else timed)
    looks, remarks = _looks(data, options, clock)
    x_scale = options.x_scale or _x_scale(data, clock)
    panels = {block: _quartile_panel(data, block, clock, looks, x_scale) for block in data.blocks}
    y_scale = options.y_scale or _y_scale(curves for _, curves in panels.values())
    if lineless := _lineless(data, looks, {block: own for block, (_, own) in panels.items()}):
        data.notes.append(Caution(f"Too few feasible runs for a line: {'; '.join(lineless)}."))
        remarks += f" {data.notes[-1]}"
    caption = (
        "Each line is the median of the runs, and starts when most are feasible. The shading holds "
        f"the middle half of the runs, and starts when over three quarters are.{remarks}"
    )
    canvas = Canvas(options, data.blocks, legend=line_legend(looks), caption=caption)
    for (span, curves), (axes,) in zip(panels.values(), canvas.panels, strict=True):
        set_progress_axis(axes, *span)
        _draw_quartiles(axes, curves, looks, y_scale)
    return canvas.finished(clock.column, "best feasible penalty")


def _lineless(data: PlotData, names: Collection[str], panels: Mapping[str, _Curves]) -> list[str]:
    """Each treatment that lacks a line in some panel, and where."""
    places = defaultdict(list)
    for block, curves in panels.items():
        for series in data.series(block):
            if series.name in names and series.name not in curves:
                places[series.name].append(block)
    return [
        name if len(blocks) == len(panels) else f"{name} on {short_list(blocks)}"
        for name, blocks in places.items()
    ]


def _x_scale(data: PlotData, clock: Clock) -> str:
    """All panels get the same, since only the outer ones have a label that tells it."""
    for block in data.blocks:
        ends = [end for one in data.series(block) if (end := one.runs[clock.column].max()) > 0]
        if ends and max(ends) >= _WIDE_BUDGETS * min(ends):
            return LOG
    return LINEAR


def _y_scale(panels: Iterable[_Curves]) -> str:
    penalties = (_penalties(curves) for curves in panels if curves)
    return LOG if any(own.max() > _WIDE_PENALTIES * own.min() > 0 for own in penalties) else LINEAR


def _penalties(curves: _Curves) -> Floats:
    return np.concatenate([quartiles[np.isfinite(quartiles)] for _, quartiles in curves.values()])


def _quartile_panel(
    data: PlotData, block: str, clock: Clock, names: Collection[str], x_scale: str
) -> tuple[_Span, _Curves]:
    histories = _histories(data, block, clock, names)
    scale, start, end = span = _span(histories.values(), x_scale)
    grid = np.geomspace(start, end, _POINTS) if scale == LOG else np.linspace(0, end, _POINTS)
    curves = {}
    for name, own in histories.items():
        x = np.append(grid[grid < own.end], max(own.end, grid[0]))
        quartiles = quantiles(own.at(x), [0.25, 0.5, 0.75])
        if (begun := np.isfinite(quartiles[1])).any():
            curves[name] = x[begun], quartiles[:, begun]
    return span, curves


def _draw_quartiles(axes: Axes, curves: _Curves, looks: Mapping[str, Look], scale: str) -> None:
    if not curves:
        say(axes, "too few feasible runs")
        axes.set_yticks([])
        return
    set_scale(axes, "y", scale, _penalties(curves))
    for name, (x, (first, median, third)) in curves.items():
        if (closed := np.isfinite(third)).any():
            band = x[closed], first[closed], third[closed]
            axes.fill_between(*band, step="post", color=looks[name].colour, alpha=0.13, lw=0)
        step_line(axes, x, median, name, looks)


def time_to_target(data: PlotData, options: PlotOptions) -> Figure:
    """The share of runs that have reached a penalty."""
    clock, target = Clock(X_IS_TIME[options.x or "time"]), options.target
    looks, remarks = _looks(data, options, clock)
    rule = "the median penalty of all feasible runs" if target is None else f"a penalty of {target}"
    if target and target.endswith("%"):
        rule = f"{target} above the best penalty known"
    caption = (
        f"The share of all runs that are feasible and at or below the target, which is {rule}."
    )
    goals = [_target(data, block, target) for block in data.blocks]
    titles = [
        block if goal is None else f"{block}, target {plain_text(goal)}"
        for block, goal in zip(data.blocks, goals, strict=True)
    ]
    canvas = Canvas(options, titles, legend=line_legend(looks), caption=caption + remarks)
    x_scale = options.x_scale or _x_scale(data, clock)
    for block, goal, (axes,) in zip(data.blocks, goals, canvas.panels, strict=True):
        histories = _histories(data, block, clock, looks)
        set_progress_axis(axes, *_span(histories.values(), x_scale))
        set_share_axis(axes)
        if goal is None:
            say(axes, "no feasible run")
            continue
        left = axes.get_xlim()[0]
        for name, own in histories.items():
            times = own.reached(np.array([goal]))
            times = np.sort(times[np.isfinite(times)])
            shares = np.append(np.arange(len(times) + 1), len(times)) / len(own.steps)
            step_line(axes, np.maximum([left, *times, own.end], left), shares, name, looks)
    return canvas.finished(clock.column, "runs at the target")


def _target(data: PlotData, block: str, given: str | None) -> float | None:
    cells = list(data.series(block))
    feasible = np.concatenate([one.runs["penalty"][one.runs["feasible"]] for one in cells])
    if given is None:
        return float(np.quantile(feasible, 0.5, method="higher")) if len(feasible) else None
    try:
        number = float(given.removesuffix("%"))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise OsaError(f"the target is a penalty, or a percentage above the best, not '{given}'")
    if not given.endswith("%"):
        return number
    known = [one.row["best_known"] for one in cells if one.row["best_known"] is not None]
    best = min([*feasible, *known], default=None)
    return None if best is None else round(best * (1 + number / 100), 6)


def _looks(data: PlotData, options: PlotOptions, clock: Clock) -> tuple[dict[str, Look], str]:
    """Those of the treatments that can be drawn, and the caption's remarks on the others."""
    measured, remarks = clock.measured(data)
    looks = data.looks(options.order)
    return {name: look for name, look in looks.items() if name in measured}, remarks


def _histories(
    data: PlotData, block: str, clock: Clock, names: Collection[str]
) -> dict[str, Histories]:
    series = {one.name: one for one in data.series(block)}
    return {name: clock.histories(data, series[name]) for name in names if name in series}


def _span(histories: Collection[Histories], scale: str) -> _Span:
    ends = [own.end for own in histories if own.end > 0] or [1.0]
    start = min(ends) / 20
    if scale == LOG:
        start = min([start, *(x[0] for own in histories for x, _ in own.steps if len(x) and x[0])])
    return _Span(scale, start, max(ends))
