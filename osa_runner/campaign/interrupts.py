"""Holding back Ctrl-C and SIGTERM until finished runs are stored."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


@contextmanager
def deferred() -> Iterator[threading.Event]:
    """The first signal sets the event; a third raises KeyboardInterrupt there and then.

    Tools such as `timeout` send one signal twice: to the process, and to its group.
    """
    stop, count = threading.Event(), 0

    def handle(*_: object) -> None:
        nonlocal count
        count += 1
        if count >= 3:
            raise KeyboardInterrupt
        if count == 1:
            stop.set()

    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in STOP_SIGNALS:
            if signal.getsignal(number) is not None and not _under_nohup(number):
                before[number] = signal.signal(number, handle)
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _under_nohup(number: signal.Signals) -> bool:
    return number.name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
