"""The limit on moves in a reorganisation. Each move beyond it is a broken hard constraint.

Callers test `is_limited` first, so that other runs pay for nothing but that test.
"""

from __future__ import annotations

from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import UNPLACED, Index, Search


@inline
def is_limited(search: Search) -> bool:
    """Return whether the search has a limit."""
    return len(search.today) > 0


@inline
def has_moved(search: Search, e: Index, r: Index) -> int:
    """Return 1 if `e` in room `r` uses up one of the moves, else 0."""
    return int((search.today[e] != UNPLACED) & (search.today[e] != r))


@inline
def departures(search: Search, e: Index, r: Index, to: Index) -> int:
    """Return the change in the count of moves if `e` went from room `r` to room `to`."""
    return int(search.today[e] == r) - int(search.today[e] == to)


@inline
def _excess_change(search: Search, moves: int) -> int:
    spare: int = search.totals[0].spare_moves
    return max(moves - spare, 0) - max(-spare, 0)


@inline
def excess_cost(search: Search) -> int:
    """Return what the moves beyond the limit now add to the objective."""
    return int(search.totals[0].limit_weight * max(-search.totals[0].spare_moves, 0))


@inline
def limit_delta(search: Search, moves: int) -> int:
    """Return what this many further moves would add to the objective."""
    return int(search.totals[0].limit_weight) * _excess_change(search, moves)


@inline
def count_moves(search: Search, moves: int) -> None:
    """Use up this many moves, or give some back. The caller changes the objective."""
    search.totals[0].hard += _excess_change(search, moves)
    search.totals[0].spare_moves -= moves
