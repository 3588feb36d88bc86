"""Which of a Dask cluster's workers can be given runs."""

from __future__ import annotations

import asyncio
import time
from concurrent.futures import Future
from typing import Any

from osa_runner.campaign.execution import cluster_task as remote
from osa_runner.errors import OsaError, warn

_REPLY_SECONDS, _SILENCE_SECONDS = 60, 20
_BUILD = (
    "__import__('importlib').import_module('osa_runner.campaign.execution.cluster_task').build()"
)
"""An expression, since a worker with another release, or none, could not unpickle a function."""


class ClusterWorkers:
    """A worker is taken on once it has shown that it has our build. None is waited for."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self.present: dict[str, int] = {}
        """Each worker's threads, as of the last refresh."""
        self.usable: dict[str, int] = {}
        """Those that are checked, and that Dask has not paused."""
        self.paused: set[str] = set()
        self._checked: set[str] = set()
        self._refused: set[str] = set()
        self._asked: dict[str, tuple[Future[object], float]] = {}

    def refresh(self) -> None:
        """Forget the workers that have left, and ask those that have joined for their build."""
        client, before = self._client, self.paused
        running = client.sync(client.scheduler.ncores_running, callback_timeout=_REPLY_SECONDS)
        self.present = client.sync(client.scheduler.ncores, callback_timeout=_REPLY_SECONDS)
        self.paused = self.present.keys() - running.keys()
        if self.present and self.present.keys() <= self.paused & before:
            warn("Dask has paused every worker, as it does when they lack memory; waiting")
        self._checked &= self.present.keys()
        self._refused &= self.present.keys()
        for worker in self.present.keys() - self._checked - self._refused - self._asked.keys():
            asking = asyncio.run_coroutine_threadsafe(self._build(worker), client.loop.asyncio_loop)
            self._asked[worker] = asking, time.monotonic()
        self.take_answers()

    def take_answers(self) -> None:
        """Take in the answers that have come."""
        for worker, (asking, since) in list(self._asked.items()):
            if asking.done():
                del self._asked[worker]
                self._judge(worker, asking.result())
            elif time.monotonic() - since > _SILENCE_SECONDS:
                warn(f"the worker {worker} does not answer, so it gets no runs")
                self._asked[worker] = asking, float("inf")
        self.usable = {w: self.present[w] for w in self._checked - self.paused}
        if self.present and self.present.keys() <= self._refused:
            raise OsaError(f"no worker of {self._address} can be used; the warnings say why")

    def refuse(self, worker: str, reason: str) -> None:
        """Give it no more runs."""
        if worker not in self._refused:
            warn(f"the worker {worker} is refused: {reason}")
        self._refused.add(worker)
        self._checked.discard(worker)
        self.usable.pop(worker, None)

    async def _build(self, worker: str) -> object:
        try:
            answers = await self._client.run(eval, _BUILD, workers=[worker], on_error="return")
            return answers[worker]
        except Exception:  # the scheduler's fault, which the next refresh will meet
            return OSError()

    def _judge(self, worker: str, build: object) -> None:
        if worker not in self.present or isinstance(build, OSError):  # it is leaving
            return
        if build == remote.build():
            self._checked.add(worker)
        elif isinstance(build, str):
            self.refuse(worker, f"it has osa-runner {build}, not {remote.build()}")
        else:
            self.refuse(worker, f"it cannot load osa-runner ({build})")
