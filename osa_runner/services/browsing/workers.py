"""Processes that draw figures and write downloads for a server.

Matplotlib's settings belong to a whole process, so two threads must not draw at once. Long work in
a thread would also slow every page, since SQLite's driver waits for Python's lock at each row.
"""

from __future__ import annotations

import pickle
import subprocess
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from osa_runner.errors import OsaError, warn
from osa_runner.services.children import start_child

R = TypeVar("R")
T = TypeVar("T")

MAX_WORKERS = 3
"""Further calls wait for their turn."""

_MAIN = "osa_runner.services.browsing.worker_main"
_PATIENCE_SECONDS = 2
"""How often a call asks if it is still wanted. Ending a shorter one would only cost a new start."""
_TIDYING_SECONDS = 5
"""How long a worker that is told to end may take to remove its files."""
_STOPPED = "the work was stopped before it was done; try again"


class Workers:
    """Each does one call at a time. They start when they are needed, and one stays for the next."""

    def __init__(self) -> None:
        self._turns, self._lock = threading.Semaphore(MAX_WORKERS), threading.Lock()
        self._busy: set[_Worker] = set()
        self._idle: _Worker | None = None
        self._is_closed = False

    def call(self, function: Callable[[R], T], request: R, abandoned: threading.Event) -> T:
        """What a module's function gives for the request, with its warnings or its `OsaError`.

        Once the event is set, the work is stopped.
        """
        with self._turns:
            if abandoned.is_set():
                raise OsaError(_STOPPED)
            with self._worker() as worker:
                outcome, warnings = worker.call(function, request, abandoned)
        for message in warnings:
            warn(message)
        if isinstance(outcome, Exception):
            raise outcome
        result: T = outcome
        return result

    def close(self) -> None:
        """End every worker, whatever it is doing."""
        with self._lock:
            self._is_closed = True
            workers = [*self._busy, *filter(None, [self._idle])]
        for worker in workers:
            worker.stop()

    @contextmanager
    def _worker(self) -> Iterator[_Worker]:
        with self._lock:
            if self._is_closed:
                raise OsaError(_STOPPED)
            worker = self._idle if self._idle and self._idle.is_alive else _Worker()
            self._idle = None
            self._busy.add(worker)
        try:
            yield worker
        finally:
            with self._lock:
                self._busy.remove(worker)
                if is_kept := worker.is_alive and not (self._idle or self._is_closed):
                    self._idle = worker
            if not is_kept:
                worker.stop()


class _Worker:
    """One process. It reads calls on its standard input, and ends when that is closed."""

    def __init__(self) -> None:
        self._process = start_child(_MAIN, subprocess.PIPE)
        assert self._process.stdin and self._process.stdout
        self._calls, self._answers = self._process.stdin, self._process.stdout

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self, function: Callable[[R], object], request: R, abandoned: threading.Event
    ) -> tuple[Any, list[str]]:
        """The function's result or its error, and its warnings."""
        message = pickle.dumps((function, request))
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(self._exchange, message)
            while not wait([answer], _PATIENCE_SECONDS).done:
                if abandoned.is_set():
                    self.stop()
        try:
            outcome, warnings = answer.result()
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):  # The pipes are closed.
            self.stop()
            raise OsaError(_STOPPED) from None
        return outcome, warnings

    def _exchange(self, message: bytes) -> Any:
        self._calls.write(message)
        self._calls.flush()
        return pickle.load(self._answers)

    def stop(self) -> None:
        with suppress(OSError):
            self._calls.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_TIDYING_SECONDS)
        self._process.kill()
        self._process.wait()
        self._answers.close()
