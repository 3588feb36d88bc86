"""Figures of how runs got there: convergence, and time to a target."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.analysis.plots import canvas as c
from osa_runner.analysis.plots.plot_data import PlotData, Series
from osa_runner.analysis.text import plain_text
from osa_runner.errors import OsaError
from osa_runner.problem.units import COST_SCALE
from osa_runner.store.stored_run import traces

MAX_TRACES = 500
"""For one curve: those of the lowest seeds."""


@dataclass(frozen=True)
class Curves:
    """A cell's runs. Each has the places of its feasible improvements, and their penalties."""

    number: int
    steps: list[tuple[Floats, Floats]]
    end: float

    def at(self, grid: Floats) -> Floats:
        """Each run's best feasible penalty so far; infinite before it has one."""
        return np.array(
            [np.append(np.inf, y)[np.searchsorted(x, grid, "right")] for x, y in self.steps]
        )

    def reached(self, target: float) -> Floats:
        """When each run that reached the target did so, ascending."""
        return np.sort([x[y <= target][0] for x, y in self.steps if len(y) and y[-1] <= target])


def _curves(data: PlotData, series: Series, by_time: bool) -> Curves | None:
    runs = series.runs.nsmallest(MAX_TRACES, "seed")
    found = traces(data.view, runs["id"].tolist())
    if not any(map(len, found)):
        return None
    feasible = [trace[trace[:, 3] == 0] for trace in found]
    steps = [(t[:, 1] / 1e6 if by_time else t[:, 0] * 1.0, t[:, 2] / COST_SCALE) for t in feasible]
    ends = [
        runs["seconds" if by_time else "iterations"].max(),
        *(x[-1] for x, _ in steps if len(x)),
    ]
    return Curves(series.number, steps, float(np.nanmax(ends)))


def _panels(data: PlotData, by_time: bool, caption: str) -> tuple[c.Canvas, list[list[Curves]]]:
    found = [[_curves(data, s, by_time) for s in data.series(block)] for block in data.blocks]
    curves = [[one for one in block if one] for block in found]
    drawn = {one.number for block in curves for one in block}
    if len(drawn) < len(data.treatments):
        caption += " Configurations without a trace are left out."
    if any(row["runs"] > MAX_TRACES for row in data.summary.rows):
        caption += f" From the {MAX_TRACES} lowest seeds."
    legend = [handle for i, handle in enumerate(c.line_legend(data.treatments)) if i in drawn]
    canvas = c.Canvas(data.blocks, legend=legend, caption=caption)
    for (axes,) in canvas.panels:
        axes.set_xlabel("seconds" if by_time else "iteration")
        axes.grid()
    return canvas, curves


def _grid(axes: Axes, curves: list[Curves], by_time: bool) -> Floats:
    """Points along the x axis, which is logarithmic where budgets differ widely."""
    ends = [one.end for one in curves if one.end > 0] or [1.0]
    if max(ends) < 8 * min(ends):
        axes.set_xlim(0, max(ends) * 1.02)
        axes.locator_params(axis="x", nbins=5)
        if not by_time:
            c.plain_numbers(axes.xaxis)
        return np.linspace(0, max(ends), 240)
    axes.set(xscale="log", xlim=(min(ends) / 20, max(ends) * 1.2))
    c.plain_log(axes.xaxis)
    return np.geomspace(min(ends) / 20, max(ends), 240)


def quartiles(values: Floats) -> Floats:
    """Of each column, halfway between two values where they tie for the place, as a median is.

    NumPy's own averaging makes NaN of infinities.
    """
    lower = np.quantile(values, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
    upper = -np.quantile(-values, [0.75, 0.5, 0.25], axis=0, method="inverted_cdf")
    return np.asarray((lower + upper) / 2)


def convergence(data: PlotData, by_time: bool) -> Figure:
    """The median and quartiles of the best feasible penalty so far."""
    canvas, found = _panels(
        data,
        by_time,
        "Lines: the median of all runs, from where most are feasible; dots: its end. Bands: the "
        "quartiles, open at the top while a quarter are infeasible.",
    )
    for curves, (axes,) in zip(found, canvas.panels, strict=True):
        grid = _grid(axes, curves, by_time)
        bands: list[tuple[Any, ...]] = []
        for one in curves:
            x = np.append(grid[grid < one.end], one.end)
            bands.append((one, x, *quartiles(one.at(x))))
        shown = np.concatenate([[], *(q[np.isfinite(q)] for band in bands for q in band[2:])])
        if not len(shown):
            c.say(axes, "too few feasible runs")
            continue
        low, high = shown.min(), max(shown.max(), shown.min() + 1)
        if low > 0 and high > 4 * low:
            axes.set(yscale="log", ylim=(low / 1.1, high * 1.1))
            c.plain_log(axes.yaxis)
        else:
            axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        for one, x, first, median, third in bands:
            look, begun = c.look(one.number), np.isfinite(first)
            top = np.minimum(third, 2 * high)[begun]
            axes.fill_between(
                x[begun], first[begun], top, step="post", color=look["color"], alpha=0.14, lw=0
            )
            median[np.isinf(median)] = np.nan
            axes.plot(
                x, median, drawstyle="steps-post", marker="o", markevery=[-1], markersize=3, **look
            )
    canvas.label_y("best feasible penalty")
    return canvas.figure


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


def time_to_target(data: PlotData, by_time: bool, target: str | None) -> Figure:
    """The share of runs that have reached a penalty."""
    rule = "the median penalty of the feasible runs" if target is None else target
    rule += " above the best penalty known" * rule.endswith("%")
    canvas, found = _panels(data, by_time, f"Target: {rule}. Runs that never reach it count too.")
    for block, curves, (axes,) in zip(data.blocks, found, canvas.panels, strict=True):
        _grid(axes, curves, by_time)
        axes.set_ylim(-0.03, 1.03)
        if (goal := _target(data, block, target)) is None:
            c.say(axes, "no feasible run")
            continue
        axes.set_title(f"target {plain_text(goal)}", loc="right", size=8, color="#444444")
        for one in curves:
            x = one.reached(goal)
            shares = np.append(np.arange(len(x) + 1), len(x)) / len(one.steps)
            axes.step([axes.get_xlim()[0], *x, one.end], shares, where="post", **c.look(one.number))
    canvas.label_y("share of runs at the target")
    return canvas.figure
