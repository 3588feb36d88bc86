"""Running batches on an existing Dask cluster.

Each batch is pinned to one worker whose build has been checked. So a lost batch is charged to the
right run, and the `Schedule` decides on retries, as it does for local workers.
"""

from __future__ import annotations

import contextlib
import logging
import pickle
import queue
import time
import uuid
from collections import Counter, deque
from collections.abc import Collection, Iterator
from typing import Any

import cloudpickle
import distributed

from osa_runner.campaign import remote
from osa_runner.campaign.executor import Answer, Lost
from osa_runner.campaign.worker import Batch
from osa_runner.errors import OsaError, warn
from osa_runner.problem.instance import Instance

_ROLL_CALL_SECONDS, _CONNECT_SECONDS, _REPLY_SECONDS = 0.5, 5, 60
_BUILD = "__import__('importlib').import_module('osa_runner.campaign.remote').build()"
"""An expression, since a worker with another release, or none, could not unpickle a function."""


class DaskExecutor:
    """An `Executor` with at most one batch in flight for each worker thread."""

    batch_seconds = 0.2

    def __init__(self, address: str) -> None:
        # Each of these logs a traceback for a loss that we report in one line.
        for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client: Any = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise OsaError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._called = address, 0.0
        self._threads: dict[str, int] = {}
        self._refused: dict[str, str] = {}
        self._taken: Counter[str] = Counter()
        self._instances: dict[str, Any] = {}
        self._queued: deque[tuple[Instance, Batch]] = deque()
        self._running: dict[Any, tuple[str, int, Batch]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            self._roll_call()
        except BaseException:
            self.close()
            raise
        if not self._threads:
            warn(f"{address} has no workers yet; waiting for some to join")

    @property
    def room(self) -> int:
        free = sum(max(0, count - self._taken[worker]) for worker, count in self._threads.items())
        return 0 if self._queued else free

    @property
    def busy(self) -> int:
        return len(self._running) + len(self._queued)

    def warm_up(self, kernels: Collection[str], runs: int) -> None:
        """The workers are running already."""

    def submit(self, instance: Instance, batch: Batch) -> None:
        self._queued.append((instance, batch))
        self._dispatch()

    def collect(self, timeout: float) -> list[Answer]:
        ended = []
        with contextlib.suppress(queue.Empty):
            ended.append(self._finished.get(timeout=timeout))
            while True:
                ended.append(self._finished.get_nowait())
        answers = self._answers([future for future in ended if future in self._running])
        # A loss is believed only once the scheduler has answered: else the fault is not the run's.
        lost = any(isinstance(result, Lost) for _, result in answers)
        if lost or time.monotonic() - self._called > _ROLL_CALL_SECONDS:
            self._roll_call()
            for future in [
                f for f, (worker, *_) in self._running.items() if worker not in self._threads
            ]:
                answers.append((self._release(future), Lost("it left the cluster")))
        self._dispatch()
        return answers

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=1)

    def _dispatch(self) -> None:
        while self._queued:
            instance, batch = self._queued[0]
            # A suspect must not take others down with it, and Python code shares its interpreter.
            alone = batch.suspect or batch.configuration.origin == "python"
            wanted = (
                int(batch.configuration.params.get("threads", 1)) if batch.algorithm.needs else 1
            )
            needs = {
                w: count if alone else min(wanted, count) for w, count in self._threads.items()
            }
            free = (w for w, need in needs.items() if self._taken[w] + need <= self._threads[w])
            if (worker := min(free, key=self._taken.__getitem__, default=None)) is None:
                return
            self._queued.popleft()
            with self._talking():
                future = self._client.submit(
                    remote.run_task,
                    *(remote.build(), self._sent(instance), cloudpickle.dumps(batch)),
                    key=f"osa-{uuid.uuid4().hex}",
                    workers=[worker],
                )
            self._running[future] = worker, needs[worker], batch
            self._taken[worker] += needs[worker]
            future.add_done_callback(self._finished.put)

    def _sent(self, instance: Instance) -> Any:
        """As a task, which the scheduler can give again if every worker that held it dies."""
        if instance.digest not in self._instances:
            key = f"instance-{uuid.uuid4().hex}"
            self._instances[instance.digest] = self._client.submit(
                bytes, pickle.dumps(instance), key=key
            )
        return self._instances[instance.digest]

    def _answers(self, ended: list[Any]) -> list[Answer]:
        answers: list[Answer] = []
        for future in ended:
            worker, result = self._running[future][0], Lost("it left the cluster")
            try:
                data = future.result(timeout=_ROLL_CALL_SECONDS * 4)
            except (TimeoutError, distributed.KilledWorker, distributed.CancelledError):
                data = b""
            except Exception as error:
                self._roll_call()
                self._refuse(worker, f"cannot run it ({type(error).__name__}: {error})")
                data = None
            if data is None:
                self._refuse(worker, "has another version")
            answers.append(
                (
                    self._release(future),
                    [] if data is None else pickle.loads(data) if data else result,
                )
            )
        return answers

    def _release(self, future: Any) -> Batch:
        worker, threads, batch = self._running.pop(future)
        self._taken[worker] -= threads
        future.release()
        return batch

    def _roll_call(self) -> None:
        """Forget workers that have left, and check those that have joined."""
        client = self._client
        with self._talking():
            present = client.sync(client.scheduler.ncores, callback_timeout=_REPLY_SECONDS)
            new = [w for w in present if w not in self._threads and w not in self._refused]
            builds = client.run(eval, _BUILD, workers=new, on_error="return") if new else {}
        self._called = time.monotonic()
        self._threads = {w: present[w] for w in self._threads if w in present}
        for worker, build in builds.items():
            if build == remote.build():
                self._threads[worker] = present[worker]
            elif isinstance(build, str):
                self._refuse(worker, f"has osa-runner {build}, not {remote.build()}")
            elif not isinstance(build, OSError):  # which only means that it is leaving
                self._refuse(worker, f"cannot load osa-runner ({build})")
        if present and present.keys() <= self._refused.keys():
            raise OsaError(
                f"no worker of {self._address} can be used: install this osa-runner on them"
            )

    def _refuse(self, worker: str, reason: str) -> None:
        if worker not in self._refused:
            warn(f"the worker {worker} is refused: it {reason}")
        self._refused[worker] = reason
        self._threads.pop(worker, None)

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise OSError(self._client.status)
            yield
        except (OSError, RuntimeError, AttributeError, distributed.CancelledError):
            raise OsaError(
                f"lost the Dask scheduler at {self._address}. The runs stored so far are safe; "
                "repeat the command to go on."
            ) from None
