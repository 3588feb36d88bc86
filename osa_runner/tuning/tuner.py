"""Trials on the training instances, then a test of the winner on held-out ones."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.campaign.announcing import announced
from osa_runner.campaign.execution.opening import open_executor
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.solvers.core import cache
from osa_runner.solvers.parameters import Parameter
from osa_runner.store.backends.location import Db
from osa_runner.store.records import digest_of
from osa_runner.tuning.held_out import HeldOutRow, conclusion, held_out_rows
from osa_runner.tuning.trials import TrialRunner, with_params

_TRIALS_A_ROUND = 4
"""Trials that are asked for at once. It is fixed, so that the number of jobs changes nothing."""
_FIRST_TEST_SEED = 1000
"""Or the one after the last training seed, if that is higher."""
_INFEASIBLE_LOSS = 100
"""A feasible run's loss is under 1, so the number of infeasible runs counts first."""


@dataclass(frozen=True)
class Limits:
    """How much searching and testing to do."""

    trials: int
    total_time: float | None
    """No round begins after this many seconds."""
    test_seeds: int


@dataclass(frozen=True)
class TuningProgress:
    """How a tuning stands: before its first run, and after each round of trials."""

    trials: int
    done: int = 0
    best: Mapping[str, Any] = field(default_factory=dict)
    """The best parameters so far; empty while the defaults lead."""
    compiling: bool = False
    first_failure: str | None = None
    """Which run was the first to fail, and why. It comes at once, in a report of its own."""


@dataclass(frozen=True)
class Tuned:
    """The winner, and its test."""

    params: dict[str, Any]
    """Empty if the defaults won."""
    entry: Entry
    """The algorithm with those parameters and the ones that the user fixed."""
    rows: list[HeldOutRow]
    conclusion: str
    first_test_seed: int
    """No trial has had this seed or a higher one."""


def tune(
    spec: Spec,
    test_instances: Sequence[str],
    space: Sequence[Parameter],
    limits: Limits,
    db: Db,
    jobs: int | None,
    on_progress: Callable[[TuningProgress], None],
) -> Tuned:
    """The spec has one algorithm, the training instances and seeds, and each run's budget."""
    (entry,), plan = spec.entries, make_plan(spec)
    name = spec.name or f"tune-{digest_of([plan.name, [(p.name, p.tune) for p in space]])[:8]}"
    first_seed = max(_FIRST_TEST_SEED, int(plan.seeds[-1]) + 1)
    unused_seeds = range(first_seed, first_seed + limits.test_seeds)
    test = replace(spec, name=f"{name}-test", instances=test_instances, seeds=unused_seeds)
    on_progress(
        TuningProgress(limits.trials, compiling=not cache.compiled(entry.algorithm.kernels))
    )
    has_failed = False

    def on_failure(report: str) -> None:
        nonlocal has_failed
        if not has_failed:
            on_progress(TuningProgress(limits.trials, first_failure=report))
        has_failed = True

    with (
        closing(open_executor(jobs, plan.threads)) as executor,
        announced(db, name, is_tuning=True) as announcement,  # Also between the rounds.
    ):
        training = TrialRunner(replace(spec, name=name), db, executor, announcement, on_failure)
        best = _search(training, space, limits, on_progress)
        testing = TrialRunner(test, db, executor, announcement, on_failure)
        default, tuned = testing.penalties([{}, best])
    verdict = conclusion(default, tuned) if best else "No trial beat the defaults."
    rows = held_out_rows(testing.names, default, tuned)
    return Tuned(best, with_params(entry, best), rows, verdict, first_seed)


def _search(
    runner: TrialRunner,
    space: Sequence[Parameter],
    limits: Limits,
    on_progress: Callable[[TuningProgress], None],
) -> dict[str, Any]:
    from osa_runner.tuning.space import new_study, suggestion

    started, study = time.monotonic(), new_study()
    (default,) = runner.penalties([{}])
    # One scale for each instance, fixed from the start, so that no instance outweighs the rest.
    finite = np.isfinite(default)
    scale = (np.where(finite, default, 0).sum(axis=1) / finite.sum(axis=1).clip(min=1))[:, None] + 1

    def loss(penalties: Floats) -> float:
        relative = 1 - scale / (scale + np.where(np.isfinite(penalties), penalties, 0))
        return float(np.where(np.isfinite(penalties), relative, _INFEASIBLE_LOSS).mean())

    best: dict[str, Any] = {}
    lowest = loss(default)
    for done in range(0, limits.trials, _TRIALS_A_ROUND):
        if limits.total_time is not None and time.monotonic() - started > limits.total_time:
            break
        trials = [study.ask() for _ in range(min(_TRIALS_A_ROUND, limits.trials - done))]
        settings = [suggestion(trial, space) for trial in trials]
        for trial, params, penalties in zip(
            trials, settings, runner.penalties(settings), strict=True
        ):
            study.tell(trial, value := loss(penalties))
            if value < lowest:
                lowest, best = value, params
        on_progress(TuningProgress(limits.trials, done + len(trials), best))
    return best
