"""Keeping time around a user's Python code."""

from __future__ import annotations

import ctypes
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from osa_runner.solvers.budget import Pacer

HANG_SECONDS = 60
_LONGEST_ALARM = 100_000_000
"""The most seconds that `setitimer` takes on macOS. Windows has a lower limit, TIMEOUT_MAX."""


class HungError(BaseException):
    """The code does not heed its time limit. Its own `except Exception` must not swallow this."""

    def __str__(self) -> str:
        return "still running long after its time limit"


@contextmanager
def off_the_clock_while_compiling(pacer: Pacer) -> Iterator[None]:
    """Discount what Numba compiles in this thread."""
    from numba.core import event

    began: list[float] = []
    ours = threading.get_ident()

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if threading.get_ident() == ours:
                began.append(time.perf_counter())

        def on_end(self, _: object) -> None:
            if threading.get_ident() == ours:
                first = began.pop()
                if not began:
                    pacer.discount(time.perf_counter() - first)

    with event.install_listener("numba:compiler_lock", Listener()):
        yield


@contextmanager
def ended_if_hung(limit: float | None) -> Iterator[None]:
    """The margin is wide, since it has to cover the user's own compiling."""
    if limit is None:
        yield
        return
    in_main = threading.current_thread() is threading.main_thread()
    alarm = _signalled if in_main and hasattr(signal, "setitimer") else _raised_from_outside
    with alarm(min(2 * limit + HANG_SECONDS, _LONGEST_ALARM, threading.TIMEOUT_MAX)):
        yield


@contextmanager
def _signalled(seconds: float) -> Iterator[None]:
    def give_up(*_: object) -> None:
        raise HungError

    before = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@contextmanager
def _raised_from_outside(seconds: float) -> Iterator[None]:
    """For a Dask worker's thread, which gets no signals. It cannot end a call that blocks."""
    arguments = ctypes.c_ulong(threading.get_ident()), ctypes.py_object(HungError)
    timer = threading.Timer(seconds, ctypes.pythonapi.PyThreadState_SetAsyncExc, arguments)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
