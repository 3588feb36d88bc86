"""What a reader should know about a summary's rows.

A `Caution` says that the rows may mislead. Any other note is a finding or a harmless fact.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from osa_runner.analysis.compare.rows import SummaryRow, has_budget, has_goals, scoring_key
from osa_runner.errors import Caution
from osa_runner.store.filters import Filters
from osa_runner.store.labels import differences_between_instances, is_scoring
from osa_runner.store.selection import chooses_by_result
from osa_runner.text import plain_text, short_list

TOO_FEW_SEEDS = "Too few seeds"
"""How the cautions begin that a page shows beside the tests."""
NEW_BEST = "New best on "
"""How the note on a penalty below our best known begins."""

_CODE_SETTINGS = ("revision", "source")
"""If one of these differs by instance, one label stands for different versions of an algorithm."""


def notes_on(rows: Sequence[SummaryRow], filters: Filters, by: str | None) -> list[str]:
    """The notes on rows that hold the figures of a stored metric."""
    differences = [
        Caution(note) if note.split()[0] in _CODE_SETTINGS else note
        for note in differences_between_instances(rows)
    ]
    return differences + _facts(rows, by) + _cautions(rows, filters)


def _facts(rows: Sequence[SummaryRow], by: str | None) -> list[str]:
    scorings = defaultdict(set)
    for row in rows:
        scorings[row["instance"]].add(scoring_key(row))
    notes = []
    mixed = [name for name, found in scorings.items() if len(found) > 1]
    if mixed and not (by and is_scoring(by)):
        notes.append(
            f"On {short_list(mixed)}, runs differ in weights, start or move penalty; "
            "only those that agree in these are ranked together."
        )
    notes += [
        f"{NEW_BEST}{row['instance']}: {plain_text(row['best'])} by {row['configuration']}, "
        f"against our best known {plain_text(row['best_known'])}."
        for row in rows
        if row["new_best"]
    ]
    if any(map(has_goals, rows)):
        notes.append(
            "Runs of the algorithm goal put their goals before the penalty. The list of runs can "
            "show by how much each misses them, with its option for goals."
        )
    if imported := sorted({row["algorithm"] for row in rows if row["origin"] == "imported"}):
        notes.append(f"Imported, so only the scores are ours to vouch for: {short_list(imported)}.")
    return notes


def _cautions(rows: Sequence[SummaryRow], filters: Filters) -> list[str]:
    budgets = defaultdict(set)
    for row in filter(has_budget, rows):
        budgets[row["instance"]].add((row["iteration_limit"], row["time_limit"]))
    notes = []
    if unequal := [name for name, found in budgets.items() if len(found) > 1]:
        notes.append(f"Budgets are unequal on {short_list(unequal)}.")
    if failed := sum(row["failed"] for row in rows):
        notes.append(f"Failed runs, which count as not feasible: {failed:,}.")
    if filters.feasible is not None and rows:
        notes.append(
            "Runs were chosen by feasibility, so the rates say nothing, and ranks and tests "
            "overlook how often a configuration was infeasible."
        )
    elif chooses_by_result(filters) and rows:
        notes.append("Runs were chosen by their results, which biases means, ranks and tests.")
    if superseded := sorted({row["algorithm"] for row in rows if row["superseded"]}):
        notes.append(
            f"Some runs of {short_list(superseded)} are of code that has been superseded; "
            "the condition 'not superseded' leaves them out."
        )
    return [Caution(note) for note in notes]
