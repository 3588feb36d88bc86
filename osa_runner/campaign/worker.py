"""What a worker does: make runs and return their results. It never sees the database."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from osa_runner.campaign.provenance import environment
from osa_runner.campaign.result import result_values
from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.solvers import cache
from osa_runner.solvers.algorithm import Algorithm, Job
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.store.records import FAILED, Configuration, Result

_HOLD_SECONDS = 0.25
_ERROR_CHARACTERS = 8000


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
    results, started = [], time.monotonic()
    for seed in batch.seeds:
        results.append(
            _run(instance, batch, seed, abandoned).sealed(
                instance.digest, batch.configuration.digest
            )
        )
        if time.monotonic() - started > _HOLD_SECONDS:
            break
    return results


def failure(seed: int, error: str, where: str | None = None) -> Result:
    """A failed run. The error's end is kept, as text that any database can hold."""
    text = error[-_ERROR_CHARACTERS:].replace("\0", "").encode(errors="replace").decode()
    return Result.of(seed, where or environment(), status=FAILED, error=text)


def _run(instance: Instance, batch: Batch, seed: int, abandoned: Callable[[], bool]) -> Result:
    configuration, needs = batch.configuration, batch.algorithm.needs
    where, start = environment(*(needs or ())[:1]), configuration.today
    pacer = Pacer(
        Budget(configuration.iteration_limit, configuration.time_limit), batch.replay, abandoned
    )
    job = Job(
        instance,
        configuration.weights,
        configuration.params,
        seed,
        pacer,
        start,
        configuration.source,
    )
    try:
        if batch.algorithm.prepare:
            batch.algorithm.prepare()
            pacer.discount(pacer.seconds)
        outcome = batch.algorithm.solve(job)
        return Result.of(seed, where, **result_values(job, outcome, pacer.seconds))
    except OsaError as error:
        return failure(seed, str(error), where)
    except (Exception, SystemExit):
        return failure(seed, traceback.format_exc(), where)
