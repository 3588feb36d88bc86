"""Waiting for a database. A long wait is announced, and Ctrl-C ends it.

No wait for a lock has a time limit, since giving up would throw finished runs away.
"""

from __future__ import annotations

import _thread
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from osa_runner.errors import OsaWarning, warn

QUIET_SECONDS = 2.0
"""A wait that is shorter than this is not announced."""
POLL_SECONDS = 0.01
_WATCH_SECONDS = 0.1


def wait_until(attempt: Callable[[], bool], awaited: str, quiet: float | None = None) -> None:
    """Repeat an attempt until it succeeds. `awaited` completes the words "waiting for"."""
    if attempt():
        return
    with announced(lambda: awaited, quiet):
        while not attempt():
            time.sleep(POLL_SECONDS)


def try_for(attempt: Callable[[], bool], seconds: float) -> bool:
    """Repeat an attempt that may be given up, and return whether it succeeded in time."""
    deadline = time.monotonic() + seconds
    while not attempt():
        if time.monotonic() > deadline:
            return False
        time.sleep(POLL_SECONDS)
    return True


@contextmanager
def announced(awaited: Callable[[], str | None], quiet: float | None = None) -> Iterator[None]:
    """Warn once if the block is still waiting after `quiet` seconds.

    `awaited` is called on another thread. It returns what the block is waiting for, or None if the
    block is only slow, and is then asked again later.

    A campaign holds Ctrl-C back until its finished runs are stored. That still holds during a
    short wait, but a wait that has been announced ends with KeyboardInterrupt.
    """
    wait = _Wait(awaited, QUIET_SECONDS if quiet is None else quiet)
    with _after_stop_signal(wait.interrupt):
        try:
            _watcher.add(wait)
            yield
        finally:
            wait.ended = True


class _Wait:
    """The state of one `announced` block."""

    def __init__(self, awaited: Callable[[], str | None], quiet: float) -> None:
        self._awaited, self._quiet = awaited, quiet
        self._began, self._due = time.time(), time.monotonic() + quiet
        self._announced = self._interrupted = self.ended = False

    def announce_if_due(self) -> None:
        """Called on the watcher's thread."""
        if self.ended or self._announced or time.monotonic() < self._due:
            return
        what, self._due = self._awaited(), time.monotonic() + self._quiet
        if what is None or self.ended:
            return
        self._announced = True
        # The time tells one wait from the next, as a repeated warning is shown only once.
        since = time.strftime("%H:%M:%S", time.localtime(self._began))
        with suppress(OsaWarning):  # Where warnings are errors, this thread has nobody to tell.
            warn(f"waiting since {since} for {what}")
        if self._interrupted and not self.ended:
            _thread.interrupt_main()

    def interrupt(self) -> None:
        """Called on the main thread after a signal. A short wait is ended only if it grows long."""
        self._interrupted = True
        if self._announced:
            raise KeyboardInterrupt


class _Watcher:
    """One thread for all waits, as a thread for each statement would slow writing down."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waits: list[_Wait] = []
        self._thread: threading.Thread | None = None

    def add(self, wait: _Wait) -> None:
        """Watch a wait until it has ended. The thread runs only while there are any."""
        with self._lock:
            self._waits.append(wait)
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._watch, name="osa-waits", daemon=True)
                self._thread.start()

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                self._waits = [wait for wait in self._waits if not wait.ended]
                if not (waits := self._waits.copy()):
                    self._thread = None
                    return
            for wait in waits:
                wait.announce_if_due()


_watcher = _Watcher()


@contextmanager
def _after_stop_signal(action: Callable[[], None]) -> Iterator[None]:
    """Call `action` whenever the present handler of Ctrl-C or SIGTERM has run without raising."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers: tuple[int, ...] = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {
        number: handler for number in numbers if callable(handler := signal.getsignal(number))
    }

    def handle(number: int, frame: FrameType | None) -> None:
        handlers[number](number, frame)
        action()

    try:
        for number in handlers:
            signal.signal(number, handle)
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
