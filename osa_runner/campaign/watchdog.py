"""Making sure that no worker, and nothing that a worker started, outlives its campaign."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import threading
import time

import psutil

from osa_runner.solvers.outside.process import kill_tree


def start_worker(parent: int) -> None:
    """Run first in each worker process."""
    # Ctrl-C reaches the whole process group, but what stops is the parent's to decide. A handler,
    # unlike SIG_IGN, is not inherited by the programs that a worker starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    gc.set_threshold(50_000)  # Numba makes many lasting objects as it loads
    os.dup2(2, 1)  # standard output is the parent's, for results alone
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()


def _die_with(pid: int) -> None:
    """Kernels release the GIL, so this thread runs whatever the worker is doing."""
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    kill_tree(os.getpid())
