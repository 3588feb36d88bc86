"""What a Dask worker runs. It needs no disk in common with the driver, and no database."""

from __future__ import annotations

import functools
import hashlib
import pickle
from pathlib import Path
from typing import Any

from osa_runner.version import __version__


@functools.cache
def build() -> str:
    """The release and a hash of the code that makes results; an edited checkout differs too."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    folders = ("campaign", "problem", "solvers", "store")
    for name in sorted(
        f.relative_to(package).as_posix() for d in folders for f in (package / d).rglob("*.py")
    ):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:8]})"


_unpickled = functools.lru_cache(16)(pickle.loads)


def run_task(expected: str, instance: bytes, batch: bytes) -> Any:
    """The batch's results; None from a worker that has another build."""
    if build() != expected:
        return None
    from distributed import get_worker

    from osa_runner.campaign.worker import run_batch

    worker = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        """Dask cannot stop a running thread, so a search looks for itself between slices."""
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    return pickle.dumps(run_batch(_unpickled(instance), pickle.loads(batch), abandoned))
