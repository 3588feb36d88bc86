"""A plan as one HTML file that needs no other, and that prints well."""

from __future__ import annotations

import importlib.resources

import jinja2

from osa_runner.analysis.plan import summary, tables
from osa_runner.analysis.plan.description import Plan
from osa_runner.analysis.plan.floors import CAPTION, floor_pictures
from osa_runner.analysis.plots.lettering import POINTS_PER_INCH
from osa_runner.analysis.tables.rounding import Table
from osa_runner.text import plain_text

_BRIEF = 20
"""A column whose texts have at most so many characters is not wrapped."""


def plan_page(plan: Plan) -> tuple[str, list[str]]:
    """The page's text, and what the user should be told about it."""
    pictures, cut_short = floor_pictures(plan)
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(text=plain_text, points=_points)
    environment.globals.update(brief_columns=_brief_columns, row_state=tables.row_state)
    template = importlib.resources.files("osa_runner.analysis.plan") / "page.html"
    text = environment.from_string(template.read_text(encoding="utf-8")).render(
        title=summary.title(plan),
        verdict=summary.verdict(plan),
        is_feasible=plan.standing.score.feasible,
        findings=summary.findings(plan),
        score=tables.score_table(plan),
        changes=[tables.unmet_table(plan), tables.moves_table(plan)],
        pictures=pictures,
        caption=CAPTION,
        cut_short=cut_short,
        lists=[tables.people_table(plan), tables.rooms_table(plan)],
        footnote=f"{summary.footnote(plan)} {summary.WRITTEN_BY}",
    )
    return text, [cut_short] if cut_short else []


def _points(inches: float) -> str:
    return f"{inches * POINTS_PER_INCH:.1f}"


def _brief_columns(table: Table) -> set[str]:
    return {n for n in table.columns if all(len(str(row[n])) <= _BRIEF for row in table.rows)}
