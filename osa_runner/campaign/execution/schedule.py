"""Which runs go out next, and how many together."""

from __future__ import annotations

import random
from collections import Counter, deque
from collections.abc import Sequence
from typing import TYPE_CHECKING

from osa_runner.campaign.execution.executor import Answer, Lost
from osa_runner.campaign.execution.worker import Batch, failure
from osa_runner.problem.instance import Instance
from osa_runner.store.records import Result

if TYPE_CHECKING:
    from osa_runner.campaign.pending import Pending

ATTEMPTS = 3
"""A run that kills its worker this often is stored as failed."""

_OVERHEAD_SECONDS = 2e-4


class Schedule:
    """Takes the cells in turn, in a shuffled order, so that machine load favours none of them.

    A cell's first run goes alone. Once its runs are known to be short, they go in batches.
    """

    def __init__(
        self, pending: Sequence[Pending], batch_seconds: float, *, certify: bool = False
    ) -> None:
        self._pending, self._batch_seconds, self._certify = pending, batch_seconds, certify
        turns = [number for number, item in enumerate(pending) if len(item.seeds)]
        random.Random(0).shuffle(turns)
        self._turns = deque(turns)
        self._sent = [0] * len(pending)
        self._size = [1] * len(pending)
        self._again: deque[tuple[int, int]] = deque()
        self._deaths: Counter[tuple[int, int]] = Counter()

    def __bool__(self) -> bool:
        return bool(self._turns or self._again)

    def take(self) -> tuple[Instance, Batch]:
        """The next batch."""
        if self._again:
            number, seed = self._again.popleft()
            seeds = [seed]
        else:
            number = self._turns.popleft()
            sent, every = self._sent[number], self._pending[number].seeds
            seeds = every[sent : sent + self._size[number]].tolist()
            self._sent[number] += len(seeds)
            if self._sent[number] < len(every):
                self._turns.append(number)
        cell = self._pending[number].cell
        suspect = (number, seeds[0]) in self._deaths
        return cell.instance, Batch(
            number,
            cell.algorithm,
            cell.configuration,
            seeds,
            suspect=suspect,
            certify=self._certify,
        )

    def settle(self, answer: Answer) -> list[Result]:
        """The answer's results. Seeds that it lacks go out again, each alone."""
        batch, results = answer
        if isinstance(results, Lost):
            if not results.retry:
                return []
            reason, results = results.reason, []
            if len(batch.seeds) == 1:
                run = batch.cell, batch.seeds[0]
                self._deaths[run] += 1
                if self._deaths[run] >= ATTEMPTS:
                    failed = failure(run[1], f"the worker died {ATTEMPTS} times: {reason}")
                    instance = self._pending[batch.cell].cell.instance
                    return [failed.sealed(instance.digest, batch.configuration.digest)]
        elif results and batch.algorithm.steady and not any(result.failed for result in results):
            each = sum(result.values["seconds"] for result in results) / len(results)
            self._size[batch.cell] = max(1, int(self._batch_seconds / (each + _OVERHEAD_SECONDS)))
        self._again.extend((batch.cell, seed) for seed in batch.seeds[len(results) :])
        return results
