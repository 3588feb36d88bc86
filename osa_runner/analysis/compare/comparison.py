"""A comparison with all that was asked of it: intervals, ranks and tests."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from osa_runner.analysis.compare.mean_ranks import Contest, contest_of, verdict_of
from osa_runner.analysis.compare.options import Question
from osa_runner.analysis.compare.summary import SUMMARY_COLUMNS, Summary, add_intervals, summarise
from osa_runner.analysis.tables.long_layout import long_tables
from osa_runner.analysis.tables.rounding import Table
from osa_runner.analysis.tables.wide_layout import baseline_tables, wide_rows, wide_table
from osa_runner.errors import plural
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters

_RANK_COLUMNS = ("mean_rank", "friedman_p", "critical_difference", "friedman_method")


class Comparison:
    """The answer to a `Question`, as data or as tables for people."""

    def __init__(
        self, directory: Directory, filters: Filters, question: Question, also: Sequence[str] = ()
    ) -> None:
        self.question, self._wide = question, bool(question.wide or question.by)
        self.summary: Summary = summarise(
            directory, filters, question.metric, question.by, question.alpha, also
        )
        self.contest: Contest | None = None
        self._columns, self._tested = list(SUMMARY_COLUMNS), False
        if (self._wide or question.baseline) and self.summary.rows:
            self.contest = contest_of(self.summary)
            self.summary.notes.extend(self.contest.notes)
        if question.baseline:
            self.test_against(question.baseline)

    def test_against(self, baseline: str) -> None:
        """Add the tests, and the ranks over instances, to each row."""
        from osa_runner.analysis.compare.baseline import TEST_COLUMNS, add_tests

        if self.contest is None:
            return
        add_tests(self.summary, baseline)
        self._columns, self._tested = [*SUMMARY_COLUMNS, *TEST_COLUMNS, *_RANK_COLUMNS], True
        test = self.contest.friedman
        for row in self.summary.rows:
            row["mean_rank"] = self.contest.mean_rank[row["treatment"]]
            row["friedman_p"] = test and test.p_value
            row["critical_difference"] = test and test.critical_difference
            row["friedman_method"] = test and test.method.value

    @property
    def notes(self) -> list[str]:
        """What the reader should know."""
        return self.summary.notes

    @property
    def verdict(self) -> str:
        """The test of ranks over instances, if there was one."""
        return verdict_of(self.contest, self.question.alpha) if self.contest else ""

    @property
    def remarks(self) -> list[str]:
        """All that goes with the rows: the verdict, if there is one, and the notes."""
        return list(filter(None, [self.verdict, *self.notes]))

    def data(self) -> tuple[list[dict[str, Any]], list[str]]:
        """Unrounded rows and their columns. Tests need the long layout, so they bring it."""
        if self.contest and self._wide and not self._tested:
            if partial := sum(row["counted"] < row["runs"] for row in self.summary.rows):
                self.notes.append(
                    f"Infeasible or failed runs are left out of {plural(partial, 'mean')}."
                )
            return wide_rows(self.contest)
        add_intervals(self.summary)
        return self.summary.rows, self._columns

    def tables(self) -> list[Table]:
        """Rounded, for people."""
        intervals = self.question.intervals
        if intervals:
            add_intervals(self.summary)
        if self.contest and self._wide:
            tables = [wide_table(self.summary, self.contest, intervals=intervals)]
        else:
            tables = long_tables(self.summary, intervals=intervals)
        if self.contest and self._tested:
            tables += baseline_tables(self.summary, self.contest)
        return tables
