"""The figure of a parameter's effect."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from osa_runner.analysis.compare.arrange import value_order
from osa_runner.analysis.compare.metrics import is_feasible_only, metric_label, sign_of
from osa_runner.analysis.compare.p_values import Floats
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary, add_intervals, check_comparable
from osa_runner.analysis.plots.applicable import varied_parameters
from osa_runner.analysis.plots.canvas import Canvas, say
from osa_runner.analysis.plots.kinds import LINEAR, LOG, PlotOptions
from osa_runner.analysis.plots.lettering import text_width
from osa_runner.analysis.plots.lines import line_legend
from osa_runner.analysis.plots.looks import Look
from osa_runner.analysis.plots.plot_data import PlotData, panel_title
from osa_runner.analysis.plots.scales import set_scale, set_share_axis
from osa_runner.analysis.plots.style import font_size
from osa_runner.errors import OsaError, suggest
from osa_runner.natural_order import natural_key
from osa_runner.store.labels import (
    UNSET,
    display_names,
    label,
    label_settings,
    setting_text,
)
from osa_runner.text import plain_text

_MEAN = ("mean", "ci_low", "ci_high")
_RATE = ("feasible_rate", "feasible_rate_low", "feasible_rate_high")
_SPREAD = 0.3
"""The lines are shifted sideways within this share of a step, so that their bars stay apart."""

_Line = dict[str, SummaryRow]
"""By the parameter's value."""


def parameter(data: PlotData, options: PlotOptions) -> Figure:
    """The mean and the feasibility rate against a setting; other settings split the lines."""
    summary, name = data.summary, _chosen(data.summary, options.by)
    check_comparable(summary.metric, name)
    add_intervals(summary)
    lines: dict[str, dict[str, _Line]] = defaultdict(lambda: defaultdict(dict))
    members = _lines(summary.rows, name)
    for line, rows in members.items():
        for row in rows:
            lines[row["instance"]][line][setting_text(row, name)] = row
    shown = {row["instance"] for row in summary.rows if row["block"] in data.blocks}
    instances = sorted(shown & lines.keys(), key=natural_key) or list(lines)[:1]
    looks = data.looks_of(members, options.order)
    values = sorted(
        {setting_text(r, name) for own in members.values() for r in own}, key=value_order
    )
    titles = [
        panel_title(instance, (row for line in lines[instance].values() for row in line.values()))
        for instance in instances
    ]
    canvas = Canvas(
        options, titles, legend=line_legend(looks), caption=_caption(summary), stack=(5, 2)
    )
    ticks = [plain_text(value) for value in values]
    widest = max(text_width(f"{tick} ", font_size()) for tick in ticks)
    crowding = len(ticks) * widest / max(canvas.panel_width, widest)
    slant: Any = {"rotation": 30, "ha": "right"} if crowding < 3 else {"rotation": 90}
    for instance, (quality, rate) in zip(instances, canvas.panels, strict=True):
        _draw_panel(quality, rate, lines[instance], values, looks, options.y_scale or LINEAR)
        quality.set_xticks(range(len(ticks)), [])
        rate.set_xticks(range(len(ticks)), ticks, **(slant if crowding > 1 else {}))
        for axes in (quality, rate):
            axes.set_xlim(-0.5, len(ticks) - 0.5)
            axes.grid(axis="y")
    return canvas.finished(name, f"mean {metric_label(summary.metric)}", "feasible")


def _chosen(summary: Summary, name: str | None) -> str:
    if not (varied := varied_parameters(summary)):
        raise OsaError("no parameter takes more than one value in these runs")
    if name is None and len(varied) > 1:
        raise OsaError(f"choose a parameter with `by`: {', '.join(varied)}")
    if (name := name or varied[0]) not in varied:
        raise OsaError(f"these runs do not vary '{name}': {suggest(name, varied)}")
    return name


