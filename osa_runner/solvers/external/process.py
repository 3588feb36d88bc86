"""Running a program so that nothing of it outlives its run."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import psutil

from osa_runner.errors import OsaError

_KEPT_BYTES = 4000
_WATCH_SECONDS = 0.25


def grace(limit: float) -> float:
    """Return how long after its time limit a program may take to start up and write its result."""
    return min(1 + 0.05 * limit, 10)


def execute(arguments: Sequence[str], folder: Path, limit: float | None) -> tuple[Path, str]:
    """Run a program. Return the file of its standard output, and the end of its standard error."""
    printed, errors = folder / ".stdout", folder / ".stderr"
    with printed.open("wb") as out, errors.open("wb") as err:
        try:
            process = subprocess.Popen(
                arguments,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                start_new_session=True,
                creationflags=_own_group_on_windows(),
            )
        except OSError as error:
            cause = error.strerror
            if isinstance(error, FileNotFoundError) and Path(arguments[0]).exists():
                cause = "the interpreter or loader that it names is not installed"
            raise OsaError(f"{arguments[0]} could not be started: {cause}") from None
    hung = threading.Event()

    def end() -> None:
        hung.set()
        kill_tree(process.pid)

    # A timer, since waiting with a timeout polls, which would blur the run's time.
    timer = threading.Timer(min((limit or 0) + grace(limit or 0), threading.TIMEOUT_MAX), end)
    try:
        with _killed_with_us(process.pid):
            if limit is not None:
                timer.start()
            status = process.wait()
    finally:
        timer.cancel()
        _kill_group(process.pid)
    tail = _tail(errors)
    if hung.is_set():
        raise OsaError(
            f"the program was ended, still running after its time limit of {limit:g} s{tail}"
        )
    if status:
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        raise OsaError(f"the program {how}{tail}")
    return printed, tail


def _own_group_on_windows() -> int:
    """Windows has no sessions. A program that Ctrl-C reached would be stored as a failed run."""
    if sys.platform == "win32":
        return subprocess.CREATE_NEW_PROCESS_GROUP
    return 0


def ignore_ctrl_c() -> None:
    """Ctrl-C reaches the whole process group, but what stops is the campaign's to decide.

    A handler, unlike SIG_IGN, is not inherited by the programs that this process starts.
    """
    signal.signal(signal.SIGINT, lambda *_: None)


def end_with(pid: int) -> None:
    """Kill this process and its descendants once that process has ended."""

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            watched = psutil.Process(pid)
            while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        kill_tree(os.getpid())

    # Kernels release the GIL, so the thread runs whatever they are doing.
    threading.Thread(target=watch, daemon=True).start()


def kill_tree(pid: int) -> None:
    """Kill a process, its descendants, and the process groups that the descendants lead."""
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in [*root.children(recursive=True), root]:
            if process is not root:
                _kill_group(process.pid)
            with contextlib.suppress(psutil.Error):
                process.kill()


def _kill_group(leader: int) -> None:
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


@contextlib.contextmanager
def _killed_with_us(leader: int) -> Iterator[None]:
    """If this worker is killed outright, its pipe closes, and a guard kills the group."""
    if not hasattr(os, "killpg"):
        yield
        return
    script = ["/bin/sh", "-c", 'read -r _ || kill -s KILL -- "-$0"', str(leader)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        script, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
    ) as guard:
        try:
            yield
        finally:
            guard.kill()


def _tail(errors: Path) -> str:
    with contextlib.suppress(OSError), errors.open("rb") as file:
        file.seek(max(0, errors.stat().st_size - _KEPT_BYTES))
        if text := file.read(_KEPT_BYTES).decode(errors="replace").strip():
            return f"\nThe end of its standard error:\n{text}"
    return ""
