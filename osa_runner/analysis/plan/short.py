"""A plan in short, for a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from osa_runner.analysis.plan import summary, tables
from osa_runner.analysis.plan.description import Plan, UnmetWish
from osa_runner.analysis.plan.wording import rounded
from osa_runner.analysis.tables.rounding import Table
from osa_runner.text import plain_text

T = TypeVar("T")

_MOST_ROWS, _FIRST_ROWS = 20, 8
"""A list that has more rows than the first of these is cut to the second."""


@dataclass(frozen=True)
class ShortPlan:
    """The summary, and the beginning of each list. A heading says if a list is cut short."""

    title: str
    verdict: str
    findings: list[str]
    score: Table
    unmet_heading: str
    unmet: list[str]
    lists: list[Table]
    footnote: str
    is_cut: bool


def short_plan(plan: Plan) -> ShortPlan:
    """The list of rooms says who sits where, so there is no list of people."""
    lists = [tables.moves_table(plan), tables.rooms_table(plan)]
    unmet = plan.standing.unmet
    return ShortPlan(
        summary.title(plan),
        summary.verdict(plan),
        summary.findings(plan),
        tables.score_table(plan),
        _heading(tables.UNMET, len(unmet)),
        [unmet_line(wish) for wish in _beginning(unmet)],
        [
            replace(table, title=_heading(table.title, len(rows)), rows=_beginning(rows))
            for table in lists
            if (rows := table.rows)
        ],
        summary.footnote(plan),
        max(len(unmet), *(len(table.rows) for table in lists)) > _MOST_ROWS,
    )


def unmet_line(wish: UnmetWish) -> str:
    """The wish, what is the case instead, its cost and its row."""
    remarks = [] if wish.must else [f"cost {plain_text(rounded(wish.cost))}"]
    remarks += [wish.place] if wish.place else []
    return plain_text(
        f"{wish.sentence} {wish.instead}" + f" ({'; '.join(remarks)})" * bool(remarks)
    )


def _beginning(rows: Sequence[T]) -> list[T]:
    return list(rows if len(rows) <= _MOST_ROWS else rows[:_FIRST_ROWS])


def _heading(title: str, rows: int) -> str:
    if rows <= _MOST_ROWS:
        return title
    return f"{title} (the first {_FIRST_ROWS} of {rows:,})"
