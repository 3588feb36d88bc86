"""The list of runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from osa_runner.analysis.compare.rows import has_goals, scoring_key
from osa_runner.analysis.tables.goal_list import with_shortfalls
from osa_runner.analysis.tables.rounding import (
    Heading,
    Table,
    decimals_for,
    rounded,
    rounded_count,
    rounded_seconds,
)
from osa_runner.analysis.tables.writers import FormattedNumber
from osa_runner.errors import Caution
from osa_runner.natural_order import natural_key
from osa_runner.store import queries
from osa_runner.store.best import best_by_goals, best_run_ids, contests_of_goals
from osa_runner.store.columns import Row, RowSet, columns_of
from osa_runner.store.filters import Filters
from osa_runner.store.fronts import front_sizes
from osa_runner.store.goal_row import SHORTFALL
from osa_runner.store.labels import labels
from osa_runner.store.ordering import cells_in_order, keeps_cells_together, sorted_by
from osa_runner.store.paging import page_ids, page_ids_by_cell
from osa_runner.store.point_row import PointRow
from osa_runner.store.run_row import Label, ListedRun, RunKeys, TracePoint
from osa_runner.store.selection import condition_words
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.unfinished import unfinished_cautions
from osa_runner.store.view import DatabaseView
from osa_runner.text import short_list

_SHOWN = (
    *("id", "instance", "algorithm", "params", "seed", "status", "feasible", "penalty"),
    *("hard_violations", "first_feasible_iteration", "best_feasible_iteration", "seconds"),
    "configuration",
)


class ListedKeys(RunKeys):
    """What leads each row of a list of points."""

    configuration: Label


class RunList:
    """The chosen runs, with the labels that `compare` gives their configurations."""

    def __init__(self, view: DatabaseView, filters: Filters) -> None:
        self._view, self._filters = view, queries.evaluated_once(view, filters)
        self._tested = condition_words(filters)
        self._sizes = queries.run_counts(view, self._filters)
        self._cells = queries.cell_settings(view, self._sizes)
        found = labels(list(self._cells.values()))
        self.labels = {row: label for (_, row), label in zip(self._cells, found, strict=True)}
        """By the row id of the configuration."""
        self.notes: list[str] = [*unfinished_cautions(view, filters)]

    def count(self) -> int:
        """How many runs there are."""
        return sum(self._sizes.values())

    def keep_best(self) -> None:
        """Keep only each instance's best run, which is a feasible one if there is any.

        Penalties under different weights or starts cannot be compared, so each has its own best.
        Among runs that all have the same goals, those decide before the penalty does.
        """
        cells = sorted(self._cells, key=lambda cell: natural_key(self.labels[cell[1]]))
        contests = {cell: scoring_key(self._cells[cell]) for cell in cells}
        by_goals = contests_of_goals(self._view, contests)
        by_penalty = {cell: key for cell, key in contests.items() if key not in by_goals}
        ids = best_run_ids(self._view, self._filters, by_penalty)
        winners = (best_by_goals(self._view, self._filters, own) for own in by_goals.values())
        self._filters = Filters(ids=[*ids, *(run for run in winners if run is not None)])
        self._sizes = queries.run_counts(self._view, self._filters)
        if any(has_goals(self._cells[cell]) for cell in by_penalty):
            self.notes.append(
                "Where runs differ in their goals, the best is the one of least penalty; "
                "choose runs with the same goals to have it by those."
            )
        scorings = Counter(instance for instance, *_ in set(contests.values()))
        if mixed := sorted((name for name in scorings if scorings[name] > 1), key=natural_key):
            self.notes.append(
                f"On {short_list(mixed)}, runs differ in weights, start or move penalty, "
                "so each way of scoring has a best run of its own."
            )

    def rows(self, sort: str | None = None, limit: int | None = None) -> RowSet[ListedRun]:
        """A row for each run, streamed while the database is open."""
        return RowSet(columns_of(ListedRun), map(self._row, self._fields(sort, limit)))

    def page(self, sort: str | None, places: range) -> list[ListedRun]:
        """The rows at these places in the order."""
        # The cell of a damaged run has a size, but no settings and so no place in the order.
        if keeps_cells_together(sort) and self._sizes.keys() <= self._cells.keys():
            ids = page_ids_by_cell(self._view, self._filters, sort, places, self._sizes)
        else:
            ids = page_ids(self._view, self._filters, sort, places, self.count())
        return list(map(self._row, queries.run_fields(self._view, Filters(ids=ids), sort)))

    def _row(self, fields: Any) -> ListedRun:
        row = queries.run_row(self._view, fields)  # It refuses a damaged run, which has no label.
        return {**row, "configuration": self.labels[fields.configuration_id]}

    def with_shortfalls(self, rows: RowSet[ListedRun]) -> RowSet[ListedRun]:
        """These rows with a further column for each goal that a chosen run has."""
        return with_shortfalls(self._view, list(self._cells), rows)

    def _fields(self, sort: str | None, limit: int | None) -> Iterable[Any]:
        """In the usual order, one cell often has enough runs, and the others need not be read."""
        if sort is None and limit is not None and self._cells:
            leading = replace(self._filters, cells=cells_in_order(self._view, self._cells)[:1])
            if len(found := list(queries.run_fields(self._view, leading, "seed", limit))) == limit:
                return found
        return queries.run_fields(self._view, self._filters, sort, limit)

    def traces(self) -> RowSet[Row]:
        """A row for each point of each run's trace, streamed likewise."""
        points = (
            {**stored.row, **point, "configuration": self.labels[stored.fields.configuration_id]}
            for stored in stored_runs(self._view, self._filters)
            for point in stored.trace
        )
        return RowSet(columns_of(ListedKeys) + columns_of(TracePoint), points)

    def fronts(self) -> RowSet[Row]:
        """A row for each point of each run's front, streamed likewise.

        The notes then say how many runs give no row, and if a condition may seem to test points.
        """
        if shared := [c.name for c in columns_of(PointRow) if c.name in self._tested]:
            self.notes.append(
                Caution(
                    f"`where` chooses runs, not points: it tests the {' and '.join(shared)} of "
                    "each run's own allocation, and a run that passes gives all of its points."
                )
            )
        sizes = front_sizes(self._view, self._filters)
        total = self.count()
        if without := total - len(sizes):
            self.notes.append(
                f"Runs that have no front, and so give no row: {without:,} of {total:,}."
            )
        if empty := sum(not size for size in sizes.values()):
            reason = "Runs that found no feasible allocation, and so give no row"
            self.notes.append(Caution(f"{reason}: {empty:,} of {total:,}."))
        points = (
            {**stored.keys, **point, "configuration": self.labels[stored.fields.configuration_id]}
            for stored in stored_runs(self._view, Filters(ids=list(sizes)))
            for point in stored.front() or ()
        )
        return RowSet(columns_of(ListedKeys) + columns_of(PointRow), points)


