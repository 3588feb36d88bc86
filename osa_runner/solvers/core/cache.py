"""Where compiled kernels are kept, and compiling each of them only once. Imports no Numba."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib
import importlib.metadata
import os
import re
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from osa_runner.paths import cache_folder
from osa_runner.solvers.core.compile_target import compile_target

ANNOUNCEMENT = "Compiling the search code, on first use only (5 to 40 s)."
_PACKAGE = Path(__file__).parents[2]
_COMPILED_FROM = ("solvers", "problem")
"""The packages whose code or constants a kernel can use. Import-linter allows it no others."""
_KERNEL_DECORATOR = re.compile(rb"^@(\w+\.)*kernel\(", re.MULTILINE)


@functools.cache
def kernel_cache() -> Path | None:
    """Return a writable folder for compiled code, or None where there is none.

    Numba does not notice an edit to a callee in another file, so the folder's name depends on
    every source that a kernel can use. It depends on the processor too: unlike machines may share a
    home folder, and each kind needs its own files, lock and stamps. Every process works the name
    out for itself.
    """
    versions = [importlib.metadata.version(name) for name in ("numba", "llvmlite")]
    key = hashlib.sha256(ascii([sys.version, versions, str(_PACKAGE), compile_target()]).encode())
    for source in sorted(
        file for name in _COMPILED_FROM for file in (_PACKAGE / name).rglob("*.py")
    ):
        key.update(source.read_bytes())
    name = key.hexdigest()[:16]
    for root in (cache_folder, _private_temporary_folder):
        with contextlib.suppress(OSError):
            folder = root() / "kernels" / name
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _private_temporary_folder() -> Path:
    """Cached code gets executed, so a folder that another user could write to will not do."""
    if not hasattr(os, "getuid"):
        return Path(tempfile.gettempdir()) / "osa-runner"
    folder = Path(tempfile.gettempdir()) / f"osa-runner-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o022:
        raise PermissionError(folder)
    return folder


def _source(module: str) -> Path:
    return _PACKAGE.parent / f"{module.replace('.', '/')}.py"


@functools.cache
def defines_kernels(module: str) -> bool:
    """Return whether the module has a `@kernel`, and so must be imported by `load`.

    This reads the source, because importing the module would already compile it.
    """
    return _KERNEL_DECORATOR.search(_source(module).read_bytes()) is not None


def _stamp(module: str) -> Path | None:
    """Return the file whose presence says that the module's kernels are in the cache."""
    folder = kernel_cache()
    changed = _source(module).stat().st_mtime_ns
    return None if folder is None else folder / f"{module}-{changed}.ready"


def compiled(modules: Iterable[str]) -> bool:
    """Return whether loading these kernel modules will be quick."""
    return all((stamp := _stamp(module)) and stamp.exists() for module in modules)


def load(modules: Iterable[str], *, announce: bool = False) -> None:
    """Import kernel modules, which compiles them unless cached. Racing processes take turns."""
    for module in modules:
        if module in sys.modules:
            continue
        stamp = _stamp(module)
        if stamp is None or stamp.exists():
            importlib.import_module(module)
            continue
        from filelock import FileLock

        if announce:
            print(ANNOUNCEMENT, file=sys.stderr)
        with FileLock(stamp.with_name("compile.lock")):
            importlib.import_module(module)
            stamp.touch()
