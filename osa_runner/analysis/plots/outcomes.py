"""Figures of where runs ended: distributions, components, and a parameter's effect."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from osa_runner.analysis.compare.arrange import value_order
from osa_runner.analysis.compare.labels import UNSET, label, label_settings, setting_text, settings
from osa_runner.analysis.compare.ranking import counted
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary, add_intervals, has_budget
from osa_runner.analysis.plots import canvas as c
from osa_runner.analysis.plots.plot_data import PlotData, Series
from osa_runner.errors import OsaError, suggest
from osa_runner.store.columns import Row
from osa_runner.store.run_row import FEASIBLE_METRICS

_DOTS = 60


def _rows_canvas(data: PlotData, caption: str, legend: Any = ()) -> c.Canvas:
    height = 0.3 + 0.26 * len(data.treatments)
    return c.Canvas(
        data.blocks, height=height, row_labels=data.treatments, legend=legend, caption=caption
    )


def _includes_infeasible(row: SummaryRow) -> bool:
    """Whether a cell is drawn from all its runs, as the second table of a comparison is."""
    too_few_feasible = row["counted"] < row["runs"] if not has_budget(row) else row["counted"] == 0
    return bool(too_few_feasible and row["metric"] == "penalty" and row["failed"] < row["runs"])


def _note_feasibility(axes: Axes, series: Series) -> None:
    if series.row["counted"] < series.row["runs"]:
        text = f"{series.row['counted']}/{series.row['runs']}"
        place = axes.get_yaxis_transform()
        axes.text(1.01, series.number, text, transform=place, va="center", size=7.5, color="#444")


def distribution(data: PlotData) -> Figure:
    """A box for each configuration."""
    metric = data.summary.metric
    caption = (
        "Boxes: median and quartiles; whiskers: best and worst. k/n: only k of n runs are feasible."
    )
    if any(map(_includes_infeasible, data.summary.rows)):
        caption += " Hatched: drawn from all runs, infeasible ones too."
    canvas = _rows_canvas(data, caption)
    for block, (axes,) in zip(data.blocks, canvas.panels, strict=True):
        for series in data.series(block):
            every = _includes_infeasible(series.row)
            values = (series.runs[metric] if every else counted(series.runs, metric)).dropna()
            _note_feasibility(axes, series)
            if len(values):
                _box(axes, series.number, values.to_numpy(), hatched=every)
        axes.grid(axis="x")
        axes.set_xlabel(metric)
    return canvas.figure


def _box(axes: Axes, y: int, values: Any, *, hatched: bool) -> None:
    low, first, median, third, high = np.percentile(values, [0, 25, 50, 75, 100])
    colour = c.look(y)["color"]
    axes.plot([low, high], [y, y], color=colour, linewidth=1)
    box = axes.barh(y, third - first, 0.62, first, color=(colour, 0.3), edgecolor=colour)[0]
    box.set_hatch("////" if hatched else "")
    box.sticky_edges.x.clear()
    axes.plot(
        [median, median], [y - 0.31, y + 0.31], color="black", linewidth=1.4, solid_capstyle="butt"
    )
    if len(values) <= _DOTS:
        spread = (np.arange(len(values)) * 0.618 % 1 - 0.5) * 0.4
        axes.plot(values, y + spread, ".", color=colour, markersize=2.5)


def components(data: PlotData) -> Figure:
    """The mean penalty, split into its parts."""
    parts = {"underuse": c.SKY, "overuse, weighted": c.VERMILION, "soft constraints": c.GREEN}
    if data.summary.sample.runs["move_penalty"].notna().any():
        parts["moves"] = c.PURPLE
    caption = "Means of the feasible runs. k/n: only k of n runs are feasible."
    if any(map(_includes_infeasible, data.summary.rows)):
        caption += " Hatched: means of all runs, infeasible ones too."
    canvas = _rows_canvas(data, caption, [Patch(color=v, label=k) for k, v in parts.items()])
    for block, (axes,) in zip(data.blocks, canvas.panels, strict=True):
        for series in data.series(block):
            every = _includes_infeasible(series.row)
            mean = (series.runs if every else series.runs[series.runs["feasible"]]).mean().fillna(0)
            overuse = mean["space_penalty"] - mean["underuse"]
            sizes = np.array(
                [mean["underuse"], overuse, mean["soft_penalty"], mean["move_penalty"]]
            )
            sizes = sizes[: len(parts)]
            style: Any = {
                "color": list(parts.values()),
                "edgecolor": "white",
                "hatch": "///" * every,
            }
            axes.barh([series.number] * len(parts), sizes, 0.7, np.cumsum(sizes) - sizes, **style)
            _note_feasibility(axes, series)
        axes.grid(axis="x")
        axes.set_xlabel("penalty")
    return canvas.figure


def varied_parameters(summary: Summary) -> list[str]:
    """The settings of which one algorithm was run with several values on one instance."""
    groups: dict[tuple[str, str], list[SummaryRow]] = defaultdict(list)
    for row in summary.rows:
        groups[row["instance"], row["algorithm"]].append(row)
    return sorted(
        {
            name
            for rows in groups.values()
            for name in {name for row in rows for name in settings(row)}
            if len({setting_text(row, name) for row in rows} - {UNSET}) > 1
        }
    )


def parameter(data: PlotData, name: str | None) -> Figure:
    """The mean and the feasibility rate against a setting; other settings split the lines."""
    summary, varied = data.summary, varied_parameters(data.summary)
    if not varied:
        raise OsaError("no parameter takes more than one value in these runs")
    if name is None and len(varied) > 1:
        raise OsaError(f"choose a parameter with `by`: {', '.join(varied)}")
    if (name := name or varied[0]) not in varied:
        raise OsaError(f"these runs do not vary '{name}': {suggest(name, varied)}")
    add_intervals(summary)
    shown = {row["instance"] for row in summary.rows if row["block"] in data.blocks}
    lines: dict[str, dict[str, dict[str, SummaryRow]]] = defaultdict(lambda: defaultdict(dict))
    for row, rest in zip(summary.rows, label_settings(summary.rows), strict=True):
        if row["instance"] in shown and (value := setting_text(row, name)) != UNSET:
            rest.pop(name, None)
            lines[row["instance"]][label(row["algorithm"], rest)][value] = row
    names = list(dict.fromkeys(line for found in lines.values() for line in found))
    values = sorted(
        {v for found in lines.values() for line in found.values() for v in line}, key=value_order
    )
    level = f"{100 - 100 * summary.alpha:g}%"
    bars = f"Bars: {level} confidence intervals; an arrow means that one goes further."
    if summary.metric in FEASIBLE_METRICS:
        caption = f"Means of the feasible runs. {bars} A gap: no run was feasible."
    else:
        caption = f"Means of the finished runs. {bars}"
    legend = c.line_legend(names, markers=True)
    canvas = c.Canvas(list(lines), height=2.9, legend=legend, caption=caption, stacked=2)
    for found, (quality, rate) in zip(lines.values(), canvas.panels, strict=True):
        drawn = []
        for line, rows in found.items():
            number = names.index(line)
            x = np.arange(len(values)) + 0.25 * (number - (len(names) - 1) / 2) / len(names)
            points: list[Row] = [rows.get(value) or {} for value in values]
            drawn.append((x, points, number))
            _error_line(quality, x, points, ("mean", "ci_low", "ci_high"), number)
            _error_line(
                rate,
                x,
                points,
                ("feasible_rate", "feasible_rate_low", "feasible_rate_high"),
                number,
            )
        # An interval from two or three runs must not flatten the means.
        means = [
            r["mean"] for rows in found.values() for r in rows.values() if r["mean"] is not None
        ]
        if means:
            (low, high), reach = quality.get_ylim(), max(max(means) - min(means), max(means) / 3, 1)
            quality.set_ylim(max(low, min(means) - reach / 2), min(high, max(means) + reach / 2))
            for x, points, number in drawn:
                _mark_cuts(quality, x, points, number)
        slanted: Any = {"rotation": 20, "ha": "right"} if len("  ".join(values)) > 50 else {}
        for axes in (quality, rate):
            axes.set_xticks(
                range(len(values)), values if axes is rate else [""] * len(values), **slanted
            )
            axes.set_xlim(-0.5, len(values) - 0.5)
            axes.grid(axis="y")
        rate.set(ylim=(-0.08, 1.08), xlabel="" if slanted else name)
    canvas.label_y(f"mean {summary.metric}", "feasible")
    return canvas.figure


def _error_line(axes: Axes, x: Any, rows: list[Any], keys: tuple[str, ...], number: int) -> None:
    middle, low, high = np.array([[row.get(key) for row in rows] for key in keys], float)
    errors = np.nan_to_num([middle - low, high - middle]).clip(min=0)
    axes.errorbar(
        x, middle, errors, marker=c.marker(number), markersize=4, linewidth=1.2, **c.look(number)
    )


def _mark_cuts(axes: Axes, x: Any, rows: list[Any], number: int) -> None:
    """An arrow where an interval goes on beyond the axis."""
    low, high = axes.get_ylim()
    for key, edge, sign, marker in (("ci_low", low, -1, "v"), ("ci_high", high, 1, "^")):
        cut = x[sign * np.array([row.get(key) for row in rows], float) > sign * edge]
        style = {"color": c.look(number)["color"], "markersize": 4, "clip_on": False}
        if len(cut):
            axes.plot(cut, [edge] * len(cut), marker, **style)
