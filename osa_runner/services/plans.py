"""Writing an allocation to a file, as a plan for people or in a layout for programs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from osa_runner.analysis.plan.board import Board
from osa_runner.analysis.plan.description import Plan, UnmetWish
from osa_runner.analysis.plan.short import ShortPlan, short_plan, unmet_line
from osa_runner.catalog.protection import check_holds_no_instance, check_holds_only_a_plan
from osa_runner.files import check_closed, check_writable, replacing, write_text
from osa_runner.formats.allocation.plan_file import PAGE, PLAN_SUFFIXES
from osa_runner.formats.allocation.writer import check_layout

__all__ = [
    "Board",
    "Plan",
    "ShortPlan",
    "broken_musts",
    "check_output",
    "is_plan",
    "short_plan",
    "write_plan",
]

_MOST_NAMED = 10
"""A message lists so many broken musts."""


def is_plan(path: Path | None) -> bool:
    """Whether this name asks for a plan: a workbook or a page."""
    return path is not None and path.suffix.lower() in PLAN_SUFFIXES


def check_output(path: Path, *inputs: Path | None) -> None:
    """Refuse a file that cannot be written, or that must not be, before any work is done for it."""
    if not is_plan(path):
        check_layout(path, others=PLAN_SUFFIXES)
    check_writable(path, *inputs)
    check_holds_no_instance(path)
    check_holds_only_a_plan(path)
    check_closed(path)


def write_plan(plan: Plan, path: Path, command: str) -> list[str]:
    """Write the workbook or the page, and return what the user should be told about it.

    A workbook gives `command` as the way to score it again.
    """
    if path.suffix.lower() == PAGE:
        from osa_runner.analysis.plan.page import plan_page

        text, notes = plan_page(plan)
        write_text(path, text)
        return notes
    from osa_runner.analysis.plan.workbook import plan_workbook

    content, notes = plan_workbook(plan, command)
    with replacing(path) as draft:
        draft.write_bytes(content)
    return notes


def broken_musts(unmet: Sequence[UnmetWish]) -> list[str]:
    """A line on each of the first few."""
    musts = [wish for wish in unmet if wish.must]
    lines = [f"- {unmet_line(wish)}" for wish in musts[:_MOST_NAMED]]
    return lines + [f"- and {len(musts) - _MOST_NAMED:,} more"] * (len(musts) > _MOST_NAMED)
