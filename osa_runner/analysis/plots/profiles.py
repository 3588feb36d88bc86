"""One figure across all instances: the performance profile, and the anytime share of targets.

Both are weighted distribution functions. Each instance has the same weight, which its runs share
equally, and a run that is infeasible or has failed keeps its weight but never arrives.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure

from osa_runner.analysis.compare.gaps import BEST_KNOWN, BEST_SEEN
from osa_runner.analysis.compare.p_values import Floats
from osa_runner.analysis.plots.canvas import Canvas, say
from osa_runner.analysis.plots.histories import Clock
from osa_runner.analysis.plots.kinds import LOG, X_IS_TIME, PlotOptions
from osa_runner.analysis.plots.lines import line_legend, step_line
from osa_runner.analysis.plots.plot_data import PlotData, Series
from osa_runner.analysis.plots.scales import set_progress_axis, set_scale, set_share_axis
from osa_runner.errors import Caution, OsaError, plural
from osa_runner.text import short_list

TARGET_MARGINS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500)
"""The anytime figure's targets, in per cent above an instance's reference."""

_DECIMALS = 6
"""Those of a penalty. A target is rounded to them, so that a run which equals it reaches it."""
_MOST_STEPS = 2000
"""A curve with more steps than this keeps one for each such part of its height."""
_LEAST_RATIO_SHOWN = 1.1
_EARLY_SHARE = 0.01
"""A logarithmic axis of time begins where the first curve passes this share."""


@dataclass
class _Arrivals:
    """Where each of a configuration's attempts arrived, with the attempt's weight."""

    places: list[Floats] = field(default_factory=list)
    weights: list[Floats] = field(default_factory=list)

    def add(self, places: Floats, weight: float) -> None:
        """Attempts that share this weight. One that never arrived has an infinite place."""
        arrived = places[np.isfinite(places)]
        self.places.append(arrived)
        self.weights.append(np.full(len(arrived), weight / places.size))

    def curve(self) -> tuple[Floats, Floats]:
        """The places in ascending order, and the weight that has arrived by each."""
        x, group = np.unique(np.concatenate(self.places), return_inverse=True)
        y = np.cumsum(np.bincount(group, np.concatenate(self.weights)), dtype=float)
        if len(x) > _MOST_STEPS:
            kept = np.diff(np.floor(y * _MOST_STEPS), prepend=-1) > 0
            kept[-1] = True
            return x[kept], y[kept]
        return x, y


def performance_profile(data: PlotData, options: PlotOptions) -> Figure:
    """The share of runs whose penalty is within each factor of the reference (Dolan and Moré)."""
    looks = data.looks(options.order)
    weights, remarks = _weights(data, looks)
    arrivals = {name: _Arrivals() for name in looks}
    for series, weight in _weighted_series(data, weights, looks):
        arrivals[series.name].add(_ratios(series), weight)
    curves = {name: own.curve() for name, own in arrivals.items()}
    caption = (
        f"The share of runs that end feasible and within a factor of {_reference(data, weights)}, "
        f"averaged over {_count(data, weights)}. Higher is better.{remarks}"
    )
    canvas = Canvas(options, [""], legend=line_legend(looks), caption=caption)
    ((axes,),) = canvas.panels
    most = max([_LEAST_RATIO_SHOWN, *(x[-1] for x, _ in curves.values() if len(x))])
    set_scale(axes, "x", scale := options.x_scale or LOG)
    if scale == LOG:
        end = most**1.04
        axes.set_xlim(most**-0.02, most**1.06)
    else:
        end = 1 + 1.04 * (most - 1)
        axes.set_xlim(1 - 0.02 * (most - 1), 1 + 1.06 * (most - 1))
    set_share_axis(axes)
    axes.grid()
    for name, (x, y) in curves.items():
        step_line(axes, *_spanning(x, y, 1, end), name, looks)
    return canvas.finished("penalty as a multiple of the best", "share of runs")


def _ratios(series: Series) -> Floats:
    """Each penalty over the reference, but at least 1. Only 0 is within any factor of 0."""
    penalties: Floats = (
        series.runs["penalty"].where(series.runs["feasible"], np.inf).to_numpy(float)
    )
    if not (reference := series.row["gap_reference"]):
        return np.where(penalties == 0, 1.0, np.inf)
    return np.maximum(penalties / reference, 1.0)


def anytime(data: PlotData, options: PlotOptions) -> Figure:
    """The share of (instance, target, run) triples that are reached by each time or iteration."""
    clock = Clock(X_IS_TIME[options.x or "time"])
    measured, unmeasured = clock.measured(data)
    looks = {name: look for name, look in data.looks(options.order).items() if name in measured}
    weights, remarks = _weights(data, looks)
    arrivals, ends = {name: _Arrivals() for name in looks}, dict.fromkeys(looks, 0.0)
    factors = 1 + np.array(TARGET_MARGINS) / 100
    for series, weight in _weighted_series(data, weights, looks):
        histories = clock.histories(data, series)
        # Without a reference no run is feasible, so none reaches any target.
        targets = np.round((series.row["gap_reference"] or 0) * factors, _DECIMALS)
        arrivals[series.name].add(histories.reached(targets), weight)
        ends[series.name] = max(ends[series.name], histories.end)
    curves = {name: own.curve() for name, own in arrivals.items()}
    caption = (
        f"Each run has {len(TARGET_MARGINS)} targets, from 0 to {TARGET_MARGINS[-1]}% above "
        f"{_reference(data, weights)}. A line is the share reached so far, averaged over "
        f"{_count(data, weights)}. Higher is better.{unmeasured}{remarks}"
    )
    canvas = Canvas(options, [""], legend=line_legend(looks), caption=caption)
    ((axes,),) = canvas.panels
    end = max(ends.values()) or 1.0
    early = [x[(y >= _EARLY_SHARE) & (x > 0)] for x, y in curves.values()]
    start = np.concatenate([*early, [own for own in ends.values() if own], [end / 5]]).min() / 2
    set_progress_axis(axes, options.x_scale or LOG, start, end)
    set_share_axis(axes)
    left = axes.get_xlim()[0]
    for name, (x, y) in curves.items():
        step_line(axes, *_spanning(x, y, left, max(ends[name], left)), name, looks)
    if not any(len(x) for x, _ in curves.values()):
        say(axes, "no target was reached")
    return canvas.finished(clock.column, "targets reached")


def _spanning(x: Floats, y: Floats, start: float, end: float) -> tuple[Floats, Floats]:
    """The steps from `start` to `end`, beginning at the share that has arrived by then."""
    shares, first = np.append(0.0, y), np.searchsorted(x, start, "right")
    return np.concatenate([[start], x[first:], [end]]), np.append(shares[first:], shares[-1])


def _weights(data: PlotData, names: Collection[str]) -> tuple[dict[str, float], str]:
    """The weight of each block that counts, and what the caption must say of the blocks.

    A block that a treatment lacks is left out for all, as it might be an easy or a hard one. The
    blocks of an instance that was run under several scorings share its weight.
    """
    present = Counter(row["block"] for row in data.summary.rows if row["treatment"] in names)
    if not (blocks := [block for block in data.blocks if present[block] == len(names)]):
        raise OsaError(
            "there is no instance on which all these configurations ran; "
            "choose fewer with `algorithm` or another filter"
        )
    rows = {row["block"]: row for row in data.summary.rows}
    remarks = []
    if missing := [block for block in data.blocks if block not in blocks]:
        remarks.append(f"Left out, as not every configuration ran there: {short_list(missing)}.")
    if zeros := [block for block in blocks if rows[block]["gap_reference"] == 0]:
        remarks.append(f"On {short_list(zeros)} the best is 0, so only a penalty of 0 counts.")
    data.notes.extend(map(Caution, remarks))
    scorings = Counter(rows[block]["instance"] for block in blocks)
    weights = {block: 1 / (len(scorings) * scorings[rows[block]["instance"]]) for block in blocks}
    return weights, "".join(f" {remark}" for remark in remarks)


def _weighted_series(
    data: PlotData, weights: dict[str, float], names: Collection[str]
) -> Iterator[tuple[Series, float]]:
    for block, weight in weights.items():
        yield from ((series, weight) for series in data.series(block) if series.name in names)


def _count(data: PlotData, blocks: Collection[str]) -> str:
    instances = {row["instance"] for row in data.summary.rows if row["block"] in blocks}
    return plural(len(instances), "instance")


def _reference(data: PlotData, blocks: Collection[str]) -> str:
    """What the references of these blocks are, in words."""
    kinds = {row["gap_reference_kind"] for row in data.summary.rows if row["block"] in blocks}
    if BEST_KNOWN not in kinds:
        return "the best penalty seen"
    return "the best known penalty" + " (or else the best seen)" * (BEST_SEEN in kinds)
