"""The program of a worker. `workers.py` starts it, and sends it calls."""

from __future__ import annotations

import _thread
import os
import pickle
import queue
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from osa_runner.errors import OsaError, collected_warnings

_INPUT, _OUTPUT, _ERRORS = range(3)

_Call = tuple[Callable[[Any], object], object]


def main() -> None:
    """Answer calls until the server closes our input, as it also does by dying."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # The server's may be ignored.
    answers = os.fdopen(os.dup(_OUTPUT), "wb")
    with suppress(OSError):
        os.dup2(_ERRORS, _OUTPUT)  # What a library prints must not spoil an answer.
    calls: queue.SimpleQueue[_Call | None] = queue.SimpleQueue()
    with suppress(KeyboardInterrupt, BrokenPipeError), answers:
        threading.Thread(target=_listen, args=[calls], daemon=True).start()
        while call := calls.get():
            pickle.dump(_answer(*call), answers)
            answers.flush()


def _listen(calls: queue.SimpleQueue[_Call | None]) -> None:
    """A call that is under way at the end is interrupted, and so removes its temporary files."""
    try:
        with os.fdopen(_INPUT, "rb") as source, suppress(EOFError):
            while True:
                calls.put(pickle.load(source))
    finally:
        _thread.interrupt_main()
        calls.put(None)


def _answer(function: Callable[[Any], object], request: object) -> tuple[object, list[str]]:
    """Not every error can be pickled, so only its kind and its text go back."""
    with collected_warnings() as warnings:
        try:
            return function(request), warnings
        except OsaError as error:
            return OsaError(str(error)), warnings
        except Exception:
            return RuntimeError(f"a worker failed:\n{traceback.format_exc()}"), warnings


if __name__ == "__main__":
    main()
