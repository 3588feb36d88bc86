"""The figures that a comparison offers, each cut down to what can be read on a page."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.plots.applicable import applicable_figures, blocks_with_fronts, sweeps
from osa_runner.analysis.plots.kinds import PlotKind, PlotOptions
from osa_runner.services.browsing.choice import RunChoice
from osa_runner.store import queries
from osa_runner.store.filters import Filters
from osa_runner.store.view import DatabaseView

MAX_PANELS, MAX_CONFIGURATIONS = 6, 24
"""The most instances and configurations in a figure on a page."""


@dataclass(frozen=True)
class OfferedFigure:
    """A figure, and how to ask for it."""

    name: str
    """What an address calls it."""
    title: str
    description: str
    """What it shows, also for those who cannot see it."""
    kind: PlotKind
    options: dict[str, str | Sequence[str]]
    """Those of `osa plot`."""
    choice: RunChoice
    """The comparison's runs, perhaps on fewer instances."""
    usual_panels: int
    """How many instances it shows unless one is singled out."""
    configurations: Sequence[int]
    """The row ids of those that it draws, if that is not all of them."""


@dataclass(frozen=True)
class Gallery:
    """The figures that apply to some runs."""

    figures: Sequence[OfferedFigure]
    instances: Sequence[str]
    panel: str
    """The one of those that is singled out, or nothing."""
    most_configurations: int = MAX_CONFIGURATIONS


def gallery_of(
    view: DatabaseView, comparison: Comparison, choice: RunChoice, ranked: Sequence[str], panel: str
) -> Gallery:
    """`ranked` has the configurations' labels, the best first."""
    summary, is_crowded = comparison.summary, len(ranked) > MAX_CONFIGURATIONS
    kinds = applicable_figures(summary)
    if comparison.verdict and not is_crowded:  # Among fewer rivals, the ranks would be others.
        kinds["Mean ranks"] = PlotKind.CRITICAL_DIFFERENCE, PlotOptions()
    instances = list(dict.fromkeys(row["instance"] for row in summary.rows))
    panel = panel if panel in instances else ""
    leaders = _row_ids(view, summary, set(ranked[:MAX_CONFIGURATIONS])) if is_crowded else []
    figures = []
    for title, (kind, options) in kinds.items():
        usual = _usual_panels(summary, kind, options.by) if kind.has_panels else instances
        shown = [panel] if panel and kind.has_panels else usual
        figures.append(
            OfferedFigure(
                name=f"{kind}-{options.by}" if options.by else kind,
                title="Distribution" if kind is PlotKind.DISTRIBUTION else title,
                description=_description(kind, summary.metric.replace("_", " "), options.by),
                kind=kind,
                options=_options(kind, options.by, comparison.options),
                choice=choice if shown == instances else replace(choice, instance=tuple(shown)),
                usual_panels=len(usual),
                # A parameter's values go along an axis, which has room for many.
                configurations=[] if kind is PlotKind.PARAMETER else leaders,
            )
        )
    figures.sort(key=lambda figure: list(PlotKind).index(figure.kind))
    return Gallery(figures, instances, panel)


def _options(
    kind: PlotKind, by: str | None, compared: ComparisonOptions
) -> dict[str, str | Sequence[str]]:
    options: dict[str, str | Sequence[str]] = {"by": by} if by else {}
    if "metric" in kind.options and compared.metric != "penalty":
        options |= {"metric": compared.metric, "reference": compared.reference}
    return options


def _usual_panels(summary: Summary, kind: PlotKind, by: str | None) -> list[str]:
    """The first instances on which the figure has something to show."""
    rows = summary.rows
    if kind is PlotKind.FRONT:
        blocks = set(blocks_with_fronts(summary))
        rows = [row for row in rows if row["block"] in blocks]
    elif by:
        swept = sweeps(summary)[by]
        rows = [row for row in rows if row["instance"] in swept]
    return list(dict.fromkeys(row["instance"] for row in rows))[:MAX_PANELS]


def _row_ids(view: DatabaseView, summary: Summary, labels: Collection[str]) -> list[int]:
    """A summary keeps no row ids of configurations, so they are found from a run of each cell."""
    first_runs = summary.sample.runs.groupby("cell")["id"].first().tolist()
    pairs = zip(summary.rows, first_runs, strict=True)
    ids = [run for row, run in pairs if row["treatment"] in labels]
    return sorted({row for _, row in queries.chosen_cells(view, Filters(ids=ids))})


def _description(kind: PlotKind, metric: str, by: str | None) -> str:
    match kind:
        case PlotKind.DISTRIBUTION:
            return f"A box plot of each configuration's {metric}, which shows how much runs vary."
        case PlotKind.CONVERGENCE:
            return "How the best feasible penalty falls while each configuration searches."
        case PlotKind.TIME_TO_TARGET:
            return "The share of runs that have reached a target penalty, against time."
        case PlotKind.PERFORMANCE_PROFILE:
            return "The share of runs that end within each factor of the best penalty."
        case PlotKind.ANYTIME:
            return "The share of target penalties that have been reached, against time."
        case PlotKind.PARAMETER:
            return f"The mean {metric} and the share of feasible runs, for each value of {by}."
        case PlotKind.COMPONENTS:
            return "How much of the mean penalty comes from space, constraints and moves."
        case PlotKind.CRITICAL_DIFFERENCE:
            return f"The mean ranks by {metric}, and which of them differ significantly."
        case PlotKind.FRONT:
            return "The trade-offs that the runs found between two aims. Lower left is better."
        case PlotKind.ALLOCATION:
            return "Who is in each room in the best run."
        case _:
            assert_never(kind)
