"""Printing a plan in short."""

from typing import TYPE_CHECKING

from osa_runner.cli.output import paragraph
from osa_runner.cli.terminal import print_table
from osa_runner.cli.wrapping import screen_width, wrapped

if TYPE_CHECKING:
    from osa_runner.services.plans import Plan


def print_plan(plan: "Plan") -> None:
    """The summary, the score, the unmet wishes, the moves and the rooms."""
    from osa_runner.services.plans import short_plan

    short = short_plan(plan)
    paragraph(short.title)
    print()
    for sentence in (short.verdict, *short.findings):
        paragraph(sentence)
    print()
    print_table(short.score)
    if short.unmet:
        print()
        paragraph(short.unmet_heading)
        for text in short.unmet:
            print("\n".join(wrapped(f"- {text}", screen_width(), indent=2)))
    for table in short.lists:
        print()
        paragraph(table.title)
        print_table(table)
    if short.is_cut:
        print()
        paragraph("The whole lists are in the plan that -o plan.xlsx or -o plan.html writes.")
    if short.footnote:
        print()
        paragraph(short.footnote)
