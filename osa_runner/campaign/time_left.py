"""Estimating how long a campaign's pending runs will take.

The estimate adds up what each pending run is expected to take, going by the clocks of finished
runs. Those stand still while a worker starts or compiles, so neither counts, and short runs that
happen to finish first say nothing about the long ones.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from osa_runner.campaign.execution.worker import Batch
from osa_runner.store.records import Result

if TYPE_CHECKING:
    from osa_runner.campaign.pending import Pending

_START_UP_SECONDS = 0.25
"""A batch that takes this much longer than its runs has waited for a start or for the compiler."""
_RECENT_BATCHES = 200
"""The cost of sending and scoring a run is averaged over this many batches."""
_GUESSED_SHARE = 0.1
"""There is no estimate while more of the pending runs than this are of a kind not yet seen."""


class TimeLeft:
    """Is told of each batch that goes out and comes back."""

    def __init__(
        self, pending: Sequence[Pending], clock: Callable[[], float] = time.monotonic
    ) -> None:
        settings = [item.cell.configuration for item in pending]
        self._clock = clock
        self._left = np.array([len(item.seeds) for item in pending])
        self._made, self._seconds = np.zeros(len(pending)), np.zeros(len(pending))
        self._likenesses = (
            np.arange(len(pending)),
            _numbered(s.digest for s in settings),
            _numbered(
                (s.algorithm, s.code_digest, s.iteration_limit, s.time_limit) for s in settings
            ),
        )
        """Ways to group the cells, from the closest likeness to the loosest."""
        only_timed = [None if s.iteration_limit is not None else s.time_limit for s in settings]
        self._time_limits = np.array(only_timed, float)
        self._sent: dict[int, tuple[Batch, float]] = {}
        self._overheads: deque[tuple[float, int]] = deque(maxlen=_RECENT_BATCHES)

    def sent(self, batch: Batch) -> None:
        """Note that a batch has gone out."""
        self._sent[id(batch)] = batch, self._clock()

    def answered(self, batch: Batch, results: Sequence[Result]) -> None:
        """Note what has come of it."""
        _, sent = self._sent.pop(id(batch))
        seconds = sum(result.values["seconds"] or 0 for result in results)
        self._left[batch.cell] -= len(results)
        self._made[batch.cell] += len(results)
        self._seconds[batch.cell] += seconds
        if results and (overhead := self._clock() - sent - seconds) < _START_UP_SECONDS:
            self._overheads.append((max(overhead, 0), len(results)))

    def seconds(self, workers: int) -> float | None:
        """The time until all is done, or None while too little is known."""
        if not workers or not self._made.any() or not self._left.any():
            return None
        each = self._expected()
        unknown = np.isnan(each)
        if self._left[unknown].sum() > _GUESSED_SHARE * self._left.sum():
            return None
        each[unknown] = self._seconds.sum() / self._made.sum()
        if self._overheads:
            overhead, runs = np.sum(self._overheads, axis=0)
            each += overhead / runs
        unsent, running = self._left.copy(), []
        for batch, sent in self._sent.values():
            unsent[batch.cell] -= len(batch.seeds)
            running.append(max(each[batch.cell] * len(batch.seeds) - (self._clock() - sent), 0))
        # The work is shared, but no run is: the end cannot come before that of the longest.
        longest = max([each[unsent > 0].max(initial=0), *running])
        return float(max((each @ unsent + sum(running)) / workers, longest))

    def _expected(self) -> NDArray[np.float64]:
        """For each cell, the mean seconds of the finished runs most like its own, or else NaN."""
        each = self._time_limits
        for groups in reversed(self._likenesses):
            made = np.bincount(groups, self._made)[groups]
            seconds = np.bincount(groups, self._seconds)[groups]
            each = np.where(made > 0, seconds / made.clip(min=1), each)
        return each


def _numbered(keys: Iterable[Hashable]) -> NDArray[np.int64]:
    """Equal keys get the same number."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
