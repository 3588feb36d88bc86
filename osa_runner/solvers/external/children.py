"""The processes that a user's Python algorithm starts with multiprocessing or joblib.

The algorithm's modules are served from memory, so a child that is a new interpreter has to be
sent them. Every child also ends with the worker, and leaves Ctrl-C to the campaign.
"""

from __future__ import annotations

import functools
import multiprocessing
import multiprocessing.util
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from osa_runner.solvers.budget import Pacer
from osa_runner.solvers.external.process import end_with, ignore_ctrl_c
from osa_runner.solvers.external.sources import Sources

_REUSED_POOL = "joblib.externals.loky.reusable_executor"


class _Inheritance:
    """What a child gets from the worker. Unpickling it, or a fork, sets the child up."""

    def __init__(self, sources: Sources, worker: int) -> None:
        self._sources, self._worker = sources, worker
        multiprocessing.util.register_after_fork(self, _Inheritance.set_up)

    def __reduce__(self) -> tuple[Callable[[Sources, int], _Inheritance], tuple[Sources, int]]:
        return _inherit, (self._sources, self._worker)

    def set_up(self) -> None:
        ignore_ctrl_c()
        end_with(self._worker)
        self._sources.serve()
        _pass_safe_path_to_loky()


def _inherit(sources: Sources, worker: int) -> _Inheritance:
    inheritance = _Inheritance(sources, worker)
    inheritance.set_up()
    return inheritance


def hand_down(sources: Sources) -> None:
    """From now on, the children of this process, and theirs, import these sources.

    Multiprocessing has no public hook for this. It copies the private `_config` to every new
    process, which under every start method unpickles it before the function that it is to run.
    """
    this_process: Any = multiprocessing.current_process()
    this_process._config["osa_runner"] = _Inheritance(sources, os.getpid())
    _pass_safe_path_to_loky()


def stop_handing_down() -> None:
    """Undo `hand_down`. The hook for forks is a weak reference, so it goes with the entry."""
    this_process: Any = multiprocessing.current_process()
    this_process._config.pop("osa_runner", None)


@contextmanager
def nothing_shared_with_later_runs(pacer: Pacer) -> Iterator[None]:
    """Undo a run's choice of start method, and end joblib's processes, off the run's clock.

    Joblib would keep them for the next caller, who may have other code under the same names. A pool
    that the user's own process had before lacks the run's code, so it is set aside meanwhile.
    """
    start_method = multiprocessing.get_start_method(allow_none=True)
    loky = getattr(sys.modules.get(_REUSED_POOL), "__dict__", {})
    set_aside = {name: loky[name] for name in ("_executor", "_executor_kwargs") if name in loky}
    loky.update(dict.fromkeys(set_aside))
    try:
        yield
    finally:
        multiprocessing.set_start_method(start_method, force=True)
        if pool := getattr(sys.modules.get(_REUSED_POOL), "_executor", None):
            began = pacer.seconds
            # The pool of `joblib.Parallel` has `terminate`, which removes its temporary files too.
            getattr(pool, "terminate", pool.shutdown)(kill_workers=True)
            pacer.discount(pacer.seconds - began)
        loky.update(set_aside)


@functools.cache
def _pass_safe_path_to_loky() -> None:
    """Keep the working folder off the import path of joblib's processes, as it is off ours.

    Multiprocessing passes the interpreter's option -P on, and so does loky, but only on Windows.
    """
    if os.name != "posix" or not sys.flags.safe_path:
        return
    from joblib.externals.loky.backend import fork_exec as launcher

    launch = launcher.fork_exec

    def launch_with_safe_path(command: Sequence[str], *arguments: Any, **options: Any) -> Any:
        return launch([command[0], "-P", *command[1:]], *arguments, **options)

    launcher.fork_exec = launch_with_safe_path
