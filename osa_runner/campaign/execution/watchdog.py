"""Making sure that no worker, and nothing that a worker started, outlives its campaign."""

from __future__ import annotations

import contextlib
import gc
import multiprocessing
import multiprocessing.util
import os
import signal

from osa_runner.solvers.external.process import end_with, ignore_ctrl_c, kill_tree


def start_worker(parent: int) -> None:
    """Run first in each worker process."""
    ignore_ctrl_c()
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    gc.set_threshold(50_000)  # Numba makes many lasting objects as it loads
    with contextlib.suppress(OSError):  # a Windows program without a console has neither stream
        os.dup2(2, 1)  # standard output is the parent's, for results alone
    # Users' code gets the system's usual start method, and may choose another. Loky set its own.
    multiprocessing.set_start_method(None, force=True)
    multiprocessing.util.Finalize(None, _kill_children, exitpriority=0)
    end_with(parent)


def _kill_children() -> None:
    """Loky retires a worker that has grown, which would wait for ever on a pool left open."""
    for child in multiprocessing.active_children():
        if child.pid is not None:
            kill_tree(child.pid)
