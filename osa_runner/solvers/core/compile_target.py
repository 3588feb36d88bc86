"""What Numba would compile for in this process, found without importing Numba."""

from __future__ import annotations

import contextlib
import itertools
import os
import platform
from pathlib import Path

_CPU_INFO = Path("/proc/cpuinfo")
_FEATURE_FIELDS = ("flags", "Features")
"""Linux's list of a processor's instruction sets, on x86 and on ARM."""
_MODEL_FIELDS = ("vendor_id", "cpu family", "model", "CPU implementer", "CPU variant", "CPU part")
"""With the features, these decide the name that LLVM gives the processor."""

_SETTINGS = (
    *("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_DISABLE_INTEL_SVML"),
    *("NUMBA_OPT", "NUMBA_LOOP_VECTORIZE", "NUMBA_SLP_VECTORIZE", "NUMBA_DISABLE_JIT"),
    *("NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO", "NUMBA_ENABLE_PROFILING", "NUMBA_JIT_COVERAGE"),
)
"""The environment variables that change the machine code."""
_SETTINGS_FILE = Path(".numba_config.yaml")
"""Numba reads the same settings from this file in the working folder."""


def compile_target() -> str:
    """Return a text that two processes share only if each can use the other's compiled code."""
    settings = {name: os.environ[name] for name in _SETTINGS if name in os.environ}
    processor = _processor_from_linux() or _processor_from_llvm()
    return repr([platform.machine(), processor, settings, _settings_file()])


def _processor_from_linux() -> list[str] | None:
    """Read the first processor's model and features, which spares loading LLVM (50 ms)."""
    with contextlib.suppress(OSError), _CPU_INFO.open(encoding="utf-8", errors="replace") as lines:
        pairs = (line.partition(":") for line in itertools.takewhile(str.strip, lines))
        fields = {name.strip(): value.strip() for name, _, value in pairs}
        if any(name in fields for name in _FEATURE_FIELDS):
            return [fields.get(name, "") for name in (*_MODEL_FIELDS, *_FEATURE_FIELDS)]
    return None


def _processor_from_llvm() -> list[str]:
    """Return the name and the features, from the same two calls that Numba makes."""
    from llvmlite import binding  # type: ignore[import-untyped]

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system, and Numba then assumes none
        features = ""
    return [binding.get_host_cpu_name(), features]


def _settings_file() -> bytes:
    try:
        return _SETTINGS_FILE.read_bytes()
    except OSError:
        return b""
