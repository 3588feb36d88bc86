"""Ctrl-C and SIGTERM: never lost, and held back until finished runs are stored."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

heard = threading.Event()
"""A signal came after `listen`. Its KeyboardInterrupt may have been swallowed, as it is in a
destructor, or have become another error, as it does in some imports."""


def listen() -> None:
    """Make each stop signal raise KeyboardInterrupt. For the command line, not for a library."""

    def handle(*_: object) -> None:
        heard.set()
        raise KeyboardInterrupt

    for number in _stop_signals():
        signal.signal(number, handle)


@contextmanager
def deferred(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """The first signal sets the event; a third raises KeyboardInterrupt there and then.

    Tools such as `timeout` send one signal twice: to the process, and to its group.
    """
    stop, count = event or threading.Event(), 0

    def handle(*_: object) -> None:
        nonlocal count
        count += 1
        if count >= 3:
            raise KeyboardInterrupt
        if count == 1:
            stop.set()

    with _handled_by(handle):
        if heard.is_set():
            stop.set()
        yield stop


@contextmanager
def at_once(stop: threading.Event, at_prompt: Callable[[], bool]) -> Iterator[None]:
    """A signal sets the event and raises KeyboardInterrupt, as does an event that is set already.

    At a debugger's prompt, Ctrl-C only cancels a line, so there it does not set the event.
    """

    def handle(number: int, _: object) -> None:
        if number != signal.SIGINT or not at_prompt():
            stop.set()
        raise KeyboardInterrupt

    with _handled_by(handle):
        if stop.is_set():
            raise KeyboardInterrupt
        yield


@contextmanager
def _handled_by(handle: Callable[[int, object], None]) -> Iterator[None]:
    before = {number: signal.signal(number, handle) for number in _stop_signals()}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop_signals() -> list[signal.Signals]:
    if threading.current_thread() is not threading.main_thread():
        return []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        numbers.append(signal.SIGHUP)
    return [number for number in numbers if signal.getsignal(number) is not None]
