"""Running batches on an existing Dask cluster.

Each batch is pinned to one worker whose build has been checked. So a lost batch is charged to the
right run, and the `Schedule` decides on retries, as it does for local workers.
"""

from __future__ import annotations

import contextlib
import logging
import pickle
import queue
import sys
import time
import uuid
from collections import Counter, deque
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import cloudpickle
import distributed

from osa_runner.campaign.execution import cluster_task as remote
from osa_runner.campaign.execution.cluster_workers import ClusterWorkers
from osa_runner.campaign.execution.executor import COMMIT_SECONDS, Answer, Lost
from osa_runner.campaign.execution.worker import Batch
from osa_runner.errors import OsaError, warn
from osa_runner.problem.instance import Instance
from osa_runner.store.records import Result

_REFRESH_SECONDS, _REPLY_SECONDS = 0.5, 5
_LEFT = Lost("it left the cluster")


class _Sent(NamedTuple):
    """An instance on the cluster. Other workers fetch it from the one that it was sent to."""

    future: Any
    worker: str


class _Task(NamedTuple):
    batch: Batch
    instance: _Sent
    worker: str
    threads: int


class DaskExecutor:
    """An `Executor` with at most one batch in flight for each worker thread."""

    batch_seconds = 0.2
    commit_seconds = COMMIT_SECONDS

    def __init__(self, address: str) -> None:
        # Each of these logs a traceback for a loss that we report in one line.
        for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client: Any = distributed.Client(
                address, timeout=_REPLY_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise OsaError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._refreshed = address, 0.0
        self._workers = ClusterWorkers(self._client, address)
        self._taken: Counter[str] = Counter()
        self._instances: dict[str, _Sent] = {}
        self._queued: deque[tuple[Instance, Batch]] = deque()
        self._running: dict[Any, _Task] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            self._refresh_workers()
        except BaseException:
            self.close()
            raise
        if not self._workers.present:
            warn(f"{address} has no workers yet; waiting for some to join")

    @property
    def room(self) -> int:
        usable = {} if self._queued else self._workers.usable
        return sum(max(0, count - self._taken[worker]) for worker, count in usable.items())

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
        answers = [self._answer(future) for future in ended if future in self._running]
        # A loss is believed only once the scheduler has answered: else the fault is not the run's.
        lost = any(isinstance(result, Lost) for _, result in answers)
        if lost or time.monotonic() - self._refreshed > _REFRESH_SECONDS:
            self._refresh_workers()
            answers += self._stranded()
        self._workers.take_answers()
        self._dispatch()
        return answers

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=1)

    def _dispatch(self) -> None:
        while self._queued:
            instance, batch = self._queued[0]
            usable, wanted = self._workers.usable, _threads(batch)
            needs = {worker: min(wanted, count) for worker, count in usable.items()}
            free = (w for w, need in needs.items() if self._taken[w] + need <= usable[w])
            if (worker := min(free, key=self._taken.__getitem__, default=None)) is None:
                return
            self._queued.popleft()
            with self._explaining_a_lost_scheduler():
                sent = self._sent(instance, worker)
                future = self._client.submit(
                    remote.run_task,
                    *(remote.build(), sent.future, cloudpickle.dumps(batch)),
                    key=f"osa-{uuid.uuid4().hex}",
                    workers=[worker],
                )
            self._running[future] = _Task(batch, sent, worker, needs[worker])
            self._taken[worker] += needs[worker]
            future.add_done_callback(self._finished.put)

    def _sent(self, instance: Instance, worker: str) -> _Sent:
        """An instance is sent once, and again only if the cluster has lost it."""
        sent = self._instances.get(instance.digest)
        if sent is None or self._gone(sent):
            key, data = f"instance-{uuid.uuid4().hex}", pickle.dumps(instance)
            future = self._client.submit(bytes, data, key=key, workers=[worker])
            sent = self._instances[instance.digest] = _Sent(future, worker)
        return sent

    def _gone(self, sent: _Sent) -> bool:
        coming = sent.future.status in ("pending", "lost") and sent.worker in self._workers.usable
        return sent.future.status != "finished" and not coming

    def _answer(self, future: Any) -> Answer:
        """With no results and no loss, a batch goes out again and nothing is held against it."""
        worker = self._running[future].worker
        results: list[Result] | Lost = []
        try:
            answer = future.result(timeout=_REFRESH_SECONDS * 4)
        except (TimeoutError, distributed.KilledWorker):
            results = _LEFT
        except distributed.CancelledError:  # as when the cluster is restarted
            self._refresh_workers()
        except Exception as error:
            self._refresh_workers()
            self._workers.refuse(worker, f"{type(error).__name__}: {error}")
        else:
            if isinstance(answer, str):
                self._workers.refuse(worker, answer)
            else:
                results = pickle.loads(answer)
        return self._release(future), results

    def _stranded(self) -> list[Answer]:
        """The batches of workers that have left, and those that cannot begin."""
        answers: list[Answer] = []
        for future, task in list(self._running.items()):
            stuck = task.worker in self._workers.paused or self._gone(task.instance)
            if task.worker not in self._workers.present:
                answers.append((self._release(future), _LEFT))
            elif stuck and not self._begun(future):
                answers.append((self._release(future), []))
        return answers

    def _begun(self, future: Any) -> bool:
        """In doubt, yes."""
        client = self._client
        with contextlib.suppress(Exception):
            asking, keys = client.scheduler.call_stack, [future.key]
            stacks = client.sync(asking, keys=keys, callback_timeout=_REPLY_SECONDS)
            return bool(stacks or future.done())
        return True

    def _release(self, future: Any) -> Batch:
        task = self._running.pop(future)
        self._taken[task.worker] -= task.threads
        future.release()
        return task.batch

    def _refresh_workers(self) -> None:
        with self._explaining_a_lost_scheduler():
            self._workers.refresh()
        self._refreshed = time.monotonic()

    @contextlib.contextmanager
    def _explaining_a_lost_scheduler(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise OSError(self._client.status)
            yield
        except (OSError, RuntimeError, AttributeError, distributed.CancelledError):
            raise OsaError(
                f"lost the Dask scheduler at {self._address}. The runs stored so far are safe; "
                "repeat the command to go on."
            ) from None


def _threads(batch: Batch) -> int:
    """A suspect must not take others down with it, and Python code shares its interpreter."""
    if batch.suspect or batch.configuration.origin == "python":
        return sys.maxsize
    return int(batch.configuration.params.get("threads", 1)) if batch.algorithm.needs else 1
