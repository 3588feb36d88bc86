"""The winner against the defaults, on instances and seeds that played no part in choosing it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from osa_runner.analysis.compare import two_samples as statistics
from osa_runner.analysis.compare.p_values import Floats, is_significant, methods_text

_ALPHA = 0.05

COLUMNS = (
    *("instance", "runs", "default_feasible_runs", "tuned_feasible_runs"),
    *("default_mean", "tuned_mean"),
    *("wins", "ties", "losses", "a12", "p_value", "p_holm", "p_method"),
)


def held_out_rows(names: Sequence[str], default: Floats, tuned: Floats) -> list[dict[str, Any]]:
    """A row for each instance, from a row of penalties for each; infinity is an infeasible run."""
    rows = []
    for name, theirs, ours in zip(names, default, tuned, strict=True):
        test = statistics.signed_rank(ours, theirs)
        row = {"instance": name, "runs": len(ours), "a12": statistics.vargha_delaney(ours, theirs)}
        for side, values in (("default", theirs), ("tuned", ours)):
            feasible = values[np.isfinite(values)]
            mean = round(float(feasible.mean()), 9) if len(feasible) else None
            row |= {f"{side}_feasible_runs": len(feasible), f"{side}_mean": mean}
        rows.append(row | {key: value for key, value in vars(test).items() if key in COLUMNS})
    adjusted = statistics.holm([row["p_value"] for row in rows])  # type: ignore[misc]
    return [row | {"p_holm": p} for row, p in zip(rows, adjusted, strict=True)]


def conclusion(default: Floats, tuned: Floats) -> str:
    """One signed-rank test over all pairs of runs, each relative to its instance's penalties."""
    both = np.hstack([default, tuned])
    scale = np.where(np.isfinite(both), both, 0).max(axis=1, keepdims=True) + 1
    test = statistics.signed_rank((tuned / scale).ravel(), (default / scale).ravel())
    found = "better than" if test.better else "WORSE than"
    found = found if is_significant(test.p_value, _ALPHA) else "not shown to differ from"
    return (
        f"On held-out runs the tuned parameters are {found} the defaults: {test.wins} wins, "
        f"{test.ties} ties, {test.losses} losses; signed-rank p = {test.p_value:.2g} "
        f"({methods_text([test.p_method])})."
    )
