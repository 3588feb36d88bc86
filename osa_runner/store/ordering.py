"""The order in which runs are listed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, literal

from osa_runner.errors import OsaError, suggest
from osa_runner.natural_order import natural_key
from osa_runner.store.goal_row import shortfall_hint
from osa_runner.store.models import runs
from osa_runner.store.records import sortable
from osa_runner.store.row_conditions import CellKey, step_function
from osa_runner.store.run_row import HEADINGS, RESULT_COLUMNS
from osa_runner.store.view import DatabaseView


class _Ranking(NamedTuple):
    """An order of the instances or of the configurations, by their row ids."""

    column: str
    ranks: Mapping[int, int]

    def of(self, cell: CellKey) -> int:
        """The rank of a cell's instance or configuration."""
        return self.ranks[cell[_CELL_COLUMNS.index(self.column)]]

    @property
    def term(self) -> ColumnElement[int]:
        """The same for a run, in SQL."""
        return step_function(f"runs.{self.column}", self.ranks)


_CELL_COLUMNS = ("instance_id", "configuration_id")
_NAMED: dict[str, Callable[[DatabaseView], list[_Ranking]]] = {
    "instance": lambda d: _by(
        "instance_id", {row: natural_key(i.label) for row, i in d.instances.items()}
    ),
    "algorithm": lambda d: _by(
        "configuration_id", {row: c.algorithm for row, c in d.configurations.items()}
    ),
    "params": lambda d: _by(
        "configuration_id", {row: sortable(c.params) for row, c in d.configurations.items()}
    ),
    "configuration": lambda d: [*_NAMED["algorithm"](d), *_NAMED["params"](d)],
}
_SORTABLE = (*_NAMED, "id", "seed", *RESULT_COLUMNS)


class SortKey(NamedTuple):
    """One of the things that runs are ordered by."""

    term: ColumnElement[Any]
    is_descending: bool = False
    ranking: _Ranking | None = None
    """The one whose term it is, if any."""

    def sides(self, value: Any) -> tuple[ColumnElement[Any], ColumnElement[Any]]:
        """Two terms that compare as a run's key compares with this value."""
        if self.ranking is None:
            return self.term, literal(value)
        # Neighbouring row ids mostly fall on the same side, so this takes far fewer steps.
        signs = {row: (rank > value) - (rank < value) for row, rank in self.ranking.ranks.items()}
        return self.ranking._replace(ranks=signs).term, literal(0)

    @property
    def may_be_empty(self) -> bool:
        """Whether some runs may have no value."""
        return bool(getattr(self.term, "nullable", False))

    @property
    def ordering(self) -> ColumnElement[Any]:
        """For ORDER BY. Empty values come last in either direction."""
        directed = self.term.desc() if self.is_descending else self.term.asc()
        return directed.nulls_last() if self.may_be_empty else directed


def sorted_by(sort: str) -> str:
    """The column that a value of `sort` names."""
    name = sort.removeprefix("-")
    return HEADINGS.get(name, name)


def is_sortable(sort: str) -> bool:
    """Whether `sort` may have this value."""
    return sorted_by(sort) in _SORTABLE


def sort_keys(view: DatabaseView, sort: str | None) -> list[SortKey]:
    """By `sort` (descending after a minus sign), then instance, configuration and seed.

    No two runs tie in those three, so the order is always the same.
    """
    usual = [SortKey(ranking.term, ranking=ranking) for ranking in _usual_rankings(view)]
    usual += [SortKey(runs.c.configuration_id), SortKey(runs.c.seed)]
    if sort is None:
        return usual
    name = sorted_by(sort)
    if not is_sortable(sort):
        hint = shortfall_hint(name, "`sort` {}") or suggest(name, _SORTABLE)
        raise OsaError(f"cannot sort by '{name}': {hint}")
    is_descending = sort.startswith("-")
    if name in _NAMED:
        first = [SortKey(ranking.term, is_descending, ranking) for ranking in _NAMED[name](view)]
    else:
        first = [SortKey(runs.c[name], is_descending)]
    # An infeasible run's low penalty is no achievement, so it must not head the list.
    feasible_first = [SortKey(runs.c.feasible, is_descending=True)] if sort == "penalty" else []
    return [*feasible_first, *first, *usual]


def keeps_cells_together(sort: str | None) -> bool:
    """Whether the runs come cell by cell, and those of each cell in the order of their seeds."""
    return sort is None or sorted_by(sort) in _NAMED


def cells_in_order(
    view: DatabaseView, cells: Collection[CellKey], sort: str | None = None
) -> list[CellKey]:
    """As `sort_keys` orders their runs, for a `sort` that keeps cells together."""
    usual = _usual_rankings(view)
    ordered = sorted(cells, key=lambda cell: (*(ranking.of(cell) for ranking in usual), cell[1]))
    if sort is not None:  # Python's sort is stable, also in reverse, so ties keep the usual order.
        first = _NAMED[sorted_by(sort)](view)
        ordered.sort(key=lambda cell: [own.of(cell) for own in first], reverse=sort.startswith("-"))
    return ordered


def _usual_rankings(view: DatabaseView) -> list[_Ranking]:
    return [*_NAMED["instance"](view), *_NAMED["algorithm"](view)]


def _by(column: str, keys: Mapping[int, Any]) -> list[_Ranking]:
    """The rank of the key that goes with each row id, unless all keys are alike.

    Keys are compared here, so that both engines agree whatever their collation.
    """
    rank = {key: place for place, key in enumerate(sorted(set(keys.values())))}
    ranks = {row: rank[key] for row, key in keys.items()}
    return [_Ranking(column, ranks)] if len(rank) > 1 else []
