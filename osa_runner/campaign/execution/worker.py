"""What a worker does: make runs and return their results. It never sees the database."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.result import rescored, result_values
from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.core import cache
from osa_runner.store.records import FAILED, Configuration, Result

_HOLD_SECONDS = 0.25
_ERROR_CHARACTERS = 8000

_Finished = tuple[Job, Outcome, float]
"""A search that has ended, with its seconds."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Some seeds of one cell."""

    cell: int
    """The sender's number for the cell."""
    algorithm: Algorithm
    configuration: Configuration
    seeds: Sequence[int]
    replay: Sequence[int] | None = None
    """What the clock decided in the one run that is to be repeated."""
    suspect: bool = False
    """A worker has died under this run."""


def run_batch(
    instance: Instance, batch: Batch, abandoned: Callable[[], bool] = bool
) -> list[Result]:
    """Results for the first seeds. It stops early rather than hold finished results back.

    A search fails at its next slice once `abandoned` says that nobody waits for it.
    """
    cache.load(batch.algorithm.kernels)
    settings, started = batch.configuration, time.monotonic()
    where = environment(*(batch.algorithm.needs or ())[:1])
    budget, start = Budget(settings.iteration_limit, settings.time_limit), settings.today
    params = batch.algorithm.with_defaults(settings.params, instance)
    results: dict[int, Result] = {}
    finished: list[_Finished] = []
    for seed in batch.seeds:
        pacer = Pacer(budget, batch.replay, abandoned)
        job = Job(instance, settings.weights, params, seed, pacer, start, settings.source)
        try:
            finished.append(_search(batch.algorithm, job))
        except BaseException as error:  # users' code may raise anything; Ctrl-C never comes here
            results[seed] = failure(seed, _described(error), where)
        if time.monotonic() - started > _HOLD_SECONDS:
            break
    results |= _checked(finished, where)
    return [
        results[s].sealed(instance.digest, settings.digest) for s in batch.seeds[: len(results)]
    ]


def failure(seed: int, error: str, where: str | None = None) -> Result:
    """A failed run. The error's end is kept, as text that any database can hold."""
    text = error[-_ERROR_CHARACTERS:].replace("\0", "").encode(errors="replace").decode()
    return Result.of(seed, where or environment(), status=FAILED, error=text)


def _search(algorithm: Algorithm, job: Job) -> _Finished:
    if algorithm.prepare:
        algorithm.prepare()
        job.pacer.discount(job.pacer.seconds)
    outcome = algorithm.solve(job)
    return job, outcome, job.pacer.seconds


def _checked(finished: Sequence[_Finished], where: str) -> dict[int, Result]:
    """Runs are scored together; if any is at fault, one by one, so that it fails alone."""
    try:
        scored = rescored([(job, outcome) for job, outcome, _ in finished])
        return {
            job.seed: Result.of(job.seed, where, **result_values(job, outcome, found, seconds))
            for (job, outcome, seconds), found in zip(finished, scored, strict=True)
        }
    except Exception as error:
        if len(finished) == 1:
            seed = finished[0][0].seed
            return {seed: failure(seed, _described(error), where)}
    return {seed: result for run in finished for seed, result in _checked([run], where).items()}


def _described(error: BaseException) -> str:
    return str(error) if isinstance(error, OsaError) else "".join(traceback.format_exception(error))
