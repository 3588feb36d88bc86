"""What a worker does: make runs and return their results. It never sees the database."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from osa_runner.campaign.execution.failures import error_text
from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.result import rescored, result_values
from osa_runner.problem.instance import Instance
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.core import cache
from osa_runner.store.records import FAILED, Configuration, Result

_HOLD_SECONDS = 0.25
_ERROR_CHARACTERS = 8000

Finished = tuple[Job, Outcome, float]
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
    certify: bool = False
    """Each result is to carry its certificate, if it has one."""


def run_batch(
    instance: Instance, batch: Batch, abandoned: Callable[[], bool] = bool
) -> list[Result]:
    """Results for the first seeds. It stops early rather than hold finished results back.

    A search fails at its next slice once `abandoned` says that nobody waits for it.
    """
    cache.load(batch.algorithm.kernels)
    settings, started = batch.configuration, time.monotonic()
    where, make_job = environment_of(batch.algorithm), job_maker(instance, batch, abandoned)
    results: dict[int, Result] = {}
    finished: list[Finished] = []
    for seed in batch.seeds:
        try:
            finished.append(search(batch.algorithm, make_job(seed)))
        except BaseException as error:  # users' code may raise anything; Ctrl-C never comes here
            results[seed] = failure(seed, error_text(error), where)
        if time.monotonic() - started > _HOLD_SECONDS:
            break
    results |= checked(finished, where)
    return [
        results[s].sealed(instance.digest, settings.digest) for s in batch.seeds[: len(results)]
    ]


def environment_of(algorithm: Algorithm) -> str:
    """This machine and its software, with any library that the algorithm needs."""
    return environment(*(algorithm.needs or ())[:1])


def job_maker(
    instance: Instance, batch: Batch, abandoned: Callable[[], bool]
) -> Callable[[int], Job]:
    """A function from a seed to its job, whose clock starts there and then."""
    settings = batch.configuration
    budget, start = Budget(settings.iteration_limit, settings.time_limit), settings.today
    params = batch.algorithm.with_defaults(settings.params, instance)

    def make_job(seed: int) -> Job:
        pacer = Pacer(budget, batch.replay, abandoned)
        weights, source = settings.weights, settings.source
        return Job(instance, weights, params, seed, pacer, start, source, certify=batch.certify)

    return make_job


def failure(seed: int, error: str, where: str | None = None) -> Result:
    """A failed run. The error's end is kept, as text that any database can hold."""
    text = error[-_ERROR_CHARACTERS:].replace("\0", "").encode(errors="replace").decode()
    return Result.of(seed, where or environment(), status=FAILED, error=text)


def search(algorithm: Algorithm, job: Job) -> Finished:
    """Run the algorithm, after loading it off the clock."""
    if algorithm.prepare:
        algorithm.prepare()
        job.pacer.discount(job.pacer.seconds)
    outcome = algorithm.solve(job)
    return job, outcome, job.pacer.seconds


def checked(finished: Sequence[Finished], where: str) -> dict[int, Result]:
    """Runs are scored together; if any is at fault, one by one, so that it fails alone."""
    try:
        scored = rescored([(job, outcome) for job, outcome, _ in finished])
        return {
            job.seed: Result.of(
                job.seed, where, outcome.certificate, **result_values(job, outcome, found, seconds)
            )
            for (job, outcome, seconds), found in zip(finished, scored, strict=True)
        }
    except Exception as error:
        if len(finished) == 1:
            seed = finished[0][0].seed
            return {seed: failure(seed, error_text(error), where)}
    return {seed: result for run in finished for seed, result in checked([run], where).items()}
