"""How long a run may take, and pacing a search by it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from osa_runner.errors import OsaError
from osa_runner.problem.computed import plain_number

MAX_ITERATIONS = 2**53
MAX_SECONDS = 10**8
_SLICE_SECONDS = 0.01
"""A slice is sized to take about this long."""
_SHORTEST_SLICE_SECONDS = 2e-4
"""Slices shrink towards a deadline, but not below this."""
_FIRST_SLICE = 64
"""The first slice has this many iterations, unless there is a time limit to keep."""
_MAX_SLICE_GROWTH = 16
"""A slice is at most this many times as long as the one before."""
_MARK_SPACING = 1.01
"""A new mark is kept once the time has grown by this factor."""


@dataclass(frozen=True)
class Budget:
    """A run ends at whichever limit it meets first."""

    iterations: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if self.iterations is not None:
            count = plain_number(self.iterations)
            if count is None or not (0 <= count <= MAX_ITERATIONS and count == int(count)):
                raise OsaError(
                    f"iterations must be a whole number from 0 to 2^53, not {self.iterations!r}"
                )
            object.__setattr__(self, "iterations", int(count))
        if self.time_limit is not None:
            seconds = plain_number(self.time_limit)
            if seconds is None or not 0 < seconds <= MAX_SECONDS:
                raise OsaError(
                    f"the time limit must be above 0 and at most {MAX_SECONDS:,} seconds, "
                    f"not {self.time_limit!r}"
                )
            object.__setattr__(self, "time_limit", float(seconds))

    def __bool__(self) -> bool:
        return self.iterations is not None or self.time_limit is not None

    def __str__(self) -> str:
        limits = [f"{self.iterations:,} iterations"] if self.iterations is not None else []
        limits += [f"{self.time_limit:g} s"] if self.time_limit is not None else []
        return " or ".join(limits) or "none"


class Pacer:
    """Runs a search in short slices, and looks at the clock between them.

    A search must not depend on where slices end. The clock then decides one thing only: at which
    iteration each *stage* ends. That is kept in `stage_ends`; given back as `replay`, it repeats a
    time-limited run exactly.
    """

    def __init__(
        self,
        budget: Budget,
        replay: Sequence[int] | None = None,
        abandoned: Callable[[], bool] = bool,
    ) -> None:
        self.budget, self._replay, self._abandoned = budget, replay, abandoned
        self.stage_ends: list[int] = []
        self.iteration = 0
        self.marks: list[tuple[int, float]] = []
        """Iterations with the seconds at which they were done, for timing the trace."""
        self._slice = 1 if budget.time_limit else _FIRST_SLICE
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        """Time since the run began."""
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        """The share of the budget that is gone. It may decide only where stages end."""
        count, seconds = self.budget.iterations, self.budget.time_limit
        by_count = 0.0 if count is None else self.iteration / max(count, 1)
        return min(1.0, max(by_count, 0.0 if seconds is None else self.seconds / seconds))

    def run(
        self, advance: Callable[[int], object], share: float = 1.0, most: int = MAX_ITERATIONS
    ) -> None:
        """Run one stage: call `advance(until)` until this share of the budget is spent.

        The stage also ends after `most` iterations.
        """
        for until in self.slices(share, most):
            advance(until)

    def slices(self, share: float = 1.0, most: int = MAX_ITERATIONS) -> Iterator[int]:
        """Yield the iteration at which each slice of one stage ends."""
        end, deadline = self._limits(share)
        end, now = min(end, self.iteration + most), self.seconds
        if not self.marks:
            self.marks.append((0, now))
        while self.iteration < end and now < deadline:
            self.check_wanted()
            size = min(self._slice, end - self.iteration)
            self.iteration += size
            try:
                yield self.iteration
            except GeneratorExit:  # The search ended by itself, as it will when it is replayed.
                self.stage_ends.append(self.iteration)
                raise
            before, now = now, self.seconds
            if now > self.marks[-1][1] * _MARK_SPACING:
                self.marks.append((self.iteration, now))
            if size == self._slice:
                wanted = min(_SLICE_SECONDS, max(deadline - now, _SHORTEST_SLICE_SECONDS))
                fitting = int(size * wanted / max(now - before, 1e-9))
                self._slice = max(1, min(_MAX_SLICE_GROWTH * size, fitting))
        self.stage_ends.append(self.iteration)

    def take(self, steps: Iterator[int], share: float) -> None:
        """Run one stage of steps that cannot be sliced. Each yields its worth in iterations."""
        end, deadline = self._limits(share)
        while self.iteration < end and self.seconds < deadline:
            self.check_wanted()
            if (iterations := next(steps, None)) is None:
                break
            self.iteration = min(self.iteration + max(iterations, 1), end)
        self.marks.append((self.iteration, self.seconds))
        self.stage_ends.append(self.iteration)

    def count_one(self) -> None:
        """Count one iteration for work that was done outside any stage."""
        self.iteration += 1
        self.marks.append((self.iteration, self.seconds))

    def check_wanted(self) -> None:
        """End a run that nobody waits for any more."""
        if self._abandoned():
            raise OsaError("the run was abandoned")

    def discount(self, seconds: float) -> None:
        """Take time that was no part of the search off the clock."""
        self._started += seconds

    def _limits(self, share: float) -> tuple[int, float]:
        never = float("inf")
        if self._replay is not None:
            stage = len(self.stage_ends)
            return (self._replay[stage] if stage < len(self._replay) else 0), never
        count, seconds = self.budget.iterations, self.budget.time_limit
        return (
            MAX_ITERATIONS if count is None else round(count * share),
            never if seconds is None else seconds * share,
        )