def _lines(rows: Sequence[SummaryRow], name: str) -> dict[str, list[SummaryRow]]:
    """The rows that differ only in this setting, by the name of their line.

    A display label may stand for the very setting that goes across, so it plays no part in the
    grouping. It names a line if all of that line's rows have it, and no other row does.
    """
    unlabelled = [cast(SummaryRow, {**row, "label": None}) for row in rows]
    lines, owners = defaultdict(list), defaultdict(set)
    names = defaultdict(set)
    for row, rest, shown in zip(rows, label_settings(unlabelled), display_names(rows), strict=True):
        if setting_text(row, name) != UNSET:
            line = label(row["algorithm"], {key: rest[key] for key in rest if key != name})
            lines[line].append(row)
            names[line].add(shown)
            owners[shown].add(line)
    named = {}
    for line, own in lines.items():
        shown = min(names[line])
        is_own = names[line] == {own[0]["label"]} and owners[shown] == {line}
        named[shown if is_own else line] = own
    return named


def _caption(summary: Summary) -> str:
    runs = "feasible" if is_feasible_only(summary.metric) else "finished"
    direction = " Higher is better." if sign_of(summary.metric) < 0 else ""
    return (
        f"Above: the mean of the {runs} runs, if any. Below: the share of runs that are feasible. "
        f"Bars are {100 - 100 * summary.alpha:g}% confidence intervals, and may run off the axis."
        f"{direction}"
    )


def _draw_panel(
    quality: Axes,
    rate: Axes,
    lines: Mapping[str, _Line],
    values: Sequence[str],
    looks: Mapping[str, Look],
    scale: str,
) -> None:
    means = np.array([row["mean"] for line in lines.values() for row in line.values()], float)
    means = means[~np.isnan(means)]
    set_scale(quality, "y", scale, means)
    intervals = []
    for place, (name, look) in enumerate(looks.items()):
        if name in lines:
            shift = _SPREAD * (place - (len(looks) - 1) / 2) / len(looks)
            x = np.arange(len(values), dtype=np.float64) + shift
            points = _columns(lines[name], values, _MEAN)
            _error_line(quality, x, points, look)
            _error_line(rate, x, _columns(lines[name], values, _RATE), look)
            intervals.append((x, points, look))
    set_share_axis(rate)
    rate.set(ylim=(-0.12, 1.12), yticks=[0, 1])
    if not len(means):
        say(quality, "no mean to show")
        quality.set_yticks([])
        return
    # An interval from two or three runs must not flatten the means.
    (low, high), reach = quality.get_ylim(), max(np.ptp(means), means.max() / 3, 1) / 2
    floor = means.min() / 2 if scale == LOG and means.min() >= 0 else means.min() - reach
    quality.set_ylim(max(low, floor), min(high, means.max() + reach))
    for x, points, look in intervals:
        _mark_cuts(quality, x, points, look)


def _columns(line: _Line, values: Sequence[str], keys: Sequence[str]) -> Floats:
    """A row for each key, with NaN where the line has no figure."""
    rows: list[Mapping[str, object]] = [line.get(value) or {} for value in values]
    return np.array([[row.get(key) for row in rows] for key in keys], float)


def _error_line(axes: Axes, x: Floats, points: Floats, look: Look) -> None:
    middle, low, high = points
    errors = np.nan_to_num([middle - low, high - middle]).clip(min=0)
    axes.errorbar(x, middle, errors, elinewidth=0.8, **look.line)


def _mark_cuts(axes: Axes, x: Floats, points: Floats, look: Look) -> None:
    """An open arrowhead where an interval goes on beyond the axis."""
    (_, low, high), (bottom, top) = points, axes.get_ylim()
    for cut, edge, marker in ((x[low < bottom], bottom, "1"), (x[high > top], top, "2")):
        if len(cut):
            axes.plot(cut, [edge] * len(cut), marker, color=look.colour, clip_on=False)
