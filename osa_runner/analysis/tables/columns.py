"""The type of each output column, which a column of nulls cannot show."""

from __future__ import annotations

_WHOLE = {
    *("id", "seed", "hard_violations", "first_feasible_iteration", "best_feasible_iteration"),
    *("iteration", "iterations", "evaluations", "initial_hard_violations", "iteration_limit"),
    *("moved", "revision", "runs", "failed", "feasible_runs", "wins", "ties", "losses"),
    *("instances", "configurations"),
}
_TRUTH = {"feasible", "optimal", "is_best", "new_best", "proven_optimal"}
_TEXT = {
    *("instance", "configuration", "algorithm", "params", "status", "proof", "finished_at"),
    *("weights", "start", "source", "instance_digest", "host", "metric", "baseline", "test"),
    *("verdict", "name", "summary", "budget", "help", "fault", "created_at", "origin", "ranges"),
    *("p_method", "friedman_method"),
}


def kind_of(column: str) -> type:
    """`int`, `bool`, `str` (nested values too) or, for any other column, `float`."""
    return (
        int if column in _WHOLE else bool if column in _TRUTH else str if column in _TEXT else float
    )
