"""One offline HTML file with a campaign's set-up, tables, tests and figures."""

from __future__ import annotations

import importlib.resources
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import jinja2

from osa_runner.analysis.compare.comparison import Comparison
from osa_runner.analysis.compare.options import ComparisonOptions
from osa_runner.analysis.compare.summary import has_budget
from osa_runner.analysis.plots.applicable import blocks_with_fronts
from osa_runner.analysis.plots.plot_data import PLOT_COLUMNS
from osa_runner.analysis.report.figures import rank_diagram, section_figures
from osa_runner.analysis.report.hypervolumes import GivenPoints, given_points, section_hypervolumes
from osa_runner.analysis.report.setup_tables import setup_tables
from osa_runner.analysis.tables.comparison_tables import comparison_tables
from osa_runner.analysis.tables.formatted import FormattedNumber
from osa_runner.analysis.tables.long_layout import long_tables
from osa_runner.store import queries
from osa_runner.store.campaigns import campaign_notes, campaigns_holding
from osa_runner.store.filters import Filters
from osa_runner.store.records import now
from osa_runner.store.view import DatabaseView
from osa_runner.text import plain_text
from osa_runner.version import __version__

_TITLE = "Office space allocation: results"
_FAILURES = 100
"""The most failed runs that a section shows."""
_CAMPAIGN_FILES = 25
"""The most that a report shows. With more, it refers the reader to a bundle."""


@dataclass(frozen=True)
class ReportOptions:
    """What a report is to hold."""

    title: str | None = None
    baseline: str | None = None
    """By default, the configuration with the best mean rank."""
    alpha: float = 0.05
    per_campaign: bool = False
    reference: tuple[str, ...] = ()
    """Reference points for the hypervolume, as a comparison takes them."""


@dataclass(frozen=True)
class Reproduction:
    """How a reader can make the report's runs again."""

    files: Mapping[str, str]
    """The text of each campaign file, by its path."""
    commands: Sequence[str]
    cautions: Sequence[str]


def report_page(
    view: DatabaseView, filters: Filters, options: ReportOptions, reproduction: Reproduction
) -> str:
    """The report of the chosen runs, of which there must be some."""
    parts: list[tuple[str, Filters]] = [("", filters)]
    if options.per_campaign:
        names = [view.campaigns[campaign] for campaign in campaigns_holding(view, filters)]
        parts = [(name, replace(filters, campaign=[name])) for name in names]
    given = given_points(view, filters, options.reference)
    sections = [{"name": name} | _section(view, own, options, given) for name, own in parts]
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(text=plain_text, order=_order)
    template = (importlib.resources.files("osa_runner.analysis.report") / "page.html").read_text(
        encoding="utf-8"
    )
    return environment.from_string(template).render(
        title=options.title or _TITLE,
        sections=sections,
        version=__version__,
        made=now(),
        reproduction=reproduction,
        too_many_files=len(reproduction.files) > _CAMPAIGN_FILES,
    )


def _order(value: object) -> object:
    """What a cell sorts by."""
    number = value.value if isinstance(value, FormattedNumber) else value
    return number if isinstance(number, int | float) else ""


def _section(
    view: DatabaseView, filters: Filters, options: ReportOptions, given: GivenPoints
) -> dict[str, Any]:
    wide = ComparisonOptions(wide=True, alpha=options.alpha)
    comparison = Comparison(view, filters, wide, also=PLOT_COLUMNS)
    summary, mean_ranks = comparison.summary, comparison.mean_ranks
    assert mean_ranks is not None
    # Constructive heuristics are seldom feasible, so ranks of feasible penalties would say nothing.
    ranked = any(has_budget(row) or row["feasible_rate"] == 1 for row in summary.rows)
    if ranked and len(summary.treatments) > 1:
        leader = min(summary.treatments, key=lambda name: mean_ranks.mean_rank[name] or 0)
        comparison.test_against(options.baseline or leader)
    elif options.baseline:
        summary.notes.append(
            f"Nothing is tested against {options.baseline}: no two configurations can be ranked."
        )
    overview, *tests = comparison_tables(comparison)
    runs = summary.sample.runs
    has_areas = bool(given or blocks_with_fronts(summary))
    return {
        "runs": len(runs),
        "feasible": int(runs["feasible"].sum()),
        "failed": int(runs["failed"].sum()),
        "instances": len({row["instance"] for row in summary.rows}),
        "notes": summary.notes,
        "overview": overview if ranked else None,
        "verdict": comparison.verdict if ranked else "",
        "diagram": rank_diagram(mean_ranks, options.alpha, view)
        if ranked and mean_ranks.friedman
        else None,
        "tests": tests[::-1],
        "chosen_baseline": options.baseline is None,
        "has_mean_ranks": mean_ranks.complete > 0,
        "details": long_tables(summary, intervals=True),
        "hypervolume": section_hypervolumes(view, filters, given) if has_areas else None,
        **section_figures(view, summary),
        "setup": setup_tables(view, summary),
        "failures": queries.failures(view, filters, _FAILURES),
        "campaign_notes": campaign_notes(view, campaigns_holding(view, filters)),
    }
