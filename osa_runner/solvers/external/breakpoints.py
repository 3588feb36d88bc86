"""What `breakpoint()` does in a worker, which has no terminal for a debugger."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

NO_DEBUGGER = "a debugger cannot open in a worker; run or solve with `in_process`"


class BreakpointError(BaseException):
    """The code has reached a breakpoint. Its own `except Exception` must not swallow this."""


@contextmanager
def no_breakpoints() -> Iterator[None]:
    """Fail at a breakpoint, unless PYTHONBREAKPOINT turns it off or names a remote debugger."""

    def refuse(*_: object, **__: object) -> None:
        raise BreakpointError(NO_DEBUGGER)

    before = sys.breakpointhook
    if not os.environ.get("PYTHONBREAKPOINT"):
        sys.breakpointhook = refuse
    try:
        yield
    finally:
        sys.breakpointhook = before
