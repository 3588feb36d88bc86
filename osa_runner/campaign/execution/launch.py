"""Starting a worker process, whatever the working folder holds and whoever the caller is.

Loky starts a worker with `python -m` and its resource trackers with `python -c`. Both put the
working folder first on the import path, where a `random.py` would hide the real module.
PYTHONSAFEPATH prevents that, and the worker then takes its import path from its parent.
"""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker

from joblib.externals.loky.backend import resource_tracker as loky_resource_tracker
from joblib.externals.loky.backend.context import LokyContext
from joblib.externals.loky.backend.process import LokyProcess

_SAFE_PATH = "PYTHONSAFEPATH"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_LAUNCHING = threading.Lock()
"""Held while a setting of the whole process is changed for a moment."""


class OsaLokyProcess(LokyProcess):  # type: ignore[misc]
    """A worker process. The pool makes another whenever one retires."""

    def start(self) -> None:
        """Run in the parent."""
        with _LAUNCHING, children_allowed():
            self.daemon = False
            self.env = _ONE_THREAD | {_SAFE_PATH: "1"}
            self._users_safe_path = os.environ.get(_SAFE_PATH)
            super().start()

    def run(self) -> None:
        """Run in the worker. The programs that it starts must find their own modules as usual."""
        _set_safe_path(self._users_safe_path)
        super().run()


class _WorkerContext(LokyContext):  # type: ignore[misc]
    Process = OsaLokyProcess


def worker_context() -> LokyContext:
    """The context for a pool of workers.

    The trackers start here, since they take no environment but this process's own.
    """
    with _LAUNCHING:
        before = os.environ.get(_SAFE_PATH)
        _set_safe_path("1")
        try:
            loky_resource_tracker.ensure_running()
            if os.name == "posix":
                resource_tracker.ensure_running()
        finally:
            _set_safe_path(before)
    return _WorkerContext()


def _set_safe_path(value: str | None) -> None:
    if value is None:
        os.environ.pop(_SAFE_PATH, None)
    else:
        os.environ[_SAFE_PATH] = value


@contextmanager
def children_allowed() -> Iterator[None]:
    """Let a daemonic process, such as a worker of `multiprocessing.Pool` or Dask, have children.

    Python forbids this because a daemon may be ended at any time, and would leave orphans. Our
    workers, and the children of users' algorithms, watch their parent and end with it.
    """
    caller = multiprocessing.current_process()
    daemonic, caller.daemon = caller.daemon, False
    try:
        yield
    finally:
        caller.daemon = daemonic
