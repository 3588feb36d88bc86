"""Noticing that a debugger or a profiler is at work on a run in this process."""

from __future__ import annotations

import pdb
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from osa_runner.solvers.budget import Pacer


class DebuggerWatch:
    """What debuggers and profilers have done to one run."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop = stop
        self.disturbed = False
        """The run was paused, traced or profiled, so its clock says little about its speed."""
        self.paused = False
        """It is at pdb's prompt now."""

    def look(self) -> None:
        """Check for the hooks through which any debugger or profiler works."""
        hooks = [sys.gettrace(), sys.getprofile()]
        if monitoring := getattr(sys, "monitoring", None):  # from Python 3.12
            hooks += map(monitoring.get_tool, (monitoring.DEBUGGER_ID, monitoring.PROFILER_ID))
        self.disturbed |= any(hook is not None for hook in hooks)

    @contextmanager
    def watching(self, pacer: Pacer) -> Iterator[None]:
        """Take the time at pdb's prompt off the run's clock, and set `stop` if the user quits.

        Pdb removes its hook when told to continue, and the user's code may catch its BdbQuit. So
        we wrap the method that shows the prompt, which IPython's debugger also goes through.
        """
        base: Any = next(kind for kind in pdb.Pdb.__mro__ if kind.__module__ == "pdb")
        show_prompt = base.interaction

        def interaction(debugger: pdb.Pdb, *arguments: Any) -> None:
            began, self.paused, self.disturbed = pacer.seconds, True, True
            try:
                show_prompt(debugger, *arguments)
            finally:
                self.paused = False
                pacer.discount(pacer.seconds - began)
                if getattr(debugger, "quitting", False):
                    self._stop.set()

        hook, base.interaction = sys.breakpointhook, interaction
        if _ignores_breakpoints(hook):
            sys.breakpointhook = sys.__breakpointhook__
        self.look()
        try:
            yield
        finally:
            sys.breakpointhook, base.interaction = hook, show_prompt
            self.look()


def _ignores_breakpoints(hook: object) -> bool:
    """A Jupyter kernel gives `breakpoint()` to debugpy, which skips it unless an editor listens."""
    is_debugpys = getattr(hook, "__module__", "").startswith("debugpy.")
    return is_debugpys and not sys.modules["debugpy"].is_client_connected()
