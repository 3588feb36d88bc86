"""Where, and with what software, a run was made."""

from __future__ import annotations

import contextlib
import functools
import importlib.metadata
import platform
from pathlib import Path

from osa_runner.store.records import canonical
from osa_runner.version import __version__


@functools.cache
def environment(*libraries: str) -> str:
    """This machine and its software, with these further libraries, as canonical JSON."""
    versions = {"osa-runner": __version__, "python": platform.python_version()}
    versions |= {name: importlib.metadata.version(name) for name in ("numba", "numpy", *libraries)}
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    return canonical(
        {"host": platform.node(), "system": system, "cpu": _cpu(), "versions": versions}
    )


def _cpu() -> str:
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor()
