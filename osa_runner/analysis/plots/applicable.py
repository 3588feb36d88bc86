"""Which figures say something about some runs. This needs no Matplotlib."""

from __future__ import annotations

from collections import defaultdict

from osa_runner.analysis.compare.rows import SummaryRow, has_budget
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.plots.kinds import PlotKind, PlotOptions
from osa_runner.store.labels import UNSET, setting_text, settings

_PARAMETER_FIGURES = 3
"""The most figures of a parameter."""


def applicable_figures(summary: Summary) -> dict[str, tuple[PlotKind, PlotOptions]]:
    """By title. The summary's sample must hold the column `front_size`."""
    searched = any(map(has_budget, summary.rows))
    kinds = {}
    if len({row["instance"] for row in summary.rows}) > 1:
        kinds["Performance profile"] = PlotKind.PERFORMANCE_PROFILE, PlotOptions()
        if searched:
            kinds["Targets reached over time"] = PlotKind.ANYTIME, PlotOptions()
    kinds["Distribution of penalties"] = PlotKind.DISTRIBUTION, PlotOptions()
    if searched:
        kinds["Convergence"] = PlotKind.CONVERGENCE, PlotOptions()
        kinds["Time to target"] = PlotKind.TIME_TO_TARGET, PlotOptions()
    for name in varied_parameters(summary)[:_PARAMETER_FIGURES]:
        kinds[f"Effect of {name}"] = PlotKind.PARAMETER, PlotOptions(by=name)
    kinds["Components of the penalty"] = PlotKind.COMPONENTS, PlotOptions()
    if blocks_with_fronts(summary):
        kinds["Trade-offs"] = PlotKind.FRONT, PlotOptions()
    return kinds


def blocks_with_fronts(summary: Summary) -> list[str]:
    """Those in which some run has a stored front, in order."""
    runs = summary.sample.runs
    cells = runs["cell"][runs["front_size"].notna()].unique()
    return list(dict.fromkeys(summary.rows[cell]["block"] for cell in cells))


def varied_parameters(summary: Summary) -> list[str]:
    """The settings of which one algorithm was run with several values on one instance."""
    return sorted(sweeps(summary))


def sweeps(summary: Summary) -> dict[str, set[str]]:
    """For each of those settings, the instances on which that is so."""
    groups: dict[tuple[str, str], list[SummaryRow]] = defaultdict(list)
    for row in summary.rows:
        groups[row["instance"], row["algorithm"]].append(row)
    instances = defaultdict(set)
    for (instance, _), rows in groups.items():
        found = [settings(row) for row in rows]
        for name in {name for own in found for name in own}:
            pairs = zip(rows, found, strict=True)
            values = {own.get(name) or setting_text(row, name) for row, own in pairs}
            if len(values - {UNSET}) > 1:
                instances[name].add(instance)
    return instances
