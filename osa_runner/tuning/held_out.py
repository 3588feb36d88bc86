"""The winner against the defaults, on instances and seeds that played no part in choosing it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, TypedDict

import numpy as np

from osa_runner.analysis.compare import two_samples
from osa_runner.analysis.compare.p_values import Floats, is_significant, methods_text

_ALPHA = 0.05


class HeldOutRow(TypedDict):
    """The tuned parameters against the defaults, on one held-out instance."""

    instance: Annotated[str, "The instance's name."]
    runs: Annotated[int, "How many runs each side has, one for each test seed."]
    default_feasible_runs: Annotated[int, "How many runs of the defaults are feasible."]
    tuned_feasible_runs: Annotated[int, "How many runs of the tuned parameters are feasible."]
    default_mean: Annotated[float | None, "The mean penalty of the defaults' feasible runs."]
    tuned_mean: Annotated[float | None, "The mean penalty of the tuned feasible runs."]
    wins: Annotated[int, "On how many seeds the tuned parameters do better."]
    ties: Annotated[int, "On how many seeds the two sides tie."]
    losses: Annotated[int, "On how many seeds the defaults do better."]
    a12: Annotated[float, "The chance that a tuned run beats a run of the defaults."]
    p_value: Annotated[float, "The two-sided p-value of the signed-rank test."]
    p_holm: Annotated[float, "The p-value after Holm's correction for all the instances."]
    p_method: Annotated[str, "How the p-value was found: `exact`, `permutation` or `normal`."]


def held_out_rows(names: Sequence[str], default: Floats, tuned: Floats) -> list[HeldOutRow]:
    """A row for each instance, from a row of penalties for each; infinity is an infeasible run."""
    tests = [two_samples.signed_rank(*pair) for pair in zip(tuned, default, strict=True)]
    adjusted = two_samples.holm([test.p_value for test in tests])
    return [
        HeldOutRow(
            instance=name,
            runs=len(ours),
            default_feasible_runs=int(np.isfinite(theirs).sum()),
            tuned_feasible_runs=int(np.isfinite(ours).sum()),
            default_mean=_feasible_mean(theirs),
            tuned_mean=_feasible_mean(ours),
            wins=test.wins,
            ties=test.ties,
            losses=test.losses,
            a12=two_samples.vargha_delaney(ours, theirs),
            p_value=test.p_value,
            p_holm=p_holm,
            p_method=test.p_method,
        )
        for name, theirs, ours, test, p_holm in zip(
            names, default, tuned, tests, adjusted, strict=True
        )
    ]


def _feasible_mean(penalties: Floats) -> float | None:
    feasible = penalties[np.isfinite(penalties)]
    return round(float(feasible.mean()), 9) if len(feasible) else None


def conclusion(default: Floats, tuned: Floats) -> str:
    """One signed-rank test over all pairs of runs, each relative to its instance's penalties."""
    both = np.hstack([default, tuned])
    scale = np.where(np.isfinite(both), both, 0).max(axis=1, keepdims=True) + 1
    test = two_samples.signed_rank((tuned / scale).ravel(), (default / scale).ravel())
    found = "better than" if test.better else "WORSE than"
    found = found if is_significant(test.p_value, _ALPHA) else "not shown to differ from"
    return (
        f"On held-out runs the tuned parameters are {found} the defaults: {test.wins} wins, "
        f"{test.ties} ties, {test.losses} losses; signed-rank p = {test.p_value:.2g} "
        f"({methods_text([test.p_method])})."
    )