def run_table(rows: Sequence[ListedRun], sort: str | None, shortfalls: Sequence[str] = ()) -> Table:
    """The main columns, and the one that the rows are sorted by.

    Columns of `shortfalls` stand in place of those on the search. They share a heading, since a
    goal such as `overuse` has the name of a run's column, which holds its value.
    """
    exact = decimals_for(row["penalty"] for row in rows)
    extra = [name for name in [sorted_by(sort or "id")] if name not in _SHOWN]
    laid_out = [
        {
            "id": row["id"],
            "instance": row["instance"],
            "configuration": row["configuration"],
            "seed": row["seed"],
            "penalty": FormattedNumber("failed")
            if row["penalty"] is None
            else rounded(row["penalty"], exact),
            "hard": row["hard_violations"],
            **({name: row.get(name) for name in shortfalls} or _search(row)),
            **{name: row.get(name) for name in extra},
        }
        for row in rows
    ]
    headings = {name: Heading(name.removeprefix(SHORTFALL), "shortfall") for name in shortfalls}
    return Table("runs", list(laid_out[0]) if laid_out else [], laid_out, headings=headings)


def _search(row: ListedRun) -> dict[str, object]:
    return {
        "first": rounded_count(row["first_feasible_iteration"]),
        "found": rounded_count(row["best_feasible_iteration"]),
        "secs": rounded_seconds(row["seconds"]),
    }
