"""Drawing a figure of any kind."""

from __future__ import annotations

from typing import assert_never

from matplotlib.figure import Figure

from osa_runner.analysis.compare.mean_ranks import mean_ranks_of
from osa_runner.analysis.plots import outcomes, progress, ranks
from osa_runner.analysis.plots.kinds import X_IS_TIME, PlotKind, PlotOptions
from osa_runner.analysis.plots.plot_data import PlotData


def draw(kind: PlotKind, data: PlotData, options: PlotOptions) -> Figure:
    """Call it inside `canvas.styled`. What the reader should know is added to the data's notes."""
    match kind:
        case PlotKind.DISTRIBUTION:
            return outcomes.distribution(data)
        case PlotKind.COMPONENTS:
            return outcomes.components(data)
        case PlotKind.PARAMETER:
            return outcomes.parameter(data, options.by)
        case PlotKind.CONVERGENCE:
            timed = any(row["time_limit"] for row in data.summary.rows)
            return progress.convergence(data, X_IS_TIME[options.x] if options.x else timed)
        case PlotKind.TIME_TO_TARGET:
            return progress.time_to_target(data, X_IS_TIME[options.x or "time"], options.target)
        case PlotKind.CRITICAL_DIFFERENCE:
            mean_ranks = mean_ranks_of(data.summary)
            data.summary.notes.extend(mean_ranks.notes)
            return ranks.critical_difference(mean_ranks, data.summary.alpha)
        case PlotKind.ALLOCATION:
            raise ValueError("an allocation is drawn from one run, by `allocation.building`")
        case _:
            assert_never(kind)
