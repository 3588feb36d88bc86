"""What a campaign needs from whatever runs its batches."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Protocol

from osa_runner.campaign.execution.worker import Batch
from osa_runner.problem.instance import Instance
from osa_runner.store.records import Result

COMMIT_SECONDS = 0.4
"""The `commit_seconds` of an executor whose runs go on while the campaign commits."""


@dataclass(frozen=True)
class Lost:
    """A batch has given no result, usually because its worker died."""

    reason: str
    retry: bool = True
    """Otherwise its runs stay pending until the next launch."""


Answer = tuple[Batch, list[Result] | Lost]


class Executor(Protocol):
    """Runs batches."""

    batch_seconds: float
    """How long a batch should take, for sending it to cost little."""
    commit_seconds: float
    """How long a finished run may wait for others, to be committed with them."""

    @property
    def room(self) -> int:
        """How many more batches it can take now."""

    @property
    def busy(self) -> int:
        """How many batches it has not answered yet."""

    def warm_up(self, kernels: Collection[str], runs: int) -> None:
        """A hint, which may be ignored: up to this many runs on these compiled kernels are near."""

    def submit(self, instance: Instance, batch: Batch) -> None:
        """Start a batch."""

    def collect(self, timeout: float) -> list[Answer]:
        """The answers that are ready, waiting at most this long for the first."""

    def close(self) -> None:
        """Abandon what is still running."""
