"""What a Dask worker runs. It needs no disk in common with the driver, and no database."""

from __future__ import annotations

import functools
import hashlib
import pickle
import threading
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from osa_runner.errors import OsaError, require
from osa_runner.version import __version__

if TYPE_CHECKING:
    from osa_runner.campaign.execution.worker import Batch


@functools.cache
def build() -> str:
    """The release and a hash of the code that makes results; an edited checkout differs too."""
    package, digest = Path(__file__).parents[2], hashlib.sha256()
    folders = ("campaign", "formats", "problem", "solvers", "store")
    for name in sorted(
        f.relative_to(package).as_posix() for d in folders for f in (package / d).rglob("*.py")
    ):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:8]})"


_unpickled = functools.lru_cache(16)(pickle.loads)

_USERS_CODE = threading.Lock()
"""`import` finds one algorithm's modules at a time, and several campaigns may share a worker."""
_WAIT_SECONDS = 2


def run_task(expected: str, instance: bytes, pickled_batch: bytes) -> bytes | str:
    """The batch's pickled results, or else why this worker is unfit for it."""
    if build() != expected:
        return "it has another version of osa-runner"
    from distributed import get_worker

    from osa_runner.campaign.execution.launch import children_allowed
    from osa_runner.campaign.execution.worker import run_batch

    batch: Batch = pickle.loads(pickled_batch)
    worker = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        """Dask cannot stop a running thread, so a search looks for itself between slices."""
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    shares_imports = batch.configuration.origin == "python"
    if shares_imports and not _USERS_CODE.acquire(timeout=_WAIT_SECONDS):
        return pickle.dumps([])  # the batch goes out again, perhaps to a worker that is free
    try:
        with children_allowed() if shares_imports else nullcontext():
            return _lack(batch) or pickle.dumps(run_batch(_unpickled(instance), batch, abandoned))
    finally:
        if shares_imports:
            _USERS_CODE.release()


def _lack(batch: Batch) -> str | None:
    """Such a worker would fail runs so quickly that it was given nearly all of them."""
    from osa_runner.solvers.budget import Budget

    algorithm, settings = batch.algorithm, batch.configuration
    try:
        if algorithm.needs:
            require(*algorithm.needs, f"the algorithm {algorithm.name}")
        if algorithm.source:
            budget = Budget(settings.iteration_limit, settings.time_limit)
            if algorithm.source(settings.params, budget) != settings.source:
                return f"the files of {algorithm.name} are not those that the campaign began with"
        if settings.origin == "python" and algorithm.prepare:
            algorithm.prepare()  # it loaded on the driver
    except OsaError as error:
        return str(error)
    except Exception as error:
        return f"it cannot load {algorithm.name} ({type(error).__name__}: {error})"
    return None
